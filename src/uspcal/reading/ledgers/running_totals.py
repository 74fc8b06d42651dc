"""Running totals in a ledger: how they show, and how they become payments.

Added up as payments they count most money several times, and the triangle still looks like one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import sqrt
from typing import Literal

import numpy as np

from uspcal.data import Flags, Floats, Integers
from uspcal.findings import Finding, InputError, Message, Problems
from uspcal.reading.ledgers.grouping import Grouping

# validation/running_totals.py measures what these spare and what they catch.
_MOSTLY = 0.7  # payments rise about half of the time
_SURE, _LIKELY = 3.0, 2.5  # standard deviations above the rises that tossing a coin would give
_INDEXATION = 1.12  # the most by which an annuity is taken to rise in one step
_MOST_CLAIMS = 20_000  # are looked at
_MOST_TAKEN_BACK = 0.25  # of what running totals gain


def totals_verdict(claim: Integers, days: Integers, amounts: Floats) -> Literal["sure", "likely"] | None:
    """Whether the amounts are running totals, from the changes between each claim's successive days.

    An advance and then a larger settlement rise too, and so does an indexed annuity: alone, they make it only likely.
    """
    rows = np.flatnonzero(amounts > 0)
    rows = rows[np.lexsort((amounts[rows], days[rows], claim[rows]))]
    rows = rows[(np.diff(claim[rows], append=-1) != 0) | (np.diff(days[rows], append=0) != 0)]  # each day's largest
    claim, amounts = claim[rows], amounts[rows]
    is_change = (claim[1:] == claim[:-1]) & (amounts[1:] != amounts[:-1])
    claim, ratios = claim[1:][is_change], (amounts[1:] / amounts[:-1])[is_change]
    if not len(claim):
        return None
    rises, is_first = ratios > 1, np.diff(claim, prepend=-1) != 0

    def mostly_rise(changes: Flags, deviations: float) -> bool:
        """Each claim has one vote, so that a few with many rows do not speak for the ledger."""
        counts = np.bincount(claim[changes])
        shares = np.bincount(claim[changes], rises[changes])[counts > 0] / counts[counts > 0]
        excess = 2 * np.count_nonzero(rises[changes]) - counts.sum()
        return bool(len(shares) and shares.mean() >= _MOSTLY and excess >= deviations * sqrt(counts.sum()))

    is_lively = (np.bincount(claim, ~rises | (ratios > _INDEXATION)) > 0)[claim]
    is_long = (np.bincount(claim) > 1)[claim]
    parts = [(is_lively & is_first, 0.0), (is_lively & ~is_first, 0.0), (is_lively & is_long, _SURE)]
    if all(mostly_rise(*part) for part in parts):
        return "sure"
    return "likely" if mostly_rise(np.ones_like(rises), _LIKELY) else None


@dataclass(frozen=True, eq=False)
class Movements:
    """A column of payments or of recoveries, in the grouping's order, with NaN for a blank."""

    grouping: Grouping
    column: int
    days: Integers
    values: Floats

    def amounts(self, stated: str | None) -> Floats:
        """What each row adds. `stated` is the source's key `amounts`."""
        if stated is None:
            self.grouping.table.findings.extend(self._doubts())
        values = self._steps() if stated == "cumulative" else self.values
        values[np.isnan(values)] = 0.0
        return values

    @property
    def _title(self) -> str:
        return self.grouping.table.header[self.column]

    def _doubts(self) -> Iterator[Finding]:
        table, rows = self.grouping.table, self.grouping.sample(_MOST_CLAIMS)
        verdict = totals_verdict(self.grouping.claim[rows], self.days[rows], self.values[rows])
        if verdict == "sure":
            cause = f"Within most claims, '{self._title}' keeps rising from one date to the next, as running totals do."
            remedy = (
                "If payments and recoveries are each claim's totals to date, add 'amounts: cumulative' to the source. "
                "If each row holds only its own, add 'amounts: incremental'. Convert a ledger that mixes the two."
            )
            raise InputError.at(table.name, cause, remedy)
        if verdict:
            message = Message(
                "Within most claims, '{title}' rises from one date to the next, so it may hold running totals, "
                "which would be counted several times.",
                title=self._title,
            )
            yield Finding("warning", "ledger_amounts_in_doubt", message)

    def _steps(self) -> Floats:
        """A blank leaves the total as it was."""
        rows = np.flatnonzero(~np.isnan(self.values))
        rows = rows[np.lexsort((self.days[rows], self.grouping.claim[rows]))]
        totals, goes_on = self.values[rows], np.diff(self.grouping.claim[rows], prepend=-1) == 0
        changes = np.where(goes_on, np.diff(totals, prepend=0), totals)
        self._refuse_rivals(rows, np.flatnonzero(goes_on & (np.diff(self.days[rows], prepend=0) == 0) & (changes != 0)))
        gained, lost = changes[changes > 0].sum(), -changes[changes < 0].sum()
        if lost > _MOST_TAKEN_BACK * gained > 0:
            message = Message(
                "'{title}' is read as running totals, yet its falls take back {share:pct0} of its rises. It may hold "
                "single payments, or 0 where a blank is meant.",
                title=self._title,
                share=float(lost / gained),
            )
            self.grouping.table.findings.append(Finding("warning", "running_totals_fall", message))
        steps = np.zeros(len(self.values))
        steps[rows] = changes
        return steps

    def _refuse_rivals(self, rows: Integers, rivals: Integers) -> None:
        """Of two totals on one day, either may be the later, or each may be a part of the claim."""
        table, problems = self.grouping.table, Problems()
        for rival in rivals[:1].tolist():
            there, here = self.grouping.rows[rows[rival - 1 : rival + 1]].tolist()
            cause = (
                f"The claim has two running totals on one day: '{table.cell(here, self.column)}' here and "
                f"'{table.cell(there, self.column)}' on {table.row_name(there)}. Such rows in all: {len(rivals):,}."
            )
            remedy = "Keep one row for each claim and day, with the whole claim's total at the end of that day."
            problems.add(table.place(here, self.column), cause, remedy)
        problems.raise_if_any()
