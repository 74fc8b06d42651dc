"""Rules that tie the plan to the rest of the study."""

from collections.abc import Iterator
from datetime import date

from pydantic import ValidationError

from uspcal.law import EARLIEST_DATE, SEGMENTS, Law
from uspcal.study.document import Fault, KeyPath
from uspcal.study.plan import LONGEST_PLAN, Plan
from uspcal.study.schema import Study


def law_date_in(study: Study, year: int) -> date:
    """That year's valuation date, unless the study applies a later law already."""
    today = study.reference_date
    if year == today.year:
        return study.law_in_force_on
    day = 28 if (today.month, today.day) == (2, 29) else today.day
    return max(today.replace(year=year, day=day), study.law_in_force_on)


def plan_faults(study: Study) -> Iterator[Fault]:
    if (plan := study.plan) is None:
        return
    if study.other_modules is None:
        remedy = "Give today's 'other_modules' beside 'segments', or remove the plan."
        yield ("plan",), "The plan projects the whole SCR, and the study has no 'other_modules'.", remedy
    for key, segment in study.segments.items():
        if segment.volume is None:
            yield ("plan",), f"The plan starts from today's volumes, and '{key}' has none.", "Give it its 'volume'."
    named: list[KeyPath] = [("segments", key) for key in plan.segments]
    named += [("years", str(year), "volumes", key) for year, each in plan.years.items() for key in each.volumes]
    for keys in named:
        if keys[-1] not in study.segments:
            remedy = f"Add it to 'segments', with volumes of 0 if it is new, or use: {', '.join(study.segments)}."
            yield ("plan", *keys), f"The study has no segment '{keys[-1]}'.", remedy
    if misplaced := list(_year_faults(plan, study.reference_date.year)):
        yield from misplaced
        return
    yield from _module_faults(study, plan)
    if (last := law_date_in(study, plan.last_year)) > study.law_in_force_on >= EARLIEST_DATE:
        today, later = Law(study.law_in_force_on), Law(last)
        for key, segment in study.segments.items():
            is_new = later.provides("factor_without_cover", key) and not today.provides("factor_without_cover", key)
            if is_new and segment.non_proportional_cover is None:
                cause = f"The plan reaches {last}, when this segment's 80% factor needs non-proportional cover."
                yield ("segments", key), cause, "Add 'non_proportional_cover: true', or false."


def _year_faults(plan: Plan, today: int) -> Iterator[Fault]:
    first, last = today + 1, today + LONGEST_PLAN
    if not plan.last_year:
        yield ("plan",), "The plan has no last year.", f"Add 'until: {today + 5}', or figures under 'years'."
    years: dict[KeyPath, int] = {("years", str(year)): year for year in plan.years}
    for keys, year in (years | {("until",): plan.until} if plan.until else years).items():
        if not first <= year <= last:
            remedy = f"Write a calendar year from {first} to {last}. Today's figures are the study's own."
            yield ("plan", *keys), f"{year} is not among the ten years after the reference date.", remedy
        elif year > plan.last_year >= first:
            yield ("plan", *keys), f"The plan ends in {plan.last_year}.", "Remove this year, or raise 'until'."


def _module_faults(study: Study, plan: Plan) -> Iterator[Fault]:
    for year, figures in sorted(plan.years.items()):
        keys = ("plan", "years", str(year), "other_modules")
        for module in dict.fromkeys(SEGMENTS[key].module for key in study.segments):
            if getattr(figures.other_modules, module).premium_reserve is not None:
                cause = f"'{module}.premium_reserve' is given, but the study calculates it."
                yield keys, cause, "Remove it, and give that year's 'volumes'."
        try:
            if study.other_modules:
                plan.other_modules_in(year, study.other_modules)
        except ValidationError as error:
            explained = error.errors()[0]["ctx"]
            yield keys, explained["cause"], explained["remedy"]
            return
