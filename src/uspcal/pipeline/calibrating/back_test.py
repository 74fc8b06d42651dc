"""Each past closing's calibration, against the year that followed."""

from collections.abc import Iterator
from itertools import pairwise

from uspcal.capital.premium_reserve import DEVIATIONS_IN_SCR
from uspcal.findings import Message, NotApplicable
from uspcal.methods.case import Case
from uspcal.pipeline.calibrating.blend import Blend
from uspcal.pipeline.calibrating.requests import Request
from uspcal.results import BackTest, BackTestYear

_LIMITS = ("estimate", "usp", "standard")


def back_test(request: Request, blend: Blend, *, is_capital: bool) -> BackTest | None:
    """None for a method whose parameter no single year can put to the test."""
    if (outcome := request.case.outcome) is None:
        return None
    closings = tuple(_closings(request, blend, DEVIATIONS_IN_SCR if is_capital else 1))
    exceeded = {name: sum(closing.outcome > closing.limits[name] for closing in closings) for name in _LIMITS}
    return BackTest(
        outcome=outcome,
        is_capital=is_capital,
        closings=closings,
        exceeded=exceeded,
        failed=is_capital and exceeded["usp"] > 0,
        hindsight=_hindsight(request),
    )


def _closings(request: Request, blend: Blend, deviations: int) -> Iterator[BackTestYear]:
    years = request.case.years.tolist()
    known = {year: known_at(request, year) for year in years}
    for year, following in pairwise(years):
        then = known[year]
        if (
            isinstance(estimate := then.estimate(), NotApplicable)
            or (outcome := then.outcome_in(known[following])) is None
        ):
            continue
        usp = blend.replaced.usp(estimate, blend.credibility(then.credible_years))
        figures = estimate, usp, blend.replaced.standard
        limits = {name: deviations * figure for name, figure in zip(_LIMITS, figures, strict=True)}
        yield BackTestYear(
            year=year, years=then.credible_years, estimate=estimate, usp=usp, outcome=outcome, limits=limits
        )


def known_at(request: Request, year: int) -> Case:
    recipe = request.recipe
    if recipe is None or recipe.purpose == "claims":
        return request.case.as_at(year)
    # Rebuilt afresh, so that no later diagonal reaches the factors.
    return request.window(recipe.finish(recipe.raw.after(recipe.steps).as_at(year))).as_at(year)


def _hindsight(request: Request) -> Message:
    if request.recipe is None:
        return Message("The back-test is not fully out of sample where later knowledge went into the data.")
    return Message(
        "The back-test is not fully out of sample, since the data are prepared with today's treaties and selection of "
        "claims."
    )
