"""Annex XVII F2 in the pipeline, for a whole segment or by risk group."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.stop_loss.estimator import StopLossEstimate, estimate_stop_loss, factor_of_losses
from uspcal.methods.stop_loss.evidence import INTERVAL_DRAWS, examine_annual_losses, factor_interval
from uspcal.pipeline.methods.case import Case, Examination, Interval, Unprepared, applicable, named
from uspcal.pipeline.methods.treaty import Covered, TreatyCase, covered_groups
from uspcal.preparation.book import Book
from uspcal.reading.sources import Tables
from uspcal.results import AssumptionTest, ClaimsDiagnostics
from uspcal.statistics.streams import Simulation
from uspcal.study.methods import StopLoss
from uspcal.study.preparation import Preparation

_CORRECTED_MISPRINT = Finding(
    "warning",
    "formula_is_our_reading",
    Message(
        "For an unlimited cover, Annex XVII F2 as the PRA Rulebook prints it always gives a factor above 100%. The "
        "calculation corrects this misprint (our reading), so whether the method is applied unaltered is in doubt."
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
    # An annual retention lies near the mean loss, so it is moved less than one for single claims.
    retention_scales = (0.8, 0.9, 1.0, 1.1, 1.25)
    outcome = None  # a single year has no standard deviation

    def examine(self, simulation: Simulation) -> Examination:
        examination = super().examine(simulation)
        rules = ("stop_loss_method", *examination.rules)
        if all(group.cover for group in self.groups):
            return replace(examination, rules=rules)
        findings = (_CORRECTED_MISPRINT, *examination.findings)
        return replace(examination, rules=(*rules, "unlimited_stop_loss"), findings=findings)

    def interval(self, simulation: Simulation) -> Interval:
        low, high = factor_interval(
            [applicable(group.fit) for group in self.groups],
            self.premiums,
            [group.stream(simulation, "interval") for group in self.groups],
        )
        procedure = Message(
            "Generalised pivots: the factor is recomputed for lognormal laws drawn from the exact pivots of the mean "
            "and the variance of the logarithms. It assumes independent lognormal years."
        )
        if len(self.groups) > 1:
            caveat = Message(
                "The risk groups are assumed to be independent, so the interval is too narrow if they have their bad "
                "years together."
            )
            procedure = Message("{procedure} {caveat}", procedure=procedure, caveat=caveat)
        return Interval(low=low, high=high, procedure=procedure, draws=INTERVAL_DRAWS)

    def outcome_in(self, later: "StopLossCase") -> None:
        return None


def stop_loss_case(section: StopLoss, tables: Tables, book: Book | None) -> Case:
    groups = covered_groups(CoveredLosses, section, tables, book)
    if isinstance(groups, NotApplicable):
        return Unprepared(groups)
    return StopLossCase(groups, (*_recognition_doubts(section.share), *_shared_retention(section)))


def _shared_retention(section: StopLoss) -> Iterator[Finding]:
    if len(names := tuple(name for name, group in section.groups.items() if group.retention is None)) > 1:
        message = Message(
            "The retention of {retention:amount} is applied separately to each of the risk groups {names}. A treaty "
            "on their combined annual loss calls for a calibration without risk groups.",
            retention=section.retention,
            names=names,
        )
        yield Finding("warning", "retention_applied_to_each_group", message)


def stop_loss_against_programme(section: StopLoss, preparation: Preparation) -> Iterator[Finding]:
    """The programme's treaty is in loss ratios and the method's in amounts, so only their outlines can be compared."""
    programme = preparation.reinsurance.programme if preparation.reinsurance else ()
    treaty = next((entry.stop_loss for entry in programme if entry.stop_loss), None)
    if treaty is None:
        return
    layers = [group if group.retention else section for group in section.groups.values()] or [section]
    widths = [(layer.cover or np.inf) / named(layer.retention) for layer in layers]
    if not np.allclose(widths, (treaty.cover or np.inf) / treaty.retention, rtol=0.01):
        message = Message(
            "The method's cover and retention are not in the proportion of the stop loss in the reinsurance programme."
        )
        yield Finding("warning", "treaty_differs_from_programme", message)
    if section.share == 1:
        yield from _recognition_doubts(treaty.share)


def _recognition_doubts(share: float) -> Iterator[Finding]:
    if share < 1:
        message = Message(
            "The treaty may not be recognisable under Article 218(2), because only {share:pct1} of it is placed. The "
            "factor takes no account of this: it assumes that the annual loss is paid in full within the layer.",
            share=share,
        )
        yield Finding("warning", "treaty_recognition", message)
