"""The interval of the Merz-Wüthrich method, from triangles drawn from Mack's model."""

from dataclasses import replace

import numpy as np

from uspcal.data import Floats
from uspcal.reserving.chain_ladder import ChainLadder, chain_ladder, quotient
from uspcal.reserving.mack import mack_variances, one_year_error
from uspcal.reserving.simulation import MackModel
from uspcal.statistics.blocks import draw_in_blocks
from uspcal.statistics.intervals import MOST_DRAWS, Limits, central_limits

_CELL_BUDGET = 2_000_000  # over all draws, unless that leaves fewer than _FEWEST_DRAWS
_FEWEST_DRAWS = 199
CELLS_AT_ONCE = 250_000  # it affects every draw
_FEWEST_USABLE = 19  # below this, the extreme draws enclose less than 90%


def merz_wuthrich_interval(cells: Floats, estimate: float, *, draws: int, rng: np.random.Generator) -> Limits | None:
    """For `true_deviation`, with the estimate over it as the pivot. None without scatter, or too few reserves."""
    draws = min(draws, MOST_DRAWS, max(_FEWEST_DRAWS, _CELL_BUDGET // cells.size))
    model = MackModel.fitted_to(cells)

    def true_over_estimated(count: int) -> Floats:
        ladder = chain_ladder(model.simulate(count, rng))
        return quotient(true_deviation(ladder, model), deviation(ladder, mack_variances(ladder)))

    corrections = draw_in_blocks(true_over_estimated, draws, CELLS_AT_ONCE // cells.size)
    # The method refuses a triangle without a reserve, so the interval is for those that have one.
    if estimate == 0 or np.isfinite(corrections).sum() < _FEWEST_USABLE:
        return None
    return central_limits(estimate * corrections, estimate)


def true_deviation(ladder: ChainLadder, model: MackModel) -> Floats:
    """The formula of Annex XVII D on the ladder's own amounts, with the model's factors and variances."""
    factors = np.array([step.factor for step in model.steps])
    known = replace(ladder, factors=np.broadcast_to(factors, ladder.factors.shape))
    return deviation(known, np.array([step.variance for step in model.steps]))


def deviation(ladder: ChainLadder, variances: Floats) -> Floats:
    """NaN where the reserve is not above 0."""
    return quotient(np.sqrt(one_year_error(ladder, variances).msep), np.maximum(ladder.reserves.sum(axis=-1), 0.0))
