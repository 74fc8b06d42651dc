"""Estimates with a part of the data left out. They are sensitivities: none of them is a method of Annex XVII."""

from dataclasses import replace

import numpy as np

from uspcal.data import Flags, Floats, Integers
from uspcal.reserving import mack
from uspcal.reserving.chain_ladder import ChainLadder, chain_ladder, steps_made
from uspcal.statistics.blocks import blocks

_AT_ONCE = 500


def removable_ratios(cells: Floats) -> Flags:
    """By accident year and step. A step's only ratio cannot go."""
    made = steps_made(cells)
    return np.asarray(made & (made.sum(axis=0) > 1))


def merz_wuthrich_without(cells: Floats, left_out: Integers) -> Floats:
    """The estimate when some ratios take no part in the factors and variances; every year keeps its reserve.

    Each row of `left_out` is one variant, and gives for each step the accident year whose ratio goes, or -1.
    NaN where the reserve is no longer positive.
    """
    whole, table = chain_ladder(cells), _steps_without_each_year(cells)
    return np.concatenate([_without(whole, table, left_out[block]) for block in blocks(len(left_out), _AT_ONCE)])


def _steps_without_each_year(cells: Floats) -> Floats:
    """Volumes, factors and variances, by accident year left out and step. The last row leaves none out.

    Each is fitted anew: taking a dominant year off the whole would leave only rounding.
    """
    used = ~np.eye(len(cells) + 1, len(cells), dtype=bool)[..., None]
    ladders = chain_ladder(np.broadcast_to(cells, (len(used), *cells.shape)), used)
    return np.stack([ladders.volumes, ladders.factors, mack.direct_variances(ladders, used)])


def _without(whole: ChainLadder, table: Floats, left_out: Integers) -> Floats:
    steps = np.arange(left_out.shape[1])
    volumes, factors, variances = table[:, left_out, steps]
    for step in steps[-2:]:
        by_rule = mack.minimum_rule(variances[:, :step])
        variances[:, step] = np.where(np.isnan(variances[:, step]) | (step == steps[-1]), by_rule, variances[:, step])
    ladder = replace(whole, volumes=volumes, factors=factors)
    return _over_reserve(mack.one_year_error(ladder, variances).msep, ladder.reserves.sum(axis=-1))


def merz_wuthrich_on_incurred(incurred: Floats, paid_to_date: float) -> float:
    """The one-year error of the incurred triangle, over the reserve that it implies: its ultimate less the payments."""
    ladder = chain_ladder(incurred)
    msep = mack.one_year_error(ladder, mack.mack_variances(ladder)).msep
    return float(_over_reserve(msep, np.asarray(ladder.ultimates.sum() - paid_to_date)))


def _over_reserve(msep: Floats, reserve: Floats) -> Floats:
    return np.asarray(np.sqrt(np.where(msep >= 0, msep, np.nan)) / np.where(reserve > 0, reserve, np.nan))
