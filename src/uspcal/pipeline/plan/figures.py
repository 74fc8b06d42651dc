"""The plan's figures year by year, what it leaves fixed, and its likely slips."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from uspcal.capital.volumes import Volumes
from uspcal.findings import Finding, Message
from uspcal.law import SEGMENTS, Law
from uspcal.pipeline.capital.modules import volumes_of
from uspcal.study.plan import Plan, PlannedVolume
from uspcal.study.plan_faults import law_date_in
from uspcal.study.schema import Study

_JUMP = 5
_HIGH_GROWTH = 0.25


@dataclass(frozen=True)
class PlannedYear:
    year: int
    law_date: date
    volumes: dict[str, Volumes]
    study: Study  # with that year's other modules and own funds


def planned_years(study: Study) -> list[PlannedYear]:
    """Today, then each year of the plan. Empty without a plan."""
    plan, modules, today = study.plan, study.other_modules, study.reference_date.year
    if plan is None or modules is None:
        return []
    law = Law(study.law_in_force_on)
    volumes = {key: volumes_of(segment.volume, law) for key, segment in study.segments.items() if segment.volume}
    years = [PlannedYear(today, law.date, volumes, study)]
    for year in range(today + 1, plan.last_year + 1):
        given, before = plan.figures_of(year), years[-1]
        volumes = {
            key: _next(each, given.volumes.get(key, PlannedVolume()), plan.growth_of(key) or 0.0)
            for key, each in before.volumes.items()
        }
        own_funds = before.study.own_funds if given.own_funds is None else given.own_funds
        changed = study.model_copy(
            update={"other_modules": plan.other_modules_in(year, modules), "own_funds": own_funds}
        )
        years.append(PlannedYear(year, law_date_in(study, year), volumes, changed))
    return years


def _next(before: Volumes, given: PlannedVolume, growth: float) -> Volumes:
    return replace(
        before,
        premium=before.premium * (1 + growth) if given.premium is None else given.premium,
        reserve=before.reserve * (1 + growth) if given.reserve is None else given.reserve,
        components=None,
    )


def left_fixed(plan: Plan, years: list[PlannedYear]) -> Iterator[Message]:
    """What stays as it was for want of a figure."""
    given = {each.year: plan.figures_of(each.year) for each in years[1:]}
    still = tuple(
        SEGMENTS[key].name
        for key in years[0].volumes
        if plan.growth_of(key) is None
        and any(None in dict(each.volumes.get(key, PlannedVolume())).values() for each in given.values())
    )
    if still:
        yield Message(
            "The plan gives no growth for {segments}, so each volume that it does not state is that of the year "
            "before.",
            segments=still,
        )
    stated = set(_amounts(years[0].study))
    if lacking := tuple(year for year, each in given.items() if stated - set(_leaves(each.other_modules.model_dump()))):
        yield Message(
            "In {years}, the capital requirements for which the plan gives no figure, and the adjustment if it gives "
            "none, are those of the year before.",
            years=lacking,
        )
    funded = (each.year for each in years[1:] if each.study.own_funds is not None)
    if lacking := tuple(year for year in funded if given[year].own_funds is None):
        yield Message("In {years}, own funds are those of the year before, as the plan gives none.", years=lacking)


def plan_findings(study: Study) -> Iterator[Finding]:
    if (plan := study.plan) is None:
        return
    rates = {"plan.growth": plan.growth} | {f"plan.segments.{key}.growth": s.growth for key, s in plan.segments.items()}
    for key, rate in rates.items():
        if rate is not None and abs(rate) >= _HIGH_GROWTH:
            message = Message(
                "'{key}' moves the volumes by {rate:pct0} each year. A figure without a percent sign is a fraction.",
                key=key,
                rate=rate,
            )
            yield Finding("warning", "plan_growth_high", message)
    for before, after in pairwise(planned_years(study)):
        old, new = _figures(before), _figures(after)
        if keys := tuple(key for key in new if key in old and not 1 / _JUMP <= new[key] / old[key] <= _JUMP):
            message = Message(
                "In {year}, the plan is far from the year before for {keys}. Check the unit and the sign.",
                year=after.year,
                keys=keys,
            )
            yield Finding("warning", "plan_figure_jumps", message)


def _figures(year: PlannedYear) -> dict[str, float]:
    volumes = {key: {"premium": each.premium, "reserve": each.reserve} for key, each in year.volumes.items()}
    return _leaves({"volumes": volumes, "own_funds": year.study.own_funds, "other_modules": _amounts(year.study)})


def _amounts(study: Study) -> dict[str, float]:
    return _leaves(study.other_modules.model_dump() if study.other_modules else {})


def _leaves(figures: dict[str, object], prefix: str = "") -> dict[str, float]:
    """Those that are not 0, by dotted key."""
    leaves: dict[str, float] = {}
    for key, value in figures.items():
        if isinstance(value, dict):
            leaves |= _leaves(value, f"{prefix}{key}.")
        elif isinstance(value, float) and value:
            leaves[prefix + key] = value
    return leaves
