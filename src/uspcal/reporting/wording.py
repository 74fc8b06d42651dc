"""Names and phrases that several chapters share."""

from collections.abc import Iterable
from typing import Protocol, assert_never

from uspcal.findings import Finding
from uspcal.language import _, elided
from uspcal.law import SEGMENTS, Module
from uspcal.reporting.document import Text, muted, strong
from uspcal.results import AssumptionTest, MethodResult, Results, Risk

REJECTION = "assumption_rejected"  # the code of the findings that the dossier tells from the tests themselves


class _InMoney(Protocol):
    @property
    def unit(self) -> float: ...
    @property
    def currency(self) -> str: ...


def amounts_unit(study: _InMoney) -> str:
    if study.unit == 1:
        return study.currency
    if study.unit == 1_000:
        return elided(_("thousands of {currency}", currency=study.currency))
    if study.unit == 1_000_000:
        return elided(_("millions of {currency}", currency=study.currency))
    return _("units of {unit} {currency}", unit=study.unit, currency=study.currency)


def module_name(module: Module) -> str:
    return {"non_life": _("Non-life"), "health": _("Health")}[module]


def risk_name(risk: Risk) -> str:
    return {"premium": _("Premium risk"), "reserve": _("Reserve risk")}[risk]


def segment_name(results: Results, key: str | None) -> str:
    return _("Whole study") if key is None else str(SEGMENTS[key].name)


def parameter_name(method: MethodResult) -> str:
    match method.parameter:
        case "gross_deviation":
            return _("Standard deviation for gross premium risk")
        case "net_deviation":
            return _("Standard deviation for net premium risk")
        case "reinsurance_factor":
            return _("Adjustment factor for non-proportional reinsurance")
        case "reserve_deviation":
            return _("Standard deviation for reserve risk")
        case unknown:
            assert_never(unknown)


def cover_on_standard(results: Results, keys: Iterable[str]) -> str:
    """A recognised cover gives a segment two standard figures for reserve risk, and the dossier prints both."""
    return " ".join(
        _(
            "{segment}: the standard deviation for reserve risk in the standard formula is {covered:pct2} with the "
            "adverse development cover. A USP replaces the figure without it, {bare:pct2}.",
            segment=segment_name(results, key),
            covered=cover.sigma,
            bare=cover.deviation,
        )
        for key in keys
        if (cover := results.segments[key].adverse_development_cover) and cover.status == "recognised"
    )


def severity_label(finding: Finding) -> Text:
    labels = {"error": strong(_("Error"), "error"), "warning": strong(_("Warning"), "warning")}
    return labels.get(finding.severity, muted(_("Note")))


def interval_of(method: MethodResult) -> str | None:
    """Of the net deviation."""
    if method.uncertainty is None:
        return None
    return _("{low:pct1} to {high:pct1}", low=method.uncertainty.sigma[0], high=method.uncertainty.sigma[1])


def quoted_hypothesis(test: AssumptionTest) -> str:
    if test.group:
        return _("“{hypothesis:clause}” (risk group {group})", hypothesis=test.hypothesis, group=test.group)
    return _("“{hypothesis:clause}”", hypothesis=test.hypothesis)
