"""One method on one segment: its window of years, its estimate, its tests and its credibility."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from uspcal.findings import NotApplicable
from uspcal.law import Law
from uspcal.methods.credibility import replaced
from uspcal.pipeline.calibrating.back_test import back_test
from uspcal.pipeline.calibrating.blend import Blend
from uspcal.pipeline.calibrating.findings import rejection_findings, window_findings
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.calibrating.sensitivities import sensitivities
from uspcal.pipeline.methods import METHODS
from uspcal.pipeline.methods.case import Case
from uspcal.pipeline.plausibility.acceptance import with_reasons
from uspcal.pipeline.plausibility.figures import judged_estimate
from uspcal.pipeline.plausibility.volumes import compare_volume
from uspcal.pipeline.preparing.log import adjustment_log
from uspcal.results import FullHistory, MethodResult
from uspcal.statistics.streams import Simulation
from uspcal.study.schema import Segment
from uspcal.study.volumes import Volume


@dataclass(frozen=True)
class Setting:
    """What a calibration needs to know beside its data."""

    segment: str
    has_cover: bool | None
    law: Law
    simulation: Simulation | None  # None asks for the figures alone, without evidence
    volume: Volume | None = None
    accept: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, key: str, section: Segment, law: Law, simulation: Simulation | None) -> "Setting":
        return cls(key, section.non_proportional_cover, law, simulation, section.volume, section.accept)


def calibrate(request: Request, setting: Setting) -> MethodResult:
    method, case = METHODS[request.name], request.case
    standard = replaced(method.parameter, setting.segment, setting.law, setting.has_cover)
    blend = Blend(standard, setting.law, setting.segment)
    years, (estimate, warnings) = case.years.tolist(), judged_estimate(request)
    if (compared := compare_volume(request, setting.volume)) and compared.warning:
        warnings += (compared.warning,)
    implausible = tuple(with_reasons(warnings, setting.accept))
    leaves_years_out = len(years) < len(request.whole.years)
    outline = MethodResult(
        title=method.title,
        parameter=method.parameter,
        status="not_applicable",
        years=case.credible_years,
        first_year=min(years, default=None),
        last_year=max(years, default=None),
        standard=standard.standard,
        multiplier=standard.multiplier,
        because=request.because,
        files=request.files,
        adjustments=tuple(adjustment_log(request.recipe, request.window))
        if request.recipe and setting.simulation
        else (),
        findings=(*implausible, *request.findings),
        full_history=_full_history(request.whole, blend) if leaves_years_out else None,
    )
    if isinstance(estimate, NotApplicable):
        return outline.model_copy(update={"reason": estimate.reason})

    credibility = blend.credibility(case.credible_years)
    sigma = standard.sigma(estimate, credibility)
    outline = outline.model_copy(
        update={"status": "ok", "sigma": sigma, **blend.figures(estimate, case.credible_years)}
    )
    if setting.simulation is None:
        return outline

    examination = case.examine(setting.simulation.within(setting.segment, request.name))
    for rule in examination.rules:
        setting.law.rely_on(rule, setting.segment)
    if method.parameter == "net_deviation" and credibility < 1:
        setting.law.rely_on("net_blend", setting.segment)
    findings = (
        *implausible,
        *rejection_findings(examination.tests, "assumption_rejected"),
        *window_findings(request.years, outline),
        *request.findings,
        *examination.findings,
    )
    return outline.model_copy(
        update={
            "interval": examination.interval and (examination.interval.low, examination.interval.high),
            "uncertainty": examination.interval and blend.uncertainty(examination.interval, case.credible_years),
            "sensitivities": tuple(sensitivities(request, blend.unrecorded(), sigma)),
            "back_test": back_test(request, blend.unrecorded(), is_capital=method.parameter != "reinsurance_factor"),
            "tests": examination.tests,
            "findings": findings,
            "details": examination.details,
            "diagnostics": examination.diagnostics,
            "groups": examination.groups,
        }
    )


def _full_history(whole: Case, blend: Blend) -> FullHistory:
    return blend.full_history(whole.estimate(), whole.credible_years, *whole.years[[0, -1]].tolist())
