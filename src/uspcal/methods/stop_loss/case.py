"""Annex XVII F2 on its data, for a whole segment or by risk group."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from uspcal.data import Floats
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.case import Case, Examination, Growth, Interval, Unprepared, applicable
from uspcal.methods.record import SourceData
from uspcal.methods.stop_loss.assumptions import examine_annual_losses
from uspcal.methods.stop_loss.estimator import StopLossEstimate, estimate_stop_loss, factor_of_losses
from uspcal.methods.stop_loss.future import future_stop_loss
from uspcal.methods.stop_loss.interval import INTERVAL_DRAWS, stop_loss_interval
from uspcal.methods.stop_loss.keys import StopLoss
from uspcal.methods.stop_loss.recognition import recognition_doubts
from uspcal.methods.treaty.case import Covered, TreatyCase, covered_groups
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics
from uspcal.preparation.book import Book
from uspcal.statistics.streams import Simulation
from uspcal.statistics.verdicts import AssumptionTest

_CORRECTED_MISPRINT = Finding(
    "warning",
    "formula_is_our_reading",
    Message(
        "It is in doubt whether the method is applied unaltered, because the undertaking corrects what it reads as a "
        "misprint in the formula of Annex XVII F2, which for an unlimited cover always gives a factor "
        "above 100%."
    ),
)


class CoveredLosses(Covered):
    """The claims of one year add up to its aggregate loss, to which the layer applies."""

    @cached_property
    def fit(self) -> StopLossEstimate | NotApplicable:
        return estimate_stop_loss(self.claims, self.retention, self.cover)

    def stream(self, simulation: Simulation, purpose: str) -> np.random.Generator:
        return simulation.stream(purpose, self.name) if self.name else simulation.stream(purpose)

    def tested(self, simulation: Simulation) -> tuple[tuple[AssumptionTest, ...], ClaimsDiagnostics]:
        return examine_annual_losses(applicable(self.fit), draws=simulation.draws, rng=self.stream(simulation, "tests"))

    def factor_without(self, year: int) -> float:
        fit = applicable(self.fit)
        return factor_of_losses(np.array(fit.losses)[np.array(fit.years) != year], self.retention, self.cover)

    def factor_with(self, retention: float, cover: float | None) -> float:
        return factor_of_losses(np.array(applicable(self.fit).losses), retention, cover)


class StopLossCase(TreatyCase[CoveredLosses]):
    """It has no back-test: a single year has no standard deviation."""

    # An annual retention lies near the mean loss, so it is moved less than one for single claims.
    retention_scales = (0.8, 0.9, 1.0, 1.1, 1.25)

    def examine(self, simulation: Simulation) -> Examination:
        examination = super().examine(simulation)
        rules = ("stop_loss_method", *examination.rules)
        if all(group.cover for group in self.groups):
            return replace(examination, rules=rules)
        findings = (_CORRECTED_MISPRINT, *examination.findings)
        return replace(examination, rules=(*rules, "unlimited_stop_loss"), findings=findings)

    def interval(self, simulation: Simulation) -> Interval:
        low, high = stop_loss_interval(
            [applicable(group.fit) for group in self.groups],
            self.premiums,
            [group.stream(simulation, "interval") for group in self.groups],
        )
        procedure = Message(
            "The interval comes from generalised pivots for the mean and the variance of the logarithms. It assumes "
            "independent lognormal years."
        )
        if len(self.groups) > 1:
            caveat = Message(
                "The risk groups are assumed to be independent, so the interval is too narrow if they have their bad "
                "years together."
            )
            procedure = procedure.then(caveat)
        return Interval(low=low, high=high, procedure=procedure, draws=INTERVAL_DRAWS)

    def future_estimates(self, growth: Growth, draws: int, rng: np.random.Generator) -> Floats:
        factors = [future_stop_loss(applicable(group.fit), len(growth.premium), draws, rng) for group in self.groups]
        return np.asarray(np.average(factors, axis=0, weights=self.premiums))


def stop_loss_case(section: StopLoss, tables: SourceData, book: Book | None) -> Case:
    groups = covered_groups(CoveredLosses, section, tables, book)
    if isinstance(groups, NotApplicable):
        return Unprepared(groups)
    return StopLossCase(groups, (*recognition_doubts(section.share), *_shared_retention(section)))


def _shared_retention(section: StopLoss) -> Iterator[Finding]:
    if len(names := tuple(name for name, group in section.groups.items() if group.retention is None)) > 1:
        message = Message(
            "The retention of {retention:amount} is applied separately to each of the risk groups {names}, which "
            "would be wrong for a treaty on their combined annual loss.",
            retention=section.retention,
            names=names,
        )
        yield Finding("warning", "retention_applied_to_each_group", message)
