"""The layout of figures by claim and year end, without the years in which a claim is closed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from uspcal.data import Flags, Floats, Integers, Triangle

# A sum that is smaller than this share of its terms is 0 but for rounding.
ROUNDING = 1e-13
_BLOCK_CLAIMS = 16_384  # few enough for their entries to stay in the cache


@dataclass(frozen=True, eq=False)
class Runs:
    """Where each claim's entries lie.

    Each claim has a run of entries, one for each year end from its year of reporting; the runs lie end to end.

    A cumulative figure is 0 before its claim's run, and keeps its last value after it.
    """

    first_origin: int
    closing_year: int
    accident_years: Integers
    report_years: Integers
    lengths: Integers  # 1 at least

    @cached_property
    def starts(self) -> Integers:
        starts = np.cumsum(self.lengths)
        starts -= self.lengths
        return starts

    @property
    def ends(self) -> Integers:
        """Each claim's last entry."""
        return self.starts + self.lengths - 1

    @property
    def size(self) -> int:
        return int(self.lengths.sum())

    @property
    def origins(self) -> Integers:
        return np.arange(self.first_origin, self.closing_year + 1)

    @property
    def calendar(self) -> Integers:
        """The year of each cell of the triangle."""
        return self.origins[:, None] + np.arange(len(self.origins))

    @property
    def years(self) -> Integers:
        return self._counting_from(self.report_years)

    @cached_property
    def cells(self) -> Integers:
        """Each entry's place in the flattened triangle."""
        rows = self.accident_years - self.first_origin
        return self._counting_from(rows * len(self.origins) + self.report_years - self.accident_years)

    def _counting_from(self, firsts: Integers) -> Integers:
        steps = np.ones(self.size, dtype=np.int64)
        steps[:1] = firsts[:1]
        steps[self.starts[1:]] = np.diff(firsts) - self.lengths[:-1] + 1
        return np.cumsum(steps, out=steps)

    def spread(self, by_claim: Floats) -> Floats:
        return np.repeat(by_claim, self.lengths)

    def largest(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.starts)

    def having(self, entries: Flags) -> Flags:
        """The claims that have any of these entries, which should be few."""
        claims = np.zeros(len(self.lengths), dtype=bool)
        claims[self.claims_of(np.flatnonzero(entries))] = True
        return claims

    def claims_of(self, entries: Integers) -> Integers:
        return np.searchsorted(self.starts, entries, side="right") - 1

    def increments(self, cumulative: Floats) -> Floats:
        return _increments(cumulative, self.starts)

    def accumulated(self, increments: Floats) -> Floats:
        """Sums in place, claim by claim: one running total over all would lose the small claims' last digits."""
        totals = increments
        for entries in self._later_entries:
            totals[entries] += totals[entries - 1]
        return totals

    def carried_forward(self, levels: Floats) -> Floats:
        """Replaces each NaN, in place, by the claim's last level, or by 0 before its first."""
        is_blank = np.isnan(levels)
        levels[self.starts[is_blank[self.starts]]] = 0.0
        for entries in self._later_entries:
            blank = entries[is_blank[entries]]
            levels[blank] = levels[blank - 1]
        return levels

    @cached_property
    def _later_entries(self) -> list[Integers]:
        """The second entries of all runs, then the third, and so on."""
        entries, left, later = self.starts, self.lengths, []
        while (going_on := np.flatnonzero(left > 1)).size:
            entries, left = entries[going_on] + 1, left[going_on] - 1
            later.append(entries)
        return later

    def select(self, claims: Flags) -> tuple["Runs", Integers]:
        """These claims' runs, and their entries."""
        kept = np.flatnonzero(claims)
        by_claim = self.accident_years[kept], self.report_years[kept], self.lengths[kept]
        runs = Runs(self.first_origin, self.closing_year, *by_claim)
        return runs, runs._counting_from(self.starts[kept])

    def extend(self, claims: Flags) -> tuple["Runs", Integers]:
        """Runs in which these claims go on to the closing year, and the present entry that each new one repeats."""
        chosen = np.flatnonzero(claims)
        added = self.closing_year + 1 - self.report_years[chosen] - self.lengths[chosen]
        repeated = np.repeat(self.starts[chosen] + self.lengths[chosen] - 1, added)
        if not len(repeated):
            return self, repeated
        lengths = self.lengths.copy()
        lengths[chosen] += added
        return replace(self, lengths=lengths), repeated

    def triangle(self, cumulative: Floats) -> Triangle:
        steps = np.zeros((len(self.origins),) * 2)
        for first in range(0, len(self.lengths), _BLOCK_CLAIMS):
            block = slice(first, first + _BLOCK_CLAIMS)
            starts = self.starts[block]
            entries = slice(starts[0], starts[-1] + self.lengths[block][-1])
            np.add.at(steps.ravel(), self.cells[entries], _increments(cumulative[entries], starts - starts[0]))
        # What is 0 on paper must be 0 here, or rounding would pass for development.
        noise = ROUNDING * np.abs(steps).cumsum(axis=1)
        totals = np.where(np.abs(steps) > noise, steps, 0.0).cumsum(axis=1)
        totals = np.where(np.abs(totals) > noise, totals, 0.0)
        return Triangle(self.origins, np.where(self.calendar > self.closing_year, np.nan, totals), self.closing_year)


def _increments(cumulative: Floats, starts: Integers) -> Floats:
    steps = np.empty_like(cumulative)
    np.subtract(cumulative[1:], cumulative[:-1], out=steps[1:])
    steps[starts] = cumulative[starts]
    return steps
