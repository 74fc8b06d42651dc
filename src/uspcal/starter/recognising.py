"""Telling the starter's made-up figures by their values, whatever file, sheet or years they now stand under."""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise

import numpy as np

from uspcal.data import Claims, History, Triangle
from uspcal.starter.made_up import sample_sheets

# Real amounts meet one of the sample's now and then, so only pairs of neighbours count, and several of them.
_FEWEST_PAIRS = 3
_FEWEST_CLAIMS = 10


def holds_sample_figures(data: object) -> bool:
    """Whether the table is one of the starter's, or still holds a part of one."""
    premiums, runoff, paid, claims = _samples()
    match data:
        case History():
            years = set(zip(data.exposure.tolist(), data.outcome.tolist(), strict=True))
            losses = _neighbours([data.outcome.tolist()])
            return any(
                years & set(sample) or len(losses & _neighbours([[y for _, y in sample]])) >= _FEWEST_PAIRS
                for sample in (premiums, runoff)
            )
        case Triangle():
            return len(_neighbours(data.values.tolist()) & _neighbours(paid)) >= _FEWEST_PAIRS
        case Claims():
            # A long list holds most small amounts by chance; but they are not most of a year's.
            by_year = (np.unique(data.amounts[data.years == year]) for year in np.unique(data.years))
            return any(len(each) >= _FEWEST_CLAIMS and np.isin(each, np.array(claims)).mean() > 0.5 for each in by_year)
    return False


def _neighbours(rows: Iterable[Iterable[object]]) -> set[tuple[object, object]]:
    return {pair for row in rows for pair in pairwise(row)}


@cache
def _samples() -> tuple[list[tuple[object, ...]], ...]:
    """The amounts of each sheet, without its header and its years."""
    return tuple([tuple(row[1:]) for row in rows[1:]] for *_, rows in sample_sheets())
