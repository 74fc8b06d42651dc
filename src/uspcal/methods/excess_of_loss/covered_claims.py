"""One risk group's claims under an excess-of-loss layer."""

from functools import cached_property
from math import nan

import numpy as np

from uspcal.findings import NotApplicable
from uspcal.methods.case import applicable
from uspcal.methods.excess_of_loss.assumptions import examine_claims
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate, estimate_excess_of_loss, excess_of_loss_factor
from uspcal.methods.treaty.case import Covered
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics
from uspcal.statistics.streams import Simulation
from uspcal.statistics.verdicts import AssumptionTest


class CoveredClaims(Covered):
    @cached_property
    def fit(self) -> ExcessOfLossEstimate | NotApplicable:
        return estimate_excess_of_loss(self.claims, self.retention, self.cover)

    def tested(self, simulation: Simulation) -> tuple[tuple[AssumptionTest, ...], ClaimsDiagnostics]:
        rng = simulation.stream("tests", self.name or "")
        return examine_claims(self.claims, applicable(self.fit), draws=simulation.draws, rng=rng)

    def factor_without(self, year: int) -> float:
        rest = self.claims.amounts[self.claims.years != year]
        mean, mean_square = rest.mean(), np.mean(rest**2)
        if mean_square <= mean**2 * (1 + 1e-12):
            return nan
        return float(excess_of_loss_factor(mean, mean_square, self.retention, self.cover))

    def factor_with(self, retention: float, cover: float | None) -> float:
        fit = applicable(self.fit)
        return float(excess_of_loss_factor(fit.mu, fit.omega, retention, cover))

    def factor_in(self, year: int) -> float:
        """What the treaty would have done to that year's claims; NaN if there were none."""
        gross = self.claims.amounts[self.claims.years == year]
        net = gross - (gross - self.retention).clip(0, self.cover)
        return float(np.sqrt((net**2).sum() / (gross**2).sum())) if gross.any() else nan
