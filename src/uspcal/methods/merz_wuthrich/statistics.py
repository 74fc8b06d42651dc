"""The statistics of the triangle tests, for one triangle or a stack of them.

Two come from the amounts. Three come from the ranks of the development ratios within each step, which arrive as one
array of shape (..., ratios) for each step.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.special import gammaln

from uspcal.data import Flags, Floats
from uspcal.reserving.chain_ladder import quotient, step_amounts
from uspcal.statistics.samples import centred

# Ratios that agree to this many decimals are tied: the rest is rounding, and would change with the currency unit.
RATIO_DECIMALS = 12
_NOISE = 10.0**-RATIO_DECIMALS


@dataclass(frozen=True, eq=False)
class StepRegression:
    """One step, regressed with the weights 1 / C(i,j) of Mack's model. Where it is not testable, its figures are 0."""

    factor: Floats
    scattered: Flags  # the ratios are not all the same
    testable: Flags  # nor are the amounts, and there are three ratios or more
    residuals: Floats  # (..., ratios): about the line through the origin, in standard deviations s_j sqrt(C(i,j))
    intercept: Floats  # of the line that is free to miss the origin
    intercept_correlation: Floats  # t / sqrt(t² + ratios - 2), for Student's t of that intercept
    size_correlation: Floats  # of the squared residuals, corrected for leverage, with ln C(i,j)


@dataclass(frozen=True, eq=False)
class Spearman:
    correlation: Floats  # Mack's T
    weight: Floats  # the sum of its weights; T has the variance 1 / weight if ranks are independent


@dataclass(frozen=True, eq=False)
class CalendarCount:
    count: Floats  # Mack's Z
    mean: Floats  # Mack's moments, for fair coins
    variance: Floats


class TriangleStatistics:
    """Each is computed when it is asked for. `ranks` replaces the triangles' own `ratio_ranks`."""

    def __init__(self, cells: Floats, ranks: list[Floats] | None = None) -> None:
        self._cells, self._ranks = cells, ratio_ranks(cells) if ranks is None else ranks

    @cached_property
    def _of_amounts(self) -> tuple[Floats, Floats]:
        return _amount_statistics(self._cells)

    @cached_property
    def _sides(self) -> list[Floats]:
        return [_sides_of_median(step) for step in self._ranks]

    @property
    def intercepts(self) -> Floats:
        return self._of_amounts[0]

    @property
    def size_trend(self) -> Floats:
        return self._of_amounts[1]

    @property
    def spearman(self) -> Spearman:
        return _spearman(self._ranks)

    @property
    def calendar(self) -> CalendarCount:
        return _calendar(self._sides)

    @property
    def origin_chi_square(self) -> Floats:
        return _origin_chi_square(self._sides)


# By test, the figure that grows with the evidence against its assumption.
DISCREPANCIES: dict[str, Callable[[TriangleStatistics], Floats]] = {
    "proportional_mean": lambda statistics: statistics.intercepts,
    "factor_correlation": lambda statistics: np.abs(statistics.spearman.correlation),
    "calendar_effect": lambda statistics: -statistics.calendar.count,  # a calendar effect can only lower Z
    "origin_independence": lambda statistics: statistics.origin_chi_square,
    # It keeps its sign: it counts on both sides of a centre that only its null can give.
    "variance_structure": lambda statistics: statistics.size_trend,
}


def ratio_ranks(cells: Floats) -> list[Floats]:
    """Each step's mid-ranks, doubled and centred: how many ratios are lower, less how many are higher."""
    ranks = []
    for before, after in step_amounts(cells):
        ratios = np.round(after / before, RATIO_DECIMALS)
        ranks.append(np.sign(ratios[..., :, None] - ratios[..., None, :]).sum(axis=-1))
    return ranks


def regress_step(before: Floats, after: Floats) -> StepRegression:
    count = before.shape[-1]
    volume = before.sum(axis=-1, keepdims=True)
    factor = after.sum(axis=-1, keepdims=True) / volume
    root, leverage = np.sqrt(before), before / volume
    errors = (after - factor * before) / root
    squares = _dot(errors, errors)
    scattered = squares > volume[..., 0] * (_NOISE * factor[..., 0]) ** 2

    # What the intercept's regressor, 1 / sqrt(C), holds beyond the slope's, sqrt(C).
    regressor = (1 - count * leverage) / root
    reach, overlap = _dot(regressor, regressor), _dot(regressor, errors)
    testable = scattered & (reach * volume[..., 0] > _NOISE) & (count >= 3)

    sizes, spreads = centred(np.log(before)), centred(errors**2 / np.maximum(1 - leverage, _NOISE))
    spread_squares = _dot(spreads, spreads)
    return StepRegression(
        factor=factor[..., 0],
        scattered=scattered,
        testable=testable,
        residuals=errors * np.sqrt(_ratio_where(scattered, np.asarray(count - 1.0), squares))[..., None],
        intercept=_ratio_where(testable, overlap, reach),
        intercept_correlation=_ratio_where(testable, overlap, np.sqrt(reach * squares)),
        size_correlation=_ratio_where(
            testable & (spread_squares > _NOISE * squares**2),
            _dot(sizes, spreads),
            np.sqrt(_dot(sizes, sizes) * spread_squares),
        ),
    )


def _amount_statistics(cells: Floats) -> tuple[Floats, Floats]:
    """The intercepts' score statistic, and the mean correlation of squared residual with amount.

    Both sum bounded terms, so that one wild payment in a short column cannot decide a test alone. The residuals are
    squared and not ranked, because the model fixes their variance but lets their shape change with the amount.
    """
    intercepts, trend, weights = (np.zeros(cells.shape[:-2]) for _ in range(3))
    for before, after in step_amounts(cells):
        if (count := before.shape[-1]) >= 3:
            step = regress_step(before, after)
            intercepts += (count - 1) * step.intercept_correlation**2
            trend += (count - 2) * step.size_correlation
            weights += (count - 2) * step.testable
    return intercepts, quotient(trend, weights, undefined=0.0)


def _spearman(ranks: list[Floats]) -> Spearman:
    """Mack (1994): the rank correlations of adjacent steps, weighted by their pairs less one."""
    total, weights = np.zeros(ranks[0].shape[:-1]), np.zeros(ranks[0].shape[:-1])
    for earlier, later in pairwise(ranks):
        # The youngest year has no later ratio, so the others are ranked again without it.
        earlier = earlier[..., :-1] - np.sign(earlier[..., :-1] - earlier[..., -1:])
        scale = np.sqrt(_dot(earlier, earlier) * _dot(later, later))
        weight = (later.shape[-1] - 1) * (scale > 0)
        total += weight * quotient(_dot(earlier, later), scale, undefined=0.0)
        weights += weight
    return Spearman(quotient(total, weights, undefined=0.0), weights)


def _sides_of_median(ranks: Floats) -> Floats:
    """1 above the step's median ratio, -1 below it, 0 on it."""
    count = ranks.shape[-1]
    ordered = np.sort(ranks, axis=-1)
    median = (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2
    return np.asarray(np.sign(ranks - median[..., None]))


def _calendar(sides: list[Floats]) -> CalendarCount:
    """Mack (1994): on each diagonal, the smaller of the counts above and below the median."""
    balance, counted = np.zeros_like(sides[0]), np.zeros_like(sides[0])
    for j, side in enumerate(sides):
        balance[..., j:] += side
        counted[..., j:] += np.abs(side)
    means, variances = _minority_moments(len(sides))
    sizes = counted.astype(np.int64)
    return CalendarCount(
        (counted - np.abs(balance)).sum(axis=-1) / 2, means[sizes].sum(axis=-1), variances[sizes].sum(axis=-1)
    )


def _minority_moments(most: int) -> tuple[Floats, Floats]:
    """The mean and variance of the smaller of heads and tails, in 0 to `most` tosses."""
    n = np.arange(2, most + 1)
    m = (n - 1) // 2
    central = np.exp(gammaln(n) - gammaln(m + 1) - gammaln(n - m) - n * np.log(2))
    means, variances = np.zeros(most + 1), np.zeros(most + 1)
    means[2:] = n / 2 - n * central
    variances[2:] = n * (n - 1) * (0.25 - central) + means[2:] - means[2:] ** 2
    return means, variances


def _origin_chi_square(sides: list[Floats]) -> Floats:
    """Each accident year's excess of high over low ratios, squared, over its variance.

    Ties can leave a step with more ratios on one side than on the other, so each step is centred first.
    """
    excess, variance = np.zeros_like(sides[0]), np.zeros_like(sides[0])
    for side in sides:
        count, deviations = side.shape[-1], centred(side)
        excess[..., :count] += deviations
        variance[..., :count] += _dot(deviations, deviations)[..., None] / count
    return np.asarray(quotient(excess**2, variance, undefined=0.0).sum(axis=-1))


def _dot(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", left, right))


def _ratio_where(defined: Flags, numerator: Floats, denominator: Floats) -> Floats:
    return np.divide(numerator, denominator, out=np.zeros(denominator.shape), where=defined)
