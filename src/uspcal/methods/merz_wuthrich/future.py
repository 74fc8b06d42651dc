"""The Merz-Wüthrich estimate as diagonals are added, with a later estimate over today's as the pivot."""

from dataclasses import replace

import numpy as np

from uspcal.data import Floats
from uspcal.methods.merz_wuthrich.interval import CELLS_AT_ONCE, deviation
from uspcal.reserving.chain_ladder import chain_ladder, quotient
from uspcal.reserving.mack import mack_variances
from uspcal.reserving.simulation import MackModel
from uspcal.statistics.blocks import draw_in_blocks


def future_merz_wuthrich(
    cells: Floats, estimate: float, growth: Floats, draws: int, rng: np.random.Generator
) -> Floats:
    """Whole triangles, past and future, come from Mack's model. They gain accident years, and no development year."""
    model, lengths = MackModel.fitted_to(cells), range(len(cells), len(cells) + len(growth) + 1)

    def estimates_by_year(count: int) -> list[Floats]:
        triangles = replace(model, first_column=_first_payments(cells[:, 0], growth, count, rng)).simulate(count, rng)
        # The chain ladder reads nothing below the diagonal, so the first rows are the triangle of an earlier date.
        ladders = (chain_ladder(triangles[:, :length]) for length in lengths)
        return [deviation(ladder, mack_variances(ladder)) for ladder in ladders]

    estimates = draw_in_blocks(estimates_by_year, draws, CELLS_AT_ONCE // (lengths[-1] * cells.shape[1]))
    return estimate * quotient(estimates[1:], estimates[0])


def _first_payments(known: Floats, growth: Floats, count: int, rng: np.random.Generator) -> Floats:
    """(accident years, triangles). New years start from the level of the past trend, and scatter as the past did."""
    paid = np.flatnonzero(known > 0)
    logs = np.log(known[paid])
    trend = np.polyval(np.polyfit(paid, logs, 1), np.arange(len(known)))
    scatter = (logs - trend[paid]).std(ddof=2)
    future = np.exp(trend[-1] + scatter * rng.standard_normal((len(growth), count))) * growth[:, None]
    past = np.where(known > 0, known, np.exp(trend))
    return np.vstack([np.repeat(past[:, None], count, axis=1), future])
