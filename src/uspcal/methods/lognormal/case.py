"""Annex XVII B and C on a segment's data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from uspcal.data import Floats, History, Integers
from uspcal.findings import Message, NotApplicable
from uspcal.methods.case import Case, Examination, Growth, Interval, Probe, Unprepared, applicable, estimate_of, named
from uspcal.methods.lognormal.assumptions import examine_lognormal
from uspcal.methods.lognormal.classical import lognormal_tables
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.lognormal.future import future_lognormal
from uspcal.methods.lognormal.interval import lognormal_interval
from uspcal.methods.lognormal.keys import LognormalPremium, LognormalReserve
from uspcal.methods.lognormal.sensitivities import lognormal_probes
from uspcal.methods.record import SourceData
from uspcal.preparation.book import Book
from uspcal.preparation.rebuilding import past_closings
from uspcal.statistics.streams import Simulation


@dataclass(frozen=True)
class LognormalCase(Case):
    history: History
    is_runoff: bool = False

    @property
    def years(self) -> Integers:
        return self.history.years

    def between(self, first: int, last: int) -> "LognormalCase":
        return replace(self, history=self.history.between(first, last))

    @cached_property
    def fit(self) -> LognormalEstimate | NotApplicable:
        return estimate_lognormal(self.history)

    def estimate(self) -> float | NotApplicable:
        return estimate_of(self.fit)

    def examine(self, simulation: Simulation) -> Examination:
        fit = applicable(self.fit)
        tests, diagnostics = examine_lognormal(fit, draws=simulation.draws, rng=simulation.stream("tests"))
        return Examination(
            tests=tests,
            interval=self.interval(simulation),
            details=fit,
            diagnostics=diagnostics,
            classical=partial(lognormal_tables, fit),
        )

    def interval(self, simulation: Simulation) -> Interval:
        limits = lognormal_interval(applicable(self.fit), draws=simulation.draws, rng=simulation.stream("interval"))
        procedure = Message(
            "The interval comes from a parametric bootstrap. It allows for sampling error in a short history, but not "
            "for a wrong model, errors in the data or a change in the business."
        )
        return Interval(low=limits.low, high=limits.high, procedure=procedure, draws=limits.draws)

    def probes(self) -> Iterator[Probe]:
        return lognormal_probes(self.history, applicable(self.fit))

    def as_at(self, year: int) -> "LognormalCase":
        return replace(self, history=self.history.select(self.years <= year))

    @property
    def outcome(self) -> Message:
        if self.is_runoff:
            return Message("the next year's run-off ratio, less the mean ratio fitted at that date")
        return Message("the next year's loss ratio, less the mean ratio fitted at that date")

    def outcome_in(self, later: "LognormalCase") -> float | None:
        if not isinstance(later, LognormalCase) or self.years[-1] + 1 not in later.years[-1:]:
            return None
        # Not 1 for a run-off: the unwinding of a discount is expected, and no loss.
        expected = applicable(self.fit).expected_ratio
        return float(later.history.outcome[-1] / later.history.exposure[-1] - expected)

    def future_estimates(self, growth: Growth, draws: int, rng: np.random.Generator) -> Floats:
        return future_lognormal(applicable(self.fit), growth.reserve if self.is_runoff else growth.premium, draws, rng)

    def ratio_history(self) -> History:
        return self.history

    def volume_reference(self) -> tuple[Message, float] | None:
        if not len(self.history):
            return None
        year, amount = int(self.years[-1]), float(self.history.exposure[-1])
        if self.is_runoff:
            return Message("the opening best estimate of {year}", year=year), amount
        return Message("the premium of {year}", year=year), amount


def lognormal_case(section: LognormalPremium | LognormalReserve, tables: SourceData, book: Book | None) -> Case:
    if book is None:
        return LognormalCase(tables[named(section.history)], isinstance(section, LognormalReserve))
    past = past_closings(book)
    if isinstance(past, NotApplicable):
        return Unprepared(past)
    if isinstance(section, LognormalReserve):
        return LognormalCase(past.runoff_history(), is_runoff=True)
    if isinstance(book.premiums, NotApplicable):
        return Unprepared(book.premiums)
    history = past.premium_history(book.premiums)
    if not len(history):
        return Unprepared(NotApplicable(Message("the premiums and the triangle have no year in common")))
    return LognormalCase(history)
