"""What each kind of result says of itself in a few lines."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import singledispatch

from uspcal.api.views.layout import Summary, Table
from uspcal.findings import Finding, gravest_first
from uspcal.language import format_value
from uspcal.pack.verifying import Verification
from uspcal.pipeline.check import StudyCheck
from uspcal.reporting.wording import amounts_unit
from uspcal.results import MethodResult, ParameterResult, Results, SegmentResult
from uspcal.results.cross_checks import CrossCheck
from uspcal.results.revision import RevisionResult

_MOST_LISTED = 5  # findings or differences
_EVIDENCE = ("tests rejected", "unadjusted", "assessment")
_PARAMETER = ("used", "standard", "chosen", *_EVIDENCE)


@singledispatch
def summary_of(result: object) -> Summary:
    raise TypeError(f"{type(result).__name__} has no summary")


@summary_of.register
def _study(results: Results) -> Summary:
    study = results.study
    parameters = [(key, risk, *_parameter_cells(parameter)) for key, risk, parameter in results.parameters()]
    for module, result in results.revision.items():
        used, shock = ("standard", result.standard) if result.reason else ("revision", result.usp)
        parameters.append((module, "revision", used, _percent(result.standard), _percent(shock), *_evidence(result)))
    capital = [
        (f"{module} premium and reserve SCR", _amount(scr.standard), _amount(scr.usp))
        for module, scr in results.scr.modules.items()
    ]
    if solvency := results.solvency:
        capital.append(("SCR", _amount(solvency.standard.scr), _amount(solvency.usp.scr)))
        if solvency.own_funds is not None:
            capital.append(("solvency ratio", _percent(solvency.standard.ratio), _percent(solvency.usp.ratio)))
    if margin := results.risk_margin:
        capital.append((str(margin.title).lower(), _amount(margin.standard), _amount(margin.usp)))
    return Summary(
        f"{study.undertaking}, {format_value(study.reference_date)}{' (made-up data)' if study.made_up else ''}",
        "" if results.complete else "Incomplete: not all that the study asks for could be calibrated.",
        Table(("segment", "risk", *_PARAMETER), parameters, labels=3),
        Table((amounts_unit(study), "standard", "chosen"), capital),
        *(f"The USP for {key} revision risk is not in these figures." for key in results.revision_left_out if capital),
        *_findings(results.findings),
    )


@summary_of.register
def _segment(segment: SegmentResult) -> Summary:
    rows = [(risk, *_parameter_cells(parameter)) for risk, parameter in segment.parameters.items()]
    cross_checks = f"cross_checks: {', '.join(segment.cross_checks)}" if segment.cross_checks else ""
    return Summary(str(segment.name), Table(("risk", *_PARAMETER), rows, labels=2), cross_checks)


@summary_of.register
def _parameter(parameter: ParameterResult) -> Summary:
    rows = [
        (name, method.status, str(method.years), _percent(method.sigma), *_evidence(method))
        for name, method in parameter.methods.items()
    ]
    return Summary(
        f"Net deviation {_percent(parameter.sigma)} ({parameter.used}); standard {_percent(parameter.standard_sigma)}",
        Table(("method", "status", "years", "sigma", *_EVIDENCE), rows, labels=2),
    )


@summary_of.register
def _method(result: MethodResult | RevisionResult) -> Summary:
    if result.reason:
        return Summary(f"{result.title}: not applicable, because {result.reason}")
    spread = result.uncertainty
    figures = [
        ("estimate", result.estimate, result.interval),
        ("credibility", result.credibility, None),
        ("standard", result.standard, None),
        ("usp", result.usp, spread.usp if spread else None),
    ]
    if isinstance(result, MethodResult):
        figures.append(("sigma", result.sigma, spread.sigma if spread else None))
    rows = [(name, _percent(value), " to ".join(map(_percent, ends or ()))) for name, value, ends in figures]
    tests = [
        (
            f"{test.id} ({test.group})" if test.group else test.id,
            "inconclusive" if test.inconclusive else test.verdict.replace("_", " "),
            format_value(test.p_value, "p"),
            format_value(test.adjusted_p_value, "p"),
        )
        for test in result.tests
    ]
    return Summary(
        f"{result.title}: {result.years} years, {result.first_year} to {result.last_year}",
        Table(("figure", "value", "90% interval"), rows),
        Table(("test", "verdict", "p-value", "adjusted"), tests, labels=2),
        *_assessment(result),
        *_findings(result.findings),
    )


@summary_of.register
def _cross_check(result: CrossCheck) -> Summary:
    if result.reason:
        return Summary(f"{result.title}: not applicable, because {result.reason}")
    columns = {name: values for name, values in result.by_origin().items() if name not in result.details}
    rows = [
        (str(year), *(format_value(value, "num2") for value in values))
        for year, *values in zip(result.ultimates, *columns.values(), strict=True)
    ]
    totals = ("reserve", "standard_error", "one_year_standard_error", "quantile_995")
    return Summary(
        str(result.title),
        Table(("origin", *columns), rows),
        *(f"{name}: {total:,.2f}" for name in totals if (total := getattr(result, name)) is not None),
        *(f"{each.title}: {each.reason or format_value(each.reserve, 'num2')}" for each in result.variants.values()),
        *_findings(result.findings),
    )


@summary_of.register
def _check(check: StudyCheck) -> Summary:
    inputs = [(each.file, str(each.kind), f"{each.first_year} to {each.last_year}") for each in check.inputs]
    methods: list[tuple[str, ...]] = [
        (each.segment, each.risk, each.method, "no" if each.reason else "yes") for each in check.methods
    ]
    methods += [(key, "revision", "revision", "no" if each.reason else "yes") for key, each in check.revision.items()]
    return Summary(
        f"{'All' if check.complete else 'Not all'} that the study asks for can be calibrated.",
        Table(("table", "read as", "years"), inputs, labels=3),
        Table(("segment", "risk", "method", "applicable"), methods, labels=4),
        *_findings(check.findings),
    )


@summary_of.register
def _verification(outcome: Verification) -> Summary:
    differences = [f"{each.place}: {each.description}" for each in outcome.differences]
    compared = "compared" if outcome.seal_checked else "not compared"
    return Summary(
        f"Verification {'passed' if outcome.passed else 'failed'}",
        f"files: {outcome.files}, figures: {outcome.figures:,}, differences: {len(differences):,}",
        f"{outcome.simulated:,} of the figures agree only within Monte Carlo error." if outcome.simulated else "",
        "" if outcome.documents_rebuilt else "The dossier and the workbook were not rebuilt.",
        f"seal: {outcome.seal} ({compared} with one that was filed)" if outcome.seal else "",
        *differences[:_MOST_LISTED],
        "The rest are in .differences." if len(differences) > _MOST_LISTED else "",
    )


def _parameter_cells(parameter: ParameterResult) -> tuple[str, ...]:
    evidence = _evidence(parameter.method) if parameter.method else ("",) * len(_EVIDENCE)
    return parameter.used, _percent(parameter.standard_sigma), _percent(parameter.sigma), *evidence


def _evidence(result: MethodResult | RevisionResult) -> tuple[str, ...]:
    tested = sum(test.verdict != "not_testable" for test in result.tests)
    counts = len(result.rejected), sum(test.rejects_alone for test in result.tests)
    status = result.assessment.status.replace("_", " ") if result.assessment else "–"
    return *(f"{count} of {tested}" if tested else "–" for count in counts), status


def _assessment(result: MethodResult | RevisionResult) -> Iterator[str]:
    if not (assessment := result.assessment):
        return
    overall = format_value(result.overall_p_value, "p")
    yield f"Assessment: {assessment.status.replace('_', ' ')}. Overall p-value: {overall}"
    yield from (f"- {reason.text}" for reason in assessment.reasons[:_MOST_LISTED])
    if len(assessment.reasons) > _MOST_LISTED:
        yield "The rest are in .assessment.reasons."


def _findings(findings: Sequence[Finding]) -> Iterator[str]:
    """The gravest first, so that no error hides behind the count."""
    ranked = gravest_first(findings)
    for each in ranked[:_MOST_LISTED]:
        yield f"{each.severity}{f' ({each.segment})' if each.segment else ''}: {each.message}"
    if rest := Counter(each.severity for each in ranked[_MOST_LISTED:]):
        counts = [f"{count} {severity}{'s' if count > 1 else ''}" for severity, count in rest.items()]
        yield f"Also in .findings: {format_value(counts)}."


def _percent(value: float | None) -> str:
    return format_value(value, "pct2")


def _amount(value: float) -> str:
    return format_value(value, "amount")
