"""Annex XVII B and C in the pipeline."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from uspcal.data import History, Integers
from uspcal.findings import Message, NotApplicable
from uspcal.methods.lognormal.assumptions import examine_lognormal
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.lognormal.interval import lognormal_interval
from uspcal.pipeline.methods.case import Case, Examination, Interval, Probe, Unprepared, applicable, named
from uspcal.pipeline.methods.lognormal_probes import lognormal_probes
from uspcal.preparation.book import Book
from uspcal.preparation.rebuilding import rebuild
from uspcal.reading.sources import Tables
from uspcal.results import LognormalEstimate
from uspcal.statistics.streams import Simulation
from uspcal.study.methods import LognormalPremium, LognormalReserve


@dataclass(frozen=True)
class LognormalCase:
    history: History
    is_runoff: bool = False

    @property
    def years(self) -> Integers:
        return self.history.years

    @property
    def credible_years(self) -> int:
        return len(self.history)

    def between(self, first: int, last: int) -> "LognormalCase":
        return replace(self, history=self.history.between(first, last))

    @cached_property
    def fit(self) -> LognormalEstimate | NotApplicable:
        return estimate_lognormal(self.history)

    def estimate(self) -> float | NotApplicable:
        return self.fit if isinstance(self.fit, NotApplicable) else self.fit.estimate

    def examine(self, simulation: Simulation) -> Examination:
        fit = applicable(self.fit)
        tests, diagnostics = examine_lognormal(fit, draws=simulation.draws, rng=simulation.stream("tests"))
        return Examination(tests=tests, interval=self.interval(simulation), details=fit, diagnostics=diagnostics)

    def interval(self, simulation: Simulation) -> Interval:
        limits = lognormal_interval(applicable(self.fit), draws=simulation.draws, rng=simulation.stream("interval"))
        procedure = Message(
            "Histories are simulated from the fitted model and fitted afresh, and the errors of those fits are applied "
            "in reverse to the estimate. The interval allows for chance in a short history, not for a wrong model, "
            "errors in the data or a change in the business."
        )
        return Interval(low=limits.low, high=limits.high, procedure=procedure, draws=limits.draws)

    def probes(self) -> Iterator[Probe]:
        return lognormal_probes(self.history, applicable(self.fit))

    def as_at(self, year: int) -> "LognormalCase":
        return replace(self, history=self.history.select(self.years <= year))

    @property
    def outcome(self) -> Message:
        if self.is_runoff:
            return Message(
                "the year's run-off over the opening best estimate, less the mean ratio fitted at the closing"
            )
        return Message("the year's loss ratio, less the mean ratio fitted at the closing")

    def outcome_in(self, later: "LognormalCase") -> float | None:
        if not isinstance(later, LognormalCase) or self.years[-1] + 1 not in later.years[-1:]:
            return None
        # Not 1 for a run-off: the unwinding of a discount is expected, and no loss.
        expected = applicable(self.fit).expected_ratio
        return float(later.history.outcome[-1] / later.history.exposure[-1] - expected)


def lognormal_case(section: LognormalPremium | LognormalReserve, tables: Tables, book: Book | None) -> Case:
    if book is None:
        return LognormalCase(tables[named(section.history)], isinstance(section, LognormalReserve))
    past = rebuild(book)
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
