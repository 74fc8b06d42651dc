"""Each method's assessment. It reads the finished results, and changes neither a USP nor the choice of method."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from uspcal.findings import Finding, Message
from uspcal.methods.table import METHODS
from uspcal.pipeline.application.requirements import findings_bearing_on, method_requirements, quality_requirement
from uspcal.results import (
    AssumptionTest,
    MethodResult,
    ParameterResult,
    Results,
    Risk,
    SegmentResult,
    Sensitivity,
    Variant,
)
from uspcal.results.application import Requirement
from uspcal.results.assessment import MethodAssessment, Reason
from uspcal.results.revision import RevisionResult
from uspcal.statistics.verdicts import LEVEL, is_rejected_overall

Result = TypeVar("Result", MethodResult, RevisionResult)

# The sensitivities to a choice that the law leaves open. The others change the treaty, the history or the method.
_CONVENTIONS = ("hindsight", "paid_against_incurred", "curve_moves", "ratios_against_claims")
_NOT_ALLOWED = ("merz_wuthrich", "paid_against_incurred")  # Annex XVII D allows payments only
_ROUNDING = 1e-9  # an interval can end at the estimate itself
_CURE_OF_A_REJECTION = Message(
    "A justified adjustment of the data for a known cause, or another standardised method, could cure this; otherwise "
    "the standard parameter should stay."
)


def with_assessments(results: Results) -> Results:
    segments = {key: _segment(key, segment, results) for key, segment in results.segments.items()}
    revision = {module: assessed("revision", result) for module, result in results.revision.items()}
    return results.model_copy(update={"segments": segments, "revision": revision})


def _segment(key: str, segment: SegmentResult, results: Results) -> SegmentResult:
    def with_methods(risk: Risk, parameter: ParameterResult) -> ParameterResult:
        quality = [quality_requirement(key, segment, risk)]
        methods = {
            name: assessed(name, each, parameter, findings_bearing_on(results, key, risk, name), quality)
            for name, each in parameter.methods.items()
        }
        return parameter.model_copy(update={"methods": methods})

    return segment.model_copy(update={risk: with_methods(risk, each) for risk, each in segment.parameters.items()})


def assessed(
    name: str,
    method: Result,
    parameter: ParameterResult | None = None,
    segment_findings: Sequence[Finding] = (),
    segment_requirements: Sequence[Requirement] = (),
) -> Result:
    """The result with its assessment. Outside a study there is nothing but the method's own evidence."""
    requirements = [*method_requirements(name, method, {}, parameter, segment_findings), *segment_requirements]
    reasons = sorted(
        _reasons(name, method, requirements, segment_findings), key=lambda reason: reason.leads_to != "not_supported"
    )
    tested = [test for test in method.tests if test.p_value is not None]
    assessment = MethodAssessment(
        status=reasons[0].leads_to if reasons else "supported",
        reasons=tuple(reasons),
        tested=len(tested),
        rejected=len(method.rejected),
        rejected_unadjusted=sum(test.rejects_alone for test in tested),
        inconclusive=sum(test.inconclusive for test in tested),
    )
    return method.model_copy(update={"assessment": assessment})


def _reasons(
    name: str,
    method: MethodResult | RevisionResult,
    requirements: Iterable[Requirement],
    segment_findings: Iterable[Finding],
) -> Iterator[Reason]:
    if method.status != "ok":
        yield Reason(
            code="not_applicable",
            leads_to="not_supported",
            text=Message("This method is not applicable, because {reason}.", reason=method.reason),
            cure=Message("Only data that meet the method's conditions could cure this."),
        )
        return
    # A warning on a table's label is the segment's, and names its file.
    labels = (finding for finding in segment_findings if finding.code == "implausible_label")
    on_its_tables = (each for each in labels if any(file in str(each.message) for file in method.files))
    yield from map(_implausible, (finding for finding in (*method.findings, *on_its_tables) if finding.is_unexplained))
    yield from reasons_from_tests(method.tests, method.overall_p_value)
    told = {"overall_test", *(ids[0] for ids in METHODS[name].conditions.assumed)}
    yield from (_unmet(row) for row in requirements if row.standing in ("not_met", "in_doubt") and row.id not in told)
    for sensitivity in method.sensitivities:
        is_convention = sensitivity.id in _CONVENTIONS and (name, sensitivity.id) != _NOT_ALLOWED
        if method.interval and (is_convention or sensitivity.id == "year_out"):
            yield from _beyond_interval(sensitivity, *method.interval)


def _implausible(finding: Finding) -> Reason:
    return Reason(
        code="implausible_figure",
        about=finding.code,
        leads_to="not_supported",
        text=Message("The calibration rests on an implausible figure that the undertaking has not explained."),
        detail=finding.message,
        cure=Message("Correcting the figure, or stating why it is right, would cure this."),
    )


def reasons_from_tests(tests: Sequence[AssumptionTest], overall: float | None) -> Iterator[Reason]:
    if overall is None:
        yield Reason(
            code="nothing_testable",
            leads_to="with_reservations",
            text=Message("None of the method's assumptions could be tested."),
            cure=Message("A longer history, or more simulations, could allow the tests to be made."),
        )
    elif overall <= LEVEL:
        yield Reason(
            code="overall_test_rejects",
            leads_to="not_supported",
            text=Message(
                "Tested together, the method's assumptions are rejected at the {level:pct0} level (p-value {p:p}).",
                level=LEVEL,
                p=overall,
            ),
            cure=_CURE_OF_A_REJECTION,
        )
    yield from (_rejection(test, is_rejected_overall(overall)) for test in tests if test.rejects_alone)


def _rejection(test: AssumptionTest, overall_rejects: bool) -> Reason:
    """Holm's rule does not decide alone: with two tests at 5%, sound data would fail too often."""
    which = (
        Message("this assumption for risk group {name}", name=test.group) if test.group else Message("this assumption")
    )
    about = f"{test.id}.{test.group}" if test.group else test.id
    if test.verdict == "rejected":
        text = Message(
            "The data reject {which}, even after allowing for the number of tests (adjusted p-value {p:p}): "
            "“{hypothesis}”",
            which=which,
            hypothesis=test.hypothesis,
            p=test.adjusted_p_value,
        )
        return Reason(
            code="assumption_rejected",
            about=about,
            leads_to="not_supported" if overall_rejects else "with_reservations",
            text=text,
            cure=_CURE_OF_A_REJECTION,
        )
    return Reason(
        code="single_test_rejects",
        about=about,
        leads_to="with_reservations",
        text=Message(
            "The data reject {which} when it is tested alone (p-value {p:p}), though not after allowing for the "
            "number of tests (adjusted p-value {adjusted:p}): “{hypothesis}”",
            which=which,
            hypothesis=test.hypothesis,
            p=test.p_value,
            adjusted=test.adjusted_p_value,
        ),
        cure=Message("An explanation of the departure, or further years of data, could lift this reservation."),
    )


def _unmet(row: Requirement) -> Reason:
    if row.standing == "not_met":
        return Reason(
            code="requirement_not_met",
            about=row.id,
            leads_to="not_supported",
            text=Message("This requirement is not met ({reference}): “{text}”", text=row.text, reference=row.reference),
            detail=row.remark,
            cure=Message("Data or a method that meet this requirement would cure this."),
        )
    return Reason(
        code="requirement_in_doubt",
        about=row.id,
        leads_to="with_reservations",
        text=Message("This requirement is in doubt ({reference}): “{text}”", text=row.text, reference=row.reference),
        detail=row.remark,
        cure=Message("Removing its cause, or showing that it is immaterial, could lift this reservation."),
    )


def _beyond_interval(sensitivity: Sensitivity, low: float, high: float) -> Iterator[Reason]:
    """The variant that lies furthest outside, if any does."""

    def excess(variant: Variant) -> float:
        return 0 if variant.estimate is None else max(low - variant.estimate, variant.estimate - high)

    variant = max(sensitivity.variants, key=excess, default=None)
    if variant is None or excess(variant) <= _ROUNDING:
        return
    if sensitivity.id == "year_out":
        yield Reason(
            code="year_beyond_interval",
            about=sensitivity.id,
            leads_to="with_reservations",
            text=Message(
                "Without the year {year}, the estimate would be {estimate:pct1}, outside its 90% interval of "
                "{low:pct1} to {high:pct1}.",
                year=int(variant.position or 0),
                estimate=variant.estimate,
                low=low,
                high=high,
            ),
            cure=Message(
                "Evidence that this year is representative of the risk, or a longer history, could lift this "
                "reservation."
            ),
        )
        return
    yield Reason(
        code="convention_beyond_interval",
        about=sensitivity.id,
        leads_to="with_reservations",
        text=Message(
            "In the sensitivity “{title}”, the alternative “{label}” gives an estimate of {estimate:pct1}, outside "
            "the 90% interval of {low:pct1} to {high:pct1}.",
            title=sensitivity.title,
            label=variant.label,
            estimate=variant.estimate,
            low=low,
            high=high,
        ),
        cure=Message("A justification of the convention, or data that do not need it, could lift this reservation."),
    )
