"""Triangles that break one assumption of the Merz-Wüthrich method, and otherwise follow the fitted model."""

from collections.abc import Callable, Iterator

import numpy as np

from uspcal.data import Floats
from uspcal.findings import Message
from uspcal.reserving.simulation import MackModel, StepLaw
from uspcal.statistics.departures import Departure

_STEEPER = 1.0

# From the size, the fitted steps and the first column of shape (accident years, triangles): each later column.
TriangleLaw = Callable[[float, tuple[StepLaw, ...], Floats, np.random.Generator], Iterator[Floats]]


def departed_triangles(
    model: MackModel, departure: Departure[TriangleLaw], count: int, rng: np.random.Generator
) -> Floats:
    """`count` triangles, laid out as by `MackModel.simulate`."""
    cells = np.full((len(model.steps) + 1, len(model.first_column), count), np.nan)
    cells[0] = model.first_column[:, None]
    for j, column in enumerate(departure.law(departure.size, model.steps, cells[0], rng), 1):
        cells[j, : len(column)] = column
    return cells.T


def _scaled(step: StepLaw, before: Floats, drawn: Floats, multiple: Floats) -> Floats:
    """`drawn`, changed so that the expected payment is `multiple` times the model's.

    Only the part above the step's floor is scaled: amounts stay positive, and a year that pays nothing still does.
    A step without scatter or without growth has no payment to change.
    """
    if step.variance == 0 or step.factor <= 1:
        return drawn
    share_paid = (step.factor - 1) / (step.factor - step.floor)
    return drawn + (multiple - 1) * share_paid * (drawn - step.floor * before)


def _signs(shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    return np.where(rng.random(shape) < 0.5, -1.0, 1.0)


def _fixed_amount(
    size: float, steps: tuple[StepLaw, ...], column: Floats, rng: np.random.Generator
) -> Iterator[Floats]:
    for step in steps:
        before = column[:-1]
        column = _scaled(step, before, step.draw(before, rng), 1 - size + size * before.mean(axis=0) / before)
        yield column


def _carry_over(size: float, steps: tuple[StepLaw, ...], column: Floats, rng: np.random.Generator) -> Iterator[Floats]:
    surprise = np.zeros(column.shape)
    for step in steps:
        before = column[:-1]
        drawn = step.draw(before, rng)
        column = _scaled(step, before, drawn, 1 + size * surprise[:-1])
        surprise = np.sign(column - step.factor * before)
        yield column


def _by_calendar_year(
    size: float, steps: tuple[StepLaw, ...], column: Floats, rng: np.random.Generator
) -> Iterator[Floats]:
    multiples = 1 + size * _signs(column.shape, rng)
    for j, step in enumerate(steps, 1):
        before = column[:-1]
        column = _scaled(step, before, step.draw(before, rng), multiples[j:])
        yield column


def _by_accident_year(
    size: float, steps: tuple[StepLaw, ...], column: Floats, rng: np.random.Generator
) -> Iterator[Floats]:
    multiples = 1 + size * _signs(column.shape, rng)
    for step in steps:
        before = column[:-1]
        column = _scaled(step, before, step.draw(before, rng), multiples[: len(before)])
        yield column


def _steeper_variance(
    size: float, steps: tuple[StepLaw, ...], column: Floats, rng: np.random.Generator
) -> Iterator[Floats]:
    """The ratio of a year of amount C is drawn as for an amount B, which keeps its mean and makes Var = s² C² / B."""
    for step in steps:
        before = column[:-1]
        stand_in = before * (before.mean(axis=0) / before) ** size
        column = before * (step.draw(stand_in, rng) / stand_in)
        yield column


DEPARTURES: dict[str, Departure[TriangleLaw]] = {
    "proportional_mean": Departure(
        _fixed_amount,
        Message("A fixed amount makes up {size:pct0} of an average accident year's expected payment.", size=0.25),
    ),
    "factor_correlation": Departure(
        _carry_over,
        Message(
            "A payment is {size:pct0} higher after a ratio above the factor, and as much lower after one below it.",
            size=0.15,
        ),
    ),
    "calendar_effect": Departure(
        _by_calendar_year,
        Message(
            "Each calendar year's development payments are all {size:pct0} higher, or all as much lower.", size=0.15
        ),
    ),
    "origin_independence": Departure(
        _by_accident_year,
        Message(
            "Each accident year's development payments are all {size:pct0} higher, or all as much lower.", size=0.15
        ),
    ),
    "variance_structure": Departure(
        _steeper_variance,
        Message(
            "The variance is proportional to the previous amount to the power {exponent}: {size} more than assumed.",
            exponent=1 + _STEEPER,
            size=_STEEPER,
        ),
    ),
}
