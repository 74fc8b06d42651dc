"""Every segment's two parameters, calibrated and chosen."""

from contextlib import nullcontext

from uspcal.capital.adverse_development import CoverTerms, cover_effect
from uspcal.law import SEGMENTS, Law
from uspcal.methods.credibility import replaced
from uspcal.pipeline.calibrating.calibrate import Setting, calibrate
from uspcal.pipeline.calibrating.choice import choose
from uspcal.pipeline.calibrating.examining import Examiners, examining
from uspcal.pipeline.capital.modules import volumes_of
from uspcal.pipeline.load import LoadedStudy
from uspcal.progress import checkpoint, step
from uspcal.results import ParameterResult, Risk, SegmentResult
from uspcal.statistics.streams import Simulation


def segment_results(loaded: LoadedStudy, law: Law, simulation: Simulation | None) -> dict[str, SegmentResult]:
    """In the order of the annexes. Without a simulation they hold the figures, and none of the evidence."""
    with examining(loaded.requests, simulation) if simulation else nullcontext(Examiners()) as examiners:
        return {key: _segment(key, loaded, law, examiners) for key in SEGMENTS if key in loaded.study.segments}


def _segment(key: str, loaded: LoadedStudy, law: Law, examiners: Examiners) -> SegmentResult:
    section = loaded.study.segments[key]
    setting = Setting.of(key, section, law)
    terms = section.adverse_development_cover
    cover = cover_effect(CoverTerms(**dict(terms)), key, law) if terms else None

    def parameter(risk: Risk) -> ParameterResult:
        methods = {}
        for request in loaded.requests[key, risk]:
            if examiner := examiners.get((key, request.name)):
                step(request.name, key)
            checkpoint()
            methods[request.name] = calibrate(request, setting, examiner)
        standard = replaced("net_deviation" if risk == "premium" else "reserve_deviation", key, law, setting.has_cover)
        if risk == "premium" or cover is None:
            return choose(risk, section.choices[risk], methods, standard.standard_sigma)
        if cover.status == "recognised" and methods:
            law.rely_on("cover_on_standard_only", key)
        return choose(risk, section.choices[risk], methods, cover.sigma)

    return SegmentResult(
        name=SEGMENTS[key].name,
        number=SEGMENTS[key].number,
        module=SEGMENTS[key].module,
        volumes=volumes_of(section.volume, law) if section.volume else None,
        non_proportional_cover=section.non_proportional_cover,
        adverse_development_cover=cover,
        premium=parameter("premium"),
        reserve=parameter("reserve"),
    )
