"""One method on one segment: its window of years, its estimate, its tests and its credibility."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from uspcal.findings import NotApplicable
from uspcal.law import Law
from uspcal.methods.case import Case, Examination
from uspcal.methods.credibility import replaced
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.methods.years import eligible_in
from uspcal.pipeline.calibrating.answers import answers
from uspcal.pipeline.calibrating.back_test import back_test
from uspcal.pipeline.calibrating.blend import Blend
from uspcal.pipeline.calibrating.entities import compare_entities
from uspcal.pipeline.calibrating.examining import Examiner
from uspcal.pipeline.calibrating.findings import rejection_findings, window_findings
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.calibrating.sensitivities import sensitivities
from uspcal.pipeline.plausibility.acceptance import with_reasons
from uspcal.pipeline.plausibility.figures import judged_estimate
from uspcal.pipeline.plausibility.volumes import compare_volume
from uspcal.results import FullHistory, MethodResult, RiskGroupResult
from uspcal.study.schema import Segment
from uspcal.study.volumes import Volume


@dataclass(frozen=True)
class Setting:
    """What a calibration needs to know beside its data."""

    segment: str
    has_cover: bool | None
    law: Law
    volume: Volume | None = None
    accept: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, key: str, section: Segment, law: Law) -> "Setting":
        return cls(key, section.non_proportional_cover, law, section.volume, section.accept)


def calibrate(request: Request, setting: Setting, examiner: Examiner | None = None) -> MethodResult:
    """Without an `examiner`, the figures alone."""
    method, case = SEGMENT_METHODS[request.name], request.case
    standard = replaced(method.parameter, setting.segment, setting.law, setting.has_cover)
    blend = Blend(standard, setting.law, setting.segment)
    estimate, warnings = judged_estimate(request)
    if (compared := compare_volume(request, setting.volume)) and compared.warning:
        warnings += (compared.warning,)
    implausible = tuple(with_reasons(warnings, setting.accept))
    adjustments = request.log(request.window) if examiner else ()
    outline = MethodResult(
        title=method.title,
        parameter=method.parameter,
        multiplier=standard.multiplier,
        adjustments=tuple(adjustments),
        findings=(*implausible, *request.findings, *case.data_findings()),
        **figure_fields(request, blend, estimate),
    )
    if isinstance(estimate, NotApplicable):
        return outline
    credibility = blend.credibility(case.credible_years)
    outline = outline.model_copy(update={"sigma": standard.sigma(estimate, credibility)})
    if examiner is None:
        return outline

    examination = examiner()
    for rule in examination.rules:
        setting.law.rely_on(rule, setting.segment)
    if method.parameter == "net_deviation" and credibility < 1:
        setting.law.rely_on("net_blend", setting.segment)
    findings = (
        *implausible,
        *rejection_findings(examination.tests, "assumption_rejected"),
        *window_findings(request.years, outline),
        *request.findings,
        *case.data_findings(),
        *examination.findings,
    )
    result = outline.model_copy(
        update={
            **evidence_fields(request, blend, estimate, examination),
            "back_test": back_test(request, blend.unrecorded(), is_capital=method.parameter != "reinsurance_factor"),
            "findings": findings,
            "groups": tuple(RiskGroupResult(**vars(group)) for group in examination.groups),
            "entities": compare_entities(request),
            "classical": examination.classical and examination.classical(),
        }
    )
    return result.model_copy(update={"answers": answers(result, request, compared)})


def figure_fields(request: Request, blend: Blend, estimate: float | NotApplicable) -> dict[str, Any]:
    """Those of every method's result, revision risk included: the years used, and the estimate after credibility."""
    case, years = request.case, request.case.years.tolist()
    return {
        "status": "not_applicable" if isinstance(estimate, NotApplicable) else "ok",
        "years": case.credible_years,
        "first_year": min(years, default=None),
        "last_year": max(years, default=None),
        "eligible_in": eligible_in(case.years, case.credible_years) if isinstance(estimate, NotApplicable) else None,
        "standard": blend.replaced.standard,
        "because": request.because,
        "files": request.files,
        "full_history": _full_history(request.whole, blend) if len(years) < len(request.whole.years) else None,
        **blend.figures(estimate, case.credible_years),
    }


def evidence_fields(request: Request, blend: Blend, estimate: float, examination: Examination) -> dict[str, Any]:
    """Those that every applicable method's result gains from a simulation."""
    years, interval = request.case.credible_years, examination.interval
    sigma = blend.replaced.sigma(estimate, blend.credibility(years))
    return {
        "interval": interval and (interval.low, interval.high),
        "uncertainty": interval and blend.uncertainty(interval, years),
        "sensitivities": tuple(sensitivities(request, blend.unrecorded(), sigma)),
        "tests": examination.tests,
        "overall_p_value": examination.overall_p_value,
        "details": examination.details,
        "diagnostics": examination.diagnostics,
    }


def _full_history(whole: Case, blend: Blend) -> FullHistory:
    return blend.full_history(whole.estimate(), whole.credible_years, *whole.years[[0, -1]].tolist())
