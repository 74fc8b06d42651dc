"""Munich's correction, with amounts per claim as covariates."""

from dataclasses import replace
from typing import Literal

from uspcal.cross_checks.joint.munich import OWN_RATIOS, SLOPE_LABELS, with_smoothing
from uspcal.cross_checks.joint.munich_model import Covariate, Kind, corrected, correction, developments_of
from uspcal.cross_checks.shared.development import Development
from uspcal.cross_checks.shared.guard import cross_check, not_applicable
from uspcal.cross_checks.shared.result import CrossCheck, Detail
from uspcal.cross_checks.shared.variances import LastVariance
from uspcal.cross_checks.shared.wording import first_cell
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
    """Run the Munich chain ladder with the amounts per claim as covariates.

    It needs what `munich` needs, and a positive count of claims wherever there is an amount.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    incurred : Triangle
        Cumulative incurred amounts, with the same cells.
    counts : Triangle
        Cumulative numbers of claims reported, with the same cells.
    covariates : {"together", "alone"}
        Whether the amounts per claim act together with Munich's own ratio. The other choice is in `variants`.
    last_variance : {"mack", "log_linear"}
        The variance of a step with one ratio: by Mack's rule, or from the trend of the others.
    smooth : bool
        In steps with fewer than five ratios, take the standard deviations from their trend.

    Returns
    -------
    CrossCheck
        The paid projection, with the incurred one in `variants`.

    Examples
    --------
    >>> from uspcal.cross_checks import munich_counts, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> incurred = triangle([[780, 840, 860, 865], [800, 905, 915], [950, 1040], [960]])
    >>> counts = triangle([[80, 98, 101, 102], [85, 101, 105], [90, 112], [96]])
    >>> round(munich_counts(paid, incurred, counts).reserve)
    785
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
