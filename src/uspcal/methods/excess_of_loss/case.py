"""Annex XVII F1 on its data, for a whole segment or by risk group."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import isnan

import numpy as np

from uspcal.data import Claims, Floats
from uspcal.findings import Message, NotApplicable
from uspcal.methods.case import Case, Growth, Interval, Unprepared, YearlyAmounts, applicable
from uspcal.methods.excess_of_loss.covered_claims import CoveredClaims
from uspcal.methods.excess_of_loss.future import future_excess_of_loss
from uspcal.methods.excess_of_loss.interval import excess_of_loss_interval
from uspcal.methods.excess_of_loss.keys import ExcessOfLoss
from uspcal.methods.excess_of_loss.recognition import recognition_doubts
from uspcal.methods.record import SourceData
from uspcal.methods.treaty.case import TreatyCase, covered_groups
from uspcal.preparation.book import Book
from uspcal.statistics.streams import Simulation

# From here on, validation/coverage.py finds the coverage at 90% or more under a limited cover too.
_CLAIMS_FOR_FULL_COVERAGE = 500


class ExcessOfLossCase(TreatyCase[CoveredClaims]):
    retention_scales = (0.5, 0.75, 1.0, 1.5, 2.0)

    def interval(self, simulation: Simulation) -> Interval:
        limits = excess_of_loss_interval(
            [applicable(group.fit) for group in self.groups],
            self.premiums,
            draws=simulation.draws,
            rngs=[simulation.stream("interval", group.name or "") for group in self.groups],
        )
        procedure = Message(
            "The interval comes from a simulation of the lognormal distributions that are compatible with the mean "
            "and the mean square of the claims. It allows for sampling error, but not for a tail other than lognormal "
            "or for claims that change from year to year."
        )
        if any(group.cover and len(group.claims) < _CLAIMS_FOR_FULL_COVERAGE for group in self.groups):
            caveat = Message(
                "With a limited cover and few claims its coverage can fall below 90%. In trials with 50 claims it "
                "held the true factor 83% of the time, missing on the high side."
            )
            procedure = procedure.then(caveat)
        return Interval(low=limits.low, high=limits.high, procedure=procedure, draws=limits.draws)

    @property
    def outcome(self) -> Message:
        return Message("the factor that the treaty would have given on the year's own claims")

    def outcome_in(self, later: "ExcessOfLossCase") -> float | None:
        factor = later.averaged(partial(CoveredClaims.factor_in, year=int(self.years[-1]) + 1))
        return None if isnan(factor) else factor

    def future_estimates(self, growth: Growth, draws: int, rng: np.random.Generator) -> Floats:
        factors = [future_excess_of_loss(applicable(group.fit), growth.premium, draws, rng) for group in self.groups]
        return np.asarray(np.average(factors, axis=0, weights=self.premiums))

    def claim_retentions(self) -> Iterator[tuple[Message, float, Claims]]:
        return ((group.named(Message("the retention")), group.retention, group.claims) for group in self.groups)

    def single_amounts(self) -> Iterator[YearlyAmounts]:
        return (YearlyAmounts(np.unique(g.claims.years), g.claims.years, g.claims.amounts) for g in self.groups)


def excess_of_loss_case(section: ExcessOfLoss, tables: SourceData, book: Book | None) -> Case:
    groups = covered_groups(CoveredClaims, section, tables, book)
    if isinstance(groups, NotApplicable):
        return Unprepared(groups)
    if book:  # Claims that stand at nothing at the end of their year of reporting have no size to fit.
        groups = tuple(replace(group, claims=group.claims.select(group.claims.amounts != 0)) for group in groups)
    return ExcessOfLossCase(groups, tuple(recognition_doubts(section)))
