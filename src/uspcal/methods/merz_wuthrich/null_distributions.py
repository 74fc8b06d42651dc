"""The laws of the triangle statistics when Mack's assumptions hold."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from math import log

import numpy as np

from uspcal.data import Floats
from uspcal.methods.merz_wuthrich.statistics import DISCREPANCIES, RATIO_DECIMALS, TriangleStatistics, ratio_ranks
from uspcal.reserving.chain_ladder import step_amounts
from uspcal.reserving.simulation import MackModel, StepLaw
from uspcal.statistics.blocks import draw_in_blocks

_CELLS_AT_ONCE = 1_000_000  # it affects every draw
_LARGEST_MEAN_COUNT = 1e15  # numpy's Poisson generator refuses much more


@dataclass(frozen=True, kw_only=True)
class LumpyStepLaw(StepLaw):
    """A Poisson number of gamma payments, of mean `frequency` C, given that exactly `idle` years pay nothing.

    Small years are the likeliest to be idle at every step. Under Mack's model that is no dependence between steps,
    but it looks like one to a test whose null does not show it too.
    """

    frequency: float
    idle: int

    def draw(self, before: Floats, rng: np.random.Generator) -> Floats:
        mean_counts = np.minimum(self.frequency * before, _LARGEST_MEAN_COUNT)
        paying = -np.expm1(-mean_counts)
        # Pareto sampling: log odds plus logistic noise pick a set of fixed size with nearly its conditional law.
        keys = mean_counts + np.log(paying) + rng.logistic(size=before.shape)
        active = keys > np.sort(keys, axis=0)[self.idle - 1]
        # An active year has a first payment, then a Poisson number in what is left of the year.
        left = np.maximum(mean_counts + np.log1p(-paying * rng.random(before.shape)), 0.0)
        counts = active * (1 + rng.poisson(left))
        mean_payment = (self.factor - 1) / self.frequency
        scale = self.variance / (self.factor - 1) - mean_payment
        return np.asarray(before + scale * rng.standard_gamma(mean_payment / scale * counts))


def simulate_null(cells: Floats, draws: int, rng: np.random.Generator) -> dict[str, Floats]:
    """By test, its discrepancy on `draws` triangles drawn from the model fitted to `cells`, each one refitted."""
    return simulated_discrepancies(DISCREPANCIES, cells, null_model(cells).simulate, draws, rng)


def simulated_discrepancies(
    tests: Collection[str],
    cells: Floats,
    simulate: Callable[[int, np.random.Generator], Floats],
    draws: int,
    rng: np.random.Generator,
) -> dict[str, Floats]:
    """By test, its discrepancy on `draws` triangles of the shape of `cells`, which `simulate` gives in blocks.

    The rank statistics see the observed ratios, permuted within each step into the order of the simulated ones.
    Keeping the observed ratios keeps their ties. Taking the order from the model, and not uniformly, allows for
    small accident years having the more extreme ratios at every step.
    """
    observed = [np.sort(ranks) for ranks in ratio_ranks(cells)]

    def discrepancies(count: int) -> list[Floats]:
        simulated = simulate(count, rng)
        permuted = [
            _in_order_of(after / before, ranks, rng)
            for ranks, (before, after) in zip(observed, step_amounts(simulated), strict=True)
        ]
        statistics = TriangleStatistics(simulated, permuted)
        return [DISCREPANCIES[test](statistics) for test in tests]

    return dict(zip(tests, draw_in_blocks(discrepancies, draws, _CELLS_AT_ONCE // cells.size), strict=True))


def null_model(cells: Floats) -> MackModel:
    fitted = MackModel.fitted_to(cells)
    steps = zip(fitted.steps, step_amounts(cells), strict=True)
    return MackModel(fitted.first_column, tuple(_keeping_idle_years(law, *amounts) for law, amounts in steps))


def _keeping_idle_years(law: StepLaw, before: Floats, after: Floats) -> StepLaw:
    ratios = np.round(after / before, RATIO_DECIMALS)
    idle = int((ratios == 1).sum())
    if idle == len(before):
        return StepLaw(factor=1.0, variance=0.0)
    if idle == 0 or ratios.min() < 1 or law.factor <= 1 or law.variance == 0:
        return law
    # A few payments understate their own scatter, so they are taken to be at least as dispersed as exponential ones.
    frequency = max(_frequency_leaving(idle, before), 2 * (law.factor - 1) ** 2 / law.variance)
    return LumpyStepLaw(factor=law.factor, variance=law.variance, frequency=frequency, idle=idle)


def _frequency_leaving(idle: int, amounts: Floats) -> float:
    """The frequency at which `idle` of these years are expected to pay nothing.

    The start lies below the root and the curve is convex, so Newton's steps rise to it.
    """
    frequency = log(len(amounts) / idle) / amounts.mean()
    while (surplus := (chances := np.exp(-frequency * amounts)).sum() - idle) > 1e-6:
        frequency += surplus / (amounts @ chances)
    return float(frequency)


def _in_order_of(ratios: Floats, ascending: Floats, rng: np.random.Generator) -> Floats:
    """For each row of `ratios`, the `ascending` values arranged in its order, with its ties broken at random."""
    order = np.argsort(ratios + 10.0**-RATIO_DECIMALS * rng.random(ratios.shape), axis=-1)
    arranged = np.empty_like(ratios)
    arranged[np.arange(len(ratios))[:, None], order] = ascending
    return arranged
