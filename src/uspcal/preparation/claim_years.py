"""Each claim's position at the end of each financial year."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from uspcal.data import Claims, Flags, Floats, Integers, Labels, Ledger, Series, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.preparation.runs import ROUNDING, Runs
from uspcal.threads import side_by_side

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False, kw_only=True)
class ClaimYears:
    """Some or all of a ledger's claims. Their triangles always have the whole ledger's accident years.

    Paid is net of recoveries, and incurred is paid plus the case reserve. A claim's run lasts as long as anything
    moves or a case reserve stands.
    """

    ledger: Ledger
    runs: Runs

    # One entry for each claim.
    members: Integers  # positions among the ledger's claims
    is_large: Flags
    sums_insured: Floats | None  # NaN where the ledger gives none

    # One entry for each of the runs' entries.
    paid_to_date: Floats
    incurred_to_date: Floats | None
    recovered_to_date: Floats | None

    def __post_init__(self) -> None:
        for array in vars(self).values():
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    @classmethod
    def of(cls, ledger: Ledger) -> "ClaimYears":
        net = ledger.paid if ledger.recovered is None else ledger.paid - ledger.recovered
        layout, noise = side_by_side(
            lambda: _runs_of(ledger),
            lambda: np.bincount(ledger.claim, np.abs(net), len(ledger.ids)) * ROUNDING,
            rows=len(net),
        )
        runs, entries = layout

        def to_date(amounts: Floats) -> Floats:
            return runs.accumulated(np.bincount(entries, amounts, runs.size).astype(float, copy=False))

        def rounded(totals: Floats) -> Floats:
            """Rounds off residues, so that a claim that was paid and reversed costs 0, not 1e-13."""
            tiny = np.flatnonzero((totals <= noise.max()) & (totals >= -noise.max()) & (totals != 0))
            totals[tiny[np.abs(totals[tiny]) <= noise[runs.claims_of(tiny)]]] = 0.0
            return totals

        paid, reserves = side_by_side(
            lambda: rounded(to_date(net)), lambda: _year_end_reserves(ledger, runs, entries), rows=len(entries)
        )
        is_open = None if reserves is None else reserves[runs.ends] != 0
        claims = cls(
            ledger=ledger,
            runs=runs,
            members=np.arange(len(ledger.ids)),
            is_large=np.zeros(len(ledger.ids), dtype=bool),
            sums_insured=None if ledger.sums_insured is None else ledger.sums_insured.copy(),
            paid_to_date=paid,
            incurred_to_date=None if reserves is None else rounded(np.add(paid, reserves, out=reserves)),
            recovered_to_date=None if ledger.recovered is None else rounded(to_date(ledger.recovered)),
        )
        return claims if is_open is None else claims.extended(is_open)

    def __len__(self) -> int:
        return len(self.members)

    @property
    def closing_year(self) -> int:
        return self.runs.closing_year

    @property
    def ids(self) -> NDArray[Any]:
        return self.ledger.ids[self.members]

    @property
    def events(self) -> Labels | None:
        return self._labels(self.ledger.events)

    @property
    def risk_groups(self) -> Labels | None:
        return self._labels(self.ledger.risk_groups)

    def _labels(self, labels: Labels | None) -> Labels | None:
        return labels and Labels(labels.codes[self.members], labels.names)

    @cached_property
    def sizes(self) -> Floats:
        """Each claim's largest incurred amount at a year end; without case reserves, its largest paid amount."""
        sizes = self.runs.largest(self._best_known)
        sizes.flags.writeable = False
        return sizes

    @property
    def _best_known(self) -> Floats:
        return self.paid_to_date if self.incurred_to_date is None else self.incurred_to_date

    def paid(self) -> Triangle:
        return self._triangles[0]

    def incurred(self) -> Triangle | None:
        return self._triangles[1]

    @cached_property
    def _triangles(self) -> tuple[Triangle, Triangle | None]:
        return self.paid_and_incurred(self.runs.triangle)

    def paid_and_incurred(self, work: Callable[[Floats], _Result]) -> tuple[_Result, _Result | None]:
        """Does the same work on both cumulative amounts."""
        paid, incurred = self.paid_to_date, self.incurred_to_date
        if incurred is None:
            return work(paid), None
        return side_by_side(lambda: work(paid), lambda: work(incurred), rows=len(paid))

    def recoveries(self) -> Triangle | None:
        """The triangle of recoveries, if there is one.

        None also once a non-proportional treaty has applied, since it does not say whose the recoveries are.
        """
        return None if self.recovered_to_date is None else self.runs.triangle(self.recovered_to_date)

    def counts(self) -> Triangle | None:
        """Reported claims, with those that cost nothing."""
        return self.runs.triangle(np.ones(self.runs.size)) if self.ledger.has_report_dates else None

    def claims(self) -> Claims | None:
        """Each claim as it was estimated at the end of its year of reporting (Annex XVII F1)."""
        if self.incurred_to_date is None or not self.ledger.has_report_dates:
            return None
        return Claims(self.runs.report_years, self.incurred_to_date[self.runs.starts])

    @property
    def why_no_claims(self) -> NotApplicable:
        """The reason to give a method that needs `claims`, when there are none."""
        if self.ledger.has_report_dates:
            return NotApplicable(
                Message(
                    "it needs each claim as estimated in its year of reporting, and the ledger has no case reserves"
                )
            )
        return NotApplicable(
            Message("it needs each claim as estimated in its year of reporting, and the ledger has no report dates")
        )

    def largest_by_year(self) -> Claims:
        """The size of the largest claim of each year of reporting, or of accident if the ledger does not tell."""
        runs = self.runs
        largest = np.full(len(runs.origins), -np.inf)
        np.maximum.at(largest, runs.report_years - runs.first_origin, self.sizes)
        return Claims(runs.origins[largest > -np.inf], largest[largest > -np.inf])

    def select(self, kept: Flags) -> "ClaimYears":
        runs, entries = self.runs.select(self._one_each(kept))
        return replace(
            self._with_amounts(lambda amounts: amounts[entries], runs),
            members=self.members[kept],
            is_large=self.is_large[kept],
            sums_insured=None if self.sums_insured is None else self.sums_insured[kept],
        )

    def marked(self, large: Flags) -> "ClaimYears":
        return replace(self, is_large=self._one_each(large).copy())

    def _one_each(self, flags: Flags) -> Flags:
        if flags.dtype != bool or flags.shape != self.members.shape:
            raise ValueError("one flag is needed for each claim")
        return flags

    def extended(self, claims: Flags) -> "ClaimYears":
        """The same figures, in which these claims have an entry for every year up to the closing."""
        runs, repeated = self.runs.extend(claims)
        if not len(repeated):
            return self
        return self._with_amounts(lambda amounts: np.insert(amounts, repeated, amounts[repeated]), runs)

    def scaled(self, shares: Floats | float) -> "ClaimYears":
        """This share of each claim, and of its sum insured."""
        by_entry = self.runs.spread(shares) if isinstance(shares, np.ndarray) else shares
        sums_insured = None if self.sums_insured is None else self.sums_insured * shares
        return replace(self._with_amounts(lambda amounts: amounts * by_entry, self.runs), sums_insured=sums_insured)

    def _with_amounts(self, change: Callable[[Floats], Floats], runs: Runs) -> "ClaimYears":
        paid, incurred = self.paid_and_incurred(change)
        return replace(
            self,
            runs=runs,
            paid_to_date=paid,
            incurred_to_date=incurred,
            recovered_to_date=None if self.recovered_to_date is None else change(self.recovered_to_date),
        )

    def indexed(self, factors: Series) -> "ClaimYears":
        """The claims in the reference year's money.

        Payments take the factor of their year, case reserves that of their year end, sums insured the accident's.
        """
        runs = self.runs
        if lacking := factors.lacks(runs.origins):
            raise ValueError(f"no factor for the years {lacking}")
        by_year = factors.at(runs.origins)
        by_entry = factors.at(runs.calendar).ravel().take(runs.cells)

        def restated(to_date: Floats) -> Floats:
            steps = runs.increments(to_date)
            steps *= by_entry
            return runs.accumulated(steps)

        incurred, recovered, insured = self.incurred_to_date, self.recovered_to_date, self.sums_insured
        paid, reserves = side_by_side(
            lambda: restated(self.paid_to_date),
            lambda: None if incurred is None else (incurred - self.paid_to_date) * by_entry,
            rows=len(by_entry),
        )
        return replace(
            self,
            paid_to_date=paid,
            incurred_to_date=None if reserves is None else np.add(paid, reserves, out=reserves),
            recovered_to_date=None if recovered is None else restated(recovered),
            sums_insured=None if insured is None else insured * by_year[runs.accident_years - runs.first_origin],
        )

    def pick(
        self,
        *,
        events: Collection[str] = (),
        ids: Collection[str] = (),
        threshold: float | None = None,
        by_event: bool = False,
    ) -> Flags:
        """The claims of these events, those with these ids, and those whose size is above the threshold.

        With `by_event`, a claim that belongs to an event is judged by the sum of the sizes of that event's claims.
        """
        picked = _among(self.ids, ids) if ids else np.zeros(len(self), dtype=bool)
        labels = self.events
        if events and labels:
            picked |= np.isin(labels.codes, np.flatnonzero(_among(labels.names, events)))
        if threshold is not None:
            sizes = self.sizes
            if by_event and labels:
                sizes = np.where(labels.codes < 0, sizes, np.bincount(labels.codes + 1, sizes)[labels.codes + 1])
            picked |= sizes > threshold * (1 + 10 * ROUNDING)
        return picked

    def unknown_events(self, events: Collection[str]) -> tuple[str, ...]:
        """Those of the events to which none of these claims belongs."""
        labels = self.events
        return _absent(events, labels.names[np.unique(labels.codes[labels.codes >= 0])]) if labels else tuple(events)

    def unknown_ids(self, ids: Collection[str]) -> tuple[str, ...]:
        return _absent(ids, self.ids) if ids else ()


def _among(texts: NDArray[Any], wanted: Collection[str]) -> Flags:
    composed = {normalize("NFC", text) for text in wanted}  # as the ledger's names are
    return np.fromiter(map(composed.__contains__, texts.tolist()), dtype=bool, count=len(texts))


def _absent(wanted: Collection[str], texts: NDArray[Any]) -> tuple[str, ...]:
    found = set(texts[_among(texts, wanted)].tolist())
    return tuple(text for text in wanted if normalize("NFC", text) not in found)


def _runs_of(ledger: Ledger) -> tuple[Runs, Integers]:
    """The claims' runs, and the entry of each of the ledger's rows."""
    delays = ledger.report_years.take(ledger.claim)
    np.subtract(ledger.years, delays, out=delays)
    is_late = max(ledger.years.max(initial=0), ledger.report_years.max()) > ledger.closing_year
    if is_late or delays.min(initial=0) < 0 or np.any(ledger.report_years < ledger.accident_years):
        raise ValueError("a claim's years must run from its accident through its report to the closing year")
    lengths = np.zeros_like(ledger.report_years)
    np.maximum.at(lengths, ledger.claim, delays)
    lengths += 1
    first_origin = int(ledger.accident_years.min())
    runs = Runs(first_origin, ledger.closing_year, ledger.accident_years, ledger.report_years, lengths)
    return runs, np.add(delays, runs.starts.take(ledger.claim), out=delays)


def _year_end_reserves(ledger: Ledger, runs: Runs, entries: Integers) -> Floats | None:
    """The last case reserve given; of several on one day the lowest, so that the order of the rows changes nothing."""
    if ledger.case_reserve is None:
        return None
    is_blank = np.isnan(ledger.case_reserve)
    given: Flags | slice = ~is_blank if is_blank.any() else slice(None)
    entries, days, reserves = entries[given], ledger.days[given], ledger.case_reserve[given]
    last_days = np.full(runs.size, np.iinfo(days.dtype).min, dtype=days.dtype)
    np.maximum.at(last_days, entries, days)
    levels = np.full(runs.size, np.nan)
    np.fmin.at(levels, entries, np.where(days == last_days.take(entries), reserves, np.inf))
    return runs.carried_forward(levels)
