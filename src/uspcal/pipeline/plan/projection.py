"""The SCR and the solvency ratio at each valuation date of the plan."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np

from uspcal.capital.aggregation import Position, Shocks, Undertaking
from uspcal.capital.premium_reserve import Exposure, module_capital
from uspcal.capital.risk_margin import ReferenceUndertaking
from uspcal.data import Floats
from uspcal.findings import Finding, Message
from uspcal.law import SEGMENTS, Law, Module
from uspcal.methods.case import named
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.capital.modules import exposures_of, with_sigmas
from uspcal.pipeline.capital.undertaking import undertaking_of
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.plan.figures import PlannedYear, left_fixed, planned_years
from uspcal.pipeline.plan.parameters import Path, range_of, revision_in, segment_paths
from uspcal.progress import checkpoint
from uspcal.results import Risk, SegmentResult
from uspcal.results.projection import PlanBasis, ProjectedYear
from uspcal.results.revision import RevisionResult
from uspcal.statistics.streams import Simulation
from uspcal.study.methods import STANDARD

# Each goes through the whole standard formula in every year.
MOST_DRAWS = 499

Place = tuple[str, Risk]

_NOT_PROJECTED = Finding(
    "warning",
    "plan_not_projected",
    Message("The plan is not projected, because one of its years has no SCR above 0. Check the adjustment."),
)


@dataclass(frozen=True)
class Projection:
    years: tuple[ProjectedYear, ...] = ()
    basis: PlanBasis | None = None
    findings: tuple[Finding, ...] = ()


def project(
    loaded: LoadedStudy,
    segments: dict[str, SegmentResult],
    revision: dict[str, RevisionResult],
) -> Projection:
    study, reference = loaded.study, loaded.margin.reference
    if study.plan is None:
        return Projection()
    planned, simulation = planned_years(study), Simulation(min(study.simulations, MOST_DRAWS), study.seed)
    by_year = list(_under_each_law(loaded, segments, planned))
    paths = segment_paths(loaded, by_year, planned, simulation)
    years = tuple(_year(ahead, each, by_year[ahead], paths, revision, reference) for ahead, each in enumerate(planned))
    if any(min(year.standard, year.usp, *year.usp_range or ()) <= 0 for year in years):
        return Projection(findings=(_NOT_PROJECTED,))
    has_funds = any(year.own_funds is not None for year in years)
    held = (*left_fixed(study.plan, planned), *_held(segments, paths, revision, reference, has_funds))
    return Projection(years, PlanBasis(in_dossier=study.plan.in_dossier, draws=simulation.draws, held_fixed=held))


def _under_each_law(
    loaded: LoadedStudy, segments: dict[str, SegmentResult], planned: list[PlannedYear]
) -> Iterator[dict[str, SegmentResult]]:
    """Today's data and choices, with each year's law and volumes."""
    known = {Law(planned[0].law_date).versions: segments}
    for year in planned:
        law = Law(year.law_date)
        if law.versions not in known:
            known[law.versions] = segment_results(loaded, law, simulation=None)
        yield {
            key: segment.model_copy(
                update={"volumes": year.volumes[key]}
                | {
                    risk: parameter.model_copy(update={"used": segments[key].parameters[risk].used})
                    for risk, parameter in segment.parameters.items()
                }
            )
            for key, segment in known[law.versions].items()
        }


def _remembering(on: date) -> Law:
    """A law that looks each value up once, as every draw asks for the same ones."""
    law = Law(on)
    for name in ("value", "correlation", "risk_correlation"):
        setattr(law, name, cache(getattr(law, name)))
    return law


@dataclass(frozen=True)
class _Valuation:
    """The undertaking at one date, under any deviations."""

    undertaking: Undertaking
    exposures: dict[Module, dict[str, Exposure]]
    reference: ReferenceUndertaking | None

    def position(self, sigmas: Mapping[Place, float], shocks: Shocks, released: float) -> Position:
        law = self.undertaking.law
        scrs = {module: module_capital(with_sigmas(each, sigmas), law).scr for module, each in self.exposures.items()}
        return self.undertaking.position(scrs, shocks, released)

    def margin(self, sigmas: Mapping[Place, float]) -> float:
        exposures = {key: each for module in self.exposures.values() for key, each in module.items()}
        return (
            self.reference.margin(with_sigmas(exposures, sigmas), self.undertaking.law).amount
            if self.reference
            else 0.0
        )

    def margin_moves(self, central: Mapping[Place, float], drawn: Mapping[Place, Floats]) -> Floats:
        """The margin runs over many years, so each deviation's effect is interpolated and the effects are added."""
        base, moves = self.margin(central), []
        for place, sigmas in drawn.items():
            nodes = np.unique([central[place], *np.quantile(sigmas, [0, 0.05, 0.95, 1]).tolist()]).tolist()
            moves.append(np.interp(sigmas, nodes, [self.margin({**central, place: node}) - base for node in nodes]))
        return np.asarray(np.sum(moves, axis=0))


def _year(
    ahead: int,
    planned: PlannedYear,
    segments: dict[str, SegmentResult],
    paths: dict[Place, Path],
    revision: dict[str, RevisionResult],
    reference: ReferenceUndertaking | None,
) -> ProjectedYear:
    checkpoint()
    law = _remembering(planned.law_date)
    undertaking = replace(named(undertaking_of(planned.study, law)), minimum=None)
    modules = dict.fromkeys(segment.module for segment in segments.values())
    without, chosen = (
        _Valuation(undertaking, {module: exposures_of(segments, module, law, options) for module in modules}, reference)
        for options in (dict.fromkeys(paths, STANDARD), None)
    )
    shocked = tuple(revision_in(revision, ahead, law))
    shocks = {each.segment: each.usp for each in shocked}
    central = {place: path.years[ahead].usp for place, path in paths.items()}
    released = without.margin({}) - chosen.margin(central)
    standard, usp = without.position({}, {}, 0.0), chosen.position(central, shocks, released)
    year = ProjectedYear(
        year=planned.year,
        law_date=law.date,
        standard=standard.scr,
        usp=usp.scr,
        own_funds=undertaking.own_funds,
        margin_released=released,
        standard_ratio=standard.ratio,
        usp_ratio=usp.ratio,
        parameters=(*(path.years[ahead] for path in paths.values()), *shocked),
    )
    drawn = {place: path.sigmas[ahead - 1] for place, path in paths.items() if ahead and path.sigmas is not None}
    if not drawn:
        return year
    releases = (released - chosen.margin_moves(central, drawn)).tolist()
    positions = [
        chosen.position(central | dict(zip(drawn, sigmas, strict=True)), shocks, release)
        for sigmas, release in zip(np.transpose(list(drawn.values())).tolist(), releases, strict=True)
    ]
    scrs, ratios = np.array([(each.scr, each.ratio) for each in positions], dtype=float).T
    return year.model_copy(
        update={
            "usp_range": range_of(scrs, usp.scr),
            "usp_ratio_range": None if usp.ratio is None else range_of(ratios, usp.ratio),
            "chance_above_standard": float(np.mean(scrs > standard.scr)),
        }
    )


def _held(
    segments: dict[str, SegmentResult],
    paths: dict[Place, Path],
    revision: dict[str, RevisionResult],
    reference: ReferenceUndertaking | None,
    has_funds: bool,
) -> Iterator[Message]:
    fixed = [
        Message(
            "{method:the} for {segment}",
            method=named(segments[key].parameters[risk].method).title,
            segment=SEGMENTS[key].name,
        )
        for (key, risk), path in paths.items()
        if path.sigmas is None
    ]
    fixed += (
        [Message("the revision risk method")] if any(each.estimate is not None for each in revision.values()) else []
    )
    if fixed:
        yield Message(
            "The estimate of {methods} is held at today's figure and only gains credibility, so the ranges leave out "
            "its uncertainty.",
            methods=tuple(fixed),
        )
    if has_funds and reference:
        yield Message(
            "The fall in the risk margin follows each year's reserves, parameters and law, with today's interest "
            "rates, run-off patterns and other risks."
        )
    elif has_funds:
        yield Message("Own funds are the same with and without the USPs, as the risk margin is not recalculated.")
    if any(segment.adverse_development_cover for segment in segments.values()):
        yield Message("Each adverse development cover is taken to be renewed with the same effect.")
