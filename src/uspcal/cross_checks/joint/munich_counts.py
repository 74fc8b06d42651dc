"""Munich's correction, with amounts per claim as covariates."""

from dataclasses import replace
from typing import Literal

from uspcal.cross_checks.joint.munich import OWN_RATIOS, SLOPE_LABELS, with_smoothing
from uspcal.cross_checks.joint.munich_model import Covariate, Kind, corrected, correction, developments_of
from uspcal.cross_checks.shared.development import Development
from uspcal.cross_checks.shared.guard import cross_check, first_cell, not_applicable
from uspcal.cross_checks.shared.result import CrossCheck, Detail
from uspcal.cross_checks.shared.variances import LastVariance
from uspcal.data import Triangle
from uspcal.findings import InputError, Message, NotApplicable

TITLE = Message("Munich with claim counts")

Covariates = Literal["together", "alone"]

_PER_CLAIM: dict[Kind, Covariate] = {"paid": ("incurred", "counts"), "incurred": ("paid", "counts")}
_TITLES: dict[Covariates, Message] = {
    "together": Message("Munich with counts and its own ratio"),
    "alone": Message("Munich with counts alone"),
}
_DESCRIPTIONS = {
    "together": Message(
        "Paid factors are corrected for the incurred amount per claim, and incurred factors for the payments per "
        "claim, by multiple regression together with the ratio of paid to incurred."
    ),
    "alone": Message(
        "Paid factors are corrected for the incurred amount per claim, and incurred factors for the payments per claim."
    ),
}
_PER_CLAIM_LABELS = {
    "paid": Message("Slope of paid factors on incurred per claim"),
    "incurred": Message("Slope of incurred factors on paid per claim"),
}
_CORRELATION_LABELS = {
    "paid": Message("Correlation of the covariates of paid factors"),
    "incurred": Message("Correlation of the covariates of incurred factors"),
}


@cross_check(TITLE)
def munich_counts(
    paid: Triangle,
    incurred: Triangle,
    counts: Triangle,
    *,
    covariates: Covariates = "together",
    last_variance: LastVariance = "mack",
    smooth: bool = True,
) -> CrossCheck:
    """Needs what `munich` needs, and a positive count of claims wherever there is an amount.

    The amounts per claim act `together` with Munich's own ratio, or `alone`. The other choice is among the variants.
    """
    if covariates not in _TITLES:
        raise InputError.at("covariates", f"{covariates!r} is not a choice of covariates.", "Give together or alone.")
    if (unclaimed := (counts.values == 0) & ((paid.values > 0) | (incurred.values > 0))).any():
        raise NotApplicable(Message("{cell} has an amount but no claim", cell=first_cell(counts, unclaimed)))
    developments = developments_of({"paid": paid, "incurred": incurred, "counts": counts})
    result = _form(TITLE, developments, covariates, last_variance, smooth)
    other: Covariates = "alone" if covariates == "together" else "together"
    try:
        variant = _form(_TITLES[other], developments, other, last_variance, smooth)
    except NotApplicable as refusal:
        variant = not_applicable(_TITLES[other], refusal.reason)
    on_incurred = {f"{other}_{name}": each for name, each in variant.variants.items()}
    return replace(result, variants=result.variants | {other: replace(variant, variants={})} | on_incurred)


def _form(
    title: Message, developments: dict[Kind, Development], covariates: Covariates, rule: LastVariance, smooth: bool
) -> CrossCheck:
    fits, details = {}, {}
    for kind, per_claim in _PER_CLAIM.items():
        wanted = [OWN_RATIOS[kind], per_claim] if covariates == "together" else [per_claim]
        fit = fits[kind] = correction(developments, kind, wanted, rule, smooth)
        details[f"lambda_{kind}_per_claim"] = Detail(_PER_CLAIM_LABELS[kind], fit.slopes.get(per_claim))
        if covariates == "together":
            details[f"lambda_{kind}"] = Detail(SLOPE_LABELS[kind], fit.slopes.get(OWN_RATIOS[kind]))
            details[f"correlation_{kind}"] = Detail(_CORRELATION_LABELS[kind], fit.correlation, "num2")
    result = corrected(title, with_smoothing(_DESCRIPTIONS[covariates], smooth), developments, fits)
    return replace(result, details=details | result.details)
