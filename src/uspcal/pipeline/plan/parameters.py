"""Each USP over the plan: more credibility every year, and an estimate that moves with the new data."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from uspcal.data import Floats
from uspcal.law import Law
from uspcal.methods.case import Case, Growth, applicable
from uspcal.methods.credibility import Replaced, replaced
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.plan.figures import PlannedYear
from uspcal.results import Risk, SegmentResult
from uspcal.results.projection import ProjectedParameter
from uspcal.results.revision import RevisionResult
from uspcal.statistics.intervals import central_limits
from uspcal.statistics.streams import Simulation

# A segment that closes still has a year of data, and the methods divide by its size.
_SMALLEST_GROWTH = 0.01


@dataclass(frozen=True)
class Path:
    """One USP, today and in each year of the plan."""

    years: list[ProjectedParameter]
    sigmas: Floats | None  # (years, draws), from next year on; None if it is not simulated


def segment_paths(
    loaded: LoadedStudy,
    by_year: list[dict[str, SegmentResult]],
    years: list[PlannedYear],
    simulation: Simulation,
) -> dict[tuple[str, Risk], Path]:
    """`by_year` has the segments under each year's law. Today's method stays, since another would need approval."""
    paths = {}
    for key, segment in by_year[0].items():
        for risk, parameter in segment.parameters.items():
            if parameter.method is None:
                continue
            case = next(request.case for request in loaded.requests[key, risk] if request.name == parameter.used)
            kind = SEGMENT_METHODS[parameter.used].parameter
            laws = [Law(each.law_date) for each in years]
            rng = simulation.stream(key, parameter.used, risk, "plan")
            paths[key, risk] = _path(
                key,
                risk,
                case,
                [replaced(kind, key, law, segment.non_proportional_cover) for law in laws],
                [each[key].parameters[risk].standard_sigma for each in by_year],
                laws,
                case.future_estimates(_growth(key, years), simulation.draws, rng),
            )
    return paths


def _growth(key: str, years: list[PlannedYear]) -> Growth:
    volumes = np.array([(each.volumes[key].premium, each.volumes[key].reserve) for each in years])
    index = np.divide(volumes[1:], volumes[0], out=np.ones_like(volumes[1:]), where=volumes[0] > 0)
    return Growth(*index.clip(min=_SMALLEST_GROWTH).T)


def _path(
    key: str,
    risk: Risk,
    case: Case,
    blends: list[Replaced],
    standards: list[float],
    laws: list[Law],
    simulated: Floats | None,
) -> Path:
    estimate, sigmas, years = applicable(case.estimate()), [], []
    latest, has_exceeded = np.array(estimate), np.array(False)
    for ahead, (blend, standard, law) in enumerate(zip(blends, standards, laws, strict=True)):
        length = case.credible_years + ahead
        credibility = law.credibility(key, length)
        usp = blend.sigma(estimate, credibility)
        year = ProjectedParameter(
            segment=key, risk=risk, years=length, credibility=credibility, standard=standard, usp=usp
        )
        if ahead and simulated is not None:
            # Data that give no estimate leave the last one in place.
            latest = np.where(np.isfinite(simulated[ahead - 1]), simulated[ahead - 1], latest)
            drawn = blend.sigma(0.0, credibility) + credibility * blend.multiplier * latest
            has_exceeded = has_exceeded | (drawn > standard)
            year = year.model_copy(
                update={"usp_range": range_of(drawn, usp), "chance_above_standard": float(has_exceeded.mean())}
            )
            sigmas.append(drawn)
        years.append(year)
    return Path(years, np.array(sigmas) if sigmas else None)


def range_of(drawn: Floats, central: float) -> tuple[float, float]:
    limits = central_limits(drawn, central)
    return limits.low, limits.high


def revision_in(revision: dict[str, RevisionResult], ahead: int, law: Law) -> Iterator[ProjectedParameter]:
    """The estimate is held: each draw would need a quantile of its own compound distribution."""
    for module, result in revision.items():
        if result.estimate is not None:
            standard, years = law.value(f"{module}_revision_shock"), result.years + ahead
            credibility = law.credibility(None, years)
            usp = Replaced(standard, 1.0).usp(result.estimate, credibility)
            yield ProjectedParameter(
                segment=module, risk=None, years=years, credibility=credibility, standard=standard, usp=usp
            )
