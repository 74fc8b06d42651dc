"""Annex XVII D on a segment's data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from uspcal.data import Floats, Integers, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.case import Case, Examination, Growth, Interval, Probe, applicable, estimate_of, named
from uspcal.methods.merz_wuthrich.assumptions import examine_triangle
from uspcal.methods.merz_wuthrich.classical import triangle_tables
from uspcal.methods.merz_wuthrich.estimator import MerzWuthrichEstimate, estimate_merz_wuthrich
from uspcal.methods.merz_wuthrich.future import future_merz_wuthrich
from uspcal.methods.merz_wuthrich.interval import merz_wuthrich_interval
from uspcal.methods.merz_wuthrich.keys import MerzWuthrich
from uspcal.methods.merz_wuthrich.sensitivities import merz_wuthrich_probes
from uspcal.methods.record import SourceData
from uspcal.preparation.book import Book
from uspcal.reserving.chain_ladder import chain_ladder
from uspcal.statistics.streams import Simulation

# From here on, validation/coverage.py finds the interval's coverage near 90%.
_YEARS_FOR_FULL_COVERAGE = 15
# One tail of the interval.
_NOTABLE_SHARE_LEFT_OUT = 0.05
_NO_INTERVAL = Finding(
    "warning",
    "no_interval",
    Message("The estimate has no interval, because too few simulated triangles have both a reserve and any scatter."),
)


@dataclass(frozen=True)
class MerzWuthrichCase(Case):
    paid: Triangle
    tail_threshold: float
    incurred: Triangle | None = None  # for a sensitivity alone

    @property
    def years(self) -> Integers:
        return self.paid.origins

    def between(self, first: int, last: int) -> "MerzWuthrichCase":
        return replace(
            self, paid=self.paid.between(first, last), incurred=self.incurred and self.incurred.between(first, last)
        )

    @cached_property
    def _known(self) -> Triangle:
        """Without the years and columns that the closing has not reached."""
        return self.paid.as_at(self.paid.closing_year)

    @cached_property
    def fit(self) -> MerzWuthrichEstimate | NotApplicable:
        return estimate_merz_wuthrich(self.paid)

    def estimate(self) -> float | NotApplicable:
        return estimate_of(self.fit)

    def examine(self, simulation: Simulation) -> Examination:
        fit = applicable(self.fit)
        tests, diagnostics = examine_triangle(
            self.paid, fit, draws=simulation.draws, rng=simulation.stream("tests"), tail_threshold=self.tail_threshold
        )
        rules = {"closed_years": fit.direct_last_variance is not None, "zero_last_variance": not fit.steps[-3].variance}
        interval = self.interval(simulation)
        return Examination(
            tests=tests,
            interval=interval,
            details=fit,
            diagnostics=diagnostics,
            classical=partial(triangle_tables, diagnostics),
            findings=fit.findings + diagnostics.findings + (() if interval else (_NO_INTERVAL,)),
            rules=tuple(rule for rule, applies in rules.items() if applies),
        )

    def interval(self, simulation: Simulation) -> Interval | None:
        cells, estimate = self._known.values, applicable(self.fit).estimate
        limits = merz_wuthrich_interval(cells, estimate, draws=simulation.draws, rng=simulation.stream("interval"))
        if limits is None:
            return None
        procedure = _procedure(self.credible_years, limits.left_out / (limits.left_out + limits.draws))
        return Interval(low=limits.low, high=limits.high, procedure=procedure, draws=limits.draws)

    def probes(self) -> Iterator[Probe]:
        return merz_wuthrich_probes(self._known, self.incurred, applicable(self.fit))

    def as_at(self, year: int) -> "MerzWuthrichCase":
        return MerzWuthrichCase(self.paid.as_at(year), self.tail_threshold)

    @property
    def outcome(self) -> Message:
        return Message("the next year's rise in the chain-ladder ultimates, as a share of the opening reserve")

    def outcome_in(self, later: "MerzWuthrichCase") -> float | None:
        fit, (origins, developments) = applicable(self.fit), self.paid.values.shape
        # The method has no tail, so a development year that the closing had not seen is no part of its risk.
        cells = later.paid.values[:, :developments]
        if len(cells) != origins + 1:
            return None
        return float(chain_ladder(cells).ultimates[:origins].sum() - fit.ultimate) / fit.reserve

    def future_estimates(self, growth: Growth, draws: int, rng: np.random.Generator) -> Floats:
        cells = self._known.values
        return future_merz_wuthrich(cells, applicable(self.fit).estimate, growth.premium, draws, rng)

    def volume_reference(self) -> tuple[Message, float] | None:
        return None if isinstance(self.fit, NotApplicable) else (Message("the chain-ladder reserve"), self.fit.reserve)


def _procedure(years: int, share_left_out: float) -> Message:
    procedure = Message(
        "The interval comes from a parametric bootstrap of Mack's model with gamma payments. It allows for sampling "
        "error in the factors and variances, but not for a tail, calendar-year effects or a change in the business."
    )
    if share_left_out > _NOTABLE_SHARE_LEFT_OUT:
        caveat = Message(
            "It leaves out the {share:pct0} of simulated triangles that have no reserve or no scatter, so it may cover "
            "much less than 90% and the true figure may be far higher.",
            share=share_left_out,
        )
    elif years < _YEARS_FOR_FULL_COVERAGE:
        caveat = Message(
            "With fewer than 15 accident years its coverage can fall well below 90%. In trials with volatile payments "
            "it held the true figure 79% of the time with five years and 83% with ten, mostly missing on the low side."
        )
    else:
        return procedure
    return procedure.then(caveat)


def merz_wuthrich_case(section: MerzWuthrich, tables: SourceData, book: Book | None) -> Case:
    if book:
        return MerzWuthrichCase(book.paid, section.tail_threshold, book.incurred)
    incurred = tables[section.incurred] if section.incurred else None
    return MerzWuthrichCase(tables[named(section.paid)], section.tail_threshold, incurred)
