"""Annex XVII E on the annuities of one module."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from uspcal.data import Integers
from uspcal.data.annuities import Annuities, Increases
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.case import Case, Examination, Interval, Probe, YearlyAmounts, applicable, estimate_of
from uspcal.methods.record import SourceData
from uspcal.methods.revision.assumptions import assess_increases, diagnose_increases
from uspcal.methods.revision.compound import FINE, ROUGH
from uspcal.methods.revision.doubts import annuity_doubts
from uspcal.methods.revision.estimator import RevisionEstimate, estimate_revision, fit_increases
from uspcal.methods.revision.interval import PROCEDURE, revision_interval
from uspcal.methods.revision.keys import RevisedAnnuities
from uspcal.preparation.book import Book
from uspcal.statistics.streams import Simulation


@dataclass(frozen=True)
class RevisionCase(Case):
    annuities: Annuities
    aimed_error: float = FINE  # of the quantile; a sensitivity makes do with less

    @cached_property
    def _years(self) -> Integers:
        return np.unique(self.annuities.years)

    @property
    def years(self) -> Integers:
        return self._years

    @cached_property
    def increases(self) -> Increases:
        return self.annuities.increases()

    def between(self, first: int, last: int) -> "RevisionCase":
        return replace(self, annuities=self.annuities.between(first, last))

    def starting_in(self, first: int, whole: "RevisionCase") -> "RevisionCase":
        return self if first == self.years[0] else replace(super().starting_in(first, whole), aimed_error=ROUGH)

    @cached_property
    def fit(self) -> RevisionEstimate | NotApplicable:
        return estimate_revision(self.annuities, self.aimed_error)

    def estimate(self) -> float | NotApplicable:
        return estimate_of(self.fit)

    def examine(self, simulation: Simulation) -> Examination:
        fit = applicable(self.fit)
        low, high = revision_interval(self.increases, fit)
        return Examination(
            tests=assess_increases(self.increases, draws=simulation.draws, rng=simulation.stream("tests")),
            interval=Interval(low=low, high=high, procedure=PROCEDURE, draws=None),
            details=fit,
            diagnostics=diagnose_increases(self.increases.sizes, fit),
        )

    def probes(self) -> Iterator[Probe]:
        increases = self.increases
        yield Probe.year_out(
            Message("The increases of each year are left out in turn, with the credibility unchanged."),
            {year: estimate_of(fit_increases(increases.without(year), ROUGH)) for year in increases.years.tolist()},
        )

    def data_findings(self) -> Iterator[Finding]:
        return annuity_doubts(self.annuities)

    def single_amounts(self) -> Iterator[YearlyAmounts]:
        increases = self.increases
        yield YearlyAmounts(increases.years, np.repeat(increases.years, increases.counts), increases.sizes)


def revision_case(section: RevisedAnnuities, tables: SourceData, book: Book | None) -> RevisionCase:
    return RevisionCase(tables[section.annuities])
