"""Names and phrases that several chapters share."""

from collections.abc import Iterable, Sequence
from typing import Protocol, assert_never

from uspcal.findings import Finding
from uspcal.language import _, elided, format_value
from uspcal.law import SEGMENTS, Module
from uspcal.reporting.document import Text, muted, strong
from uspcal.results import AssumptionTest, MethodResult, Results, Risk
from uspcal.results.other_risks import OTHER_RISKS
from uspcal.results.revision import RevisionResult

_MOST_NAMED = 3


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


def sub_module_name(module: Module) -> str:
    return str(OTHER_RISKS[f"{module}_premium_reserve"])


def risk_name(risk: Risk) -> str:
    return {"premium": _("Premium risk"), "reserve": _("Reserve risk")}[risk]


def segment_name(key: str | None) -> str:
    return _("Whole study") if key is None else str(SEGMENTS[key].name)


def risk_label(key: str, risk: Risk) -> str:
    return _("{segment}, {risk:lower}", segment=segment_name(key), risk=risk_name(risk))


def parameter_label(results: Results, key: str, risk: Risk) -> str:
    """By what the chosen method replaces."""
    if replaces_factor(results.segments[key].parameters[risk].method):
        return _("{segment}, reinsurance factor", segment=segment_name(key))
    return risk_label(key, risk)


def replaces_factor(method: MethodResult | RevisionResult | None) -> bool:
    return isinstance(method, MethodResult) and method.parameter == "reinsurance_factor"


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
            segment=segment_name(key),
            covered=cover.sigma,
            bare=cover.deviation,
        )
        for key in keys
        if (cover := results.segments[key].adverse_development_cover) and cover.status == "recognised"
    )


def severity_label(finding: Finding) -> Text:
    labels = {"error": strong(_("Error"), "error"), "warning": strong(_("Warning"), "warning")}
    return labels.get(finding.severity, muted(_("Note")))


def quoted_hypothesis(test: AssumptionTest) -> str:
    if test.group:
        return _("“{hypothesis:clause}” (risk group {group})", hypothesis=test.hypothesis, group=test.group)
    return _("“{hypothesis:clause}”", hypothesis=test.hypothesis)


def of_group(text: str, name: str | None) -> str:
    return _("{text} (risk group {name})", text=text, name=name) if name else text


def in_quotes(name: object) -> str:
    """For a name within a sentence, since some hold a comma."""
    return _("“{parameter}”", parameter=name)


def named_or_counted(parameters: Sequence[str]) -> str:
    if len(parameters) > _MOST_NAMED:
        return _("{count} parameters", count=len(parameters))
    return format_value([in_quotes(name) for name in parameters])


def between(ends: tuple[float, float] | None, spec: str) -> str | None:
    return ends and _("{low} to {high}", low=format_value(ends[0], spec), high=format_value(ends[1], spec))


def verdict_name(verdict: str) -> str:
    return {"rejected": _("rejected"), "not_rejected": _("not rejected"), "not_testable": _("not testable")}[verdict]
