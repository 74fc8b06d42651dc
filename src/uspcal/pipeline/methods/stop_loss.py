"""Annex XVII F2 in the pipeline."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from uspcal.calibration.stop_loss import StopLossEstimate, estimate_stop_loss, factor_of_losses
from uspcal.data import Claims, Integers
from uspcal.evidence.stop_loss import INTERVAL_DRAWS, examine_annual_losses, factor_interval
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.pipeline.methods.case import Alternative, Case, Examination, Interval, Probe, Unprepared, applicable, named
from uspcal.pipeline.streams import Simulation
from uspcal.preparation.book import Book
from uspcal.reading.sources import Tables
from uspcal.study.methods import StopLoss
from uspcal.study.preparation import Preparation

# An annual retention lies near the mean loss, so it is moved less than one for single claims.
_RETENTION_SCALES = (0.8, 0.9, 1.0, 1.1, 1.25)
_COVER_SCALES = (0.5, 2.0)

_UNCHECKED_FORMULA = Finding(
    "warning",
    "formula_is_our_reading",
    Message(
        "The formula is uspcal's reading of Annex XVII F2, and has not been checked against the printed text. Compare "
        "it with the Official Journal (Delegated Regulation (EU) 2019/981) before relying on the factor."
    ),
)


@dataclass(frozen=True)
class StopLossCase:
    amounts: Claims  # those of one year add up to its aggregate loss
    retention: float
    cover: float | None
    doubts: tuple[Finding, ...] = ()
    outcome: None = None  # a single year has no standard deviation

    @cached_property
    def years(self) -> Integers:
        return np.unique(self.amounts.years)

    @property
    def credible_years(self) -> int:
        return len(self.years)

    def between(self, first: int, last: int) -> "StopLossCase":
        return replace(self, amounts=self.amounts.between(first, last))

    @cached_property
    def fit(self) -> StopLossEstimate | NotApplicable:
        return estimate_stop_loss(self.amounts, self.retention, self.cover)

    def estimate(self) -> float | NotApplicable:
        return self.fit if isinstance(self.fit, NotApplicable) else self.fit.estimate

    def examine(self, simulation: Simulation) -> Examination:
        fit = applicable(self.fit)
        tests, diagnostics = examine_annual_losses(fit, draws=simulation.draws, rng=simulation.stream("tests"))
        low, high = factor_interval(fit, simulation.stream("interval"))
        procedure = Message(
            "Generalised pivots: the factor is recomputed for lognormal laws drawn from the exact pivots of the mean "
            "and the variance of the logarithms. It assumes independent lognormal years."
        )
        return Examination(
            tests=tests,
            interval=Interval(low=low, high=high, procedure=procedure, draws=INTERVAL_DRAWS),
            details=fit,
            diagnostics=diagnostics,
            findings=(_UNCHECKED_FORMULA, *self.doubts, *fit.findings),
            rules=("stop_loss_method",),
        )

    def probes(self) -> Iterator[Probe]:
        losses = np.array(applicable(self.fit).losses)

        def under(label: Message, retention: float, cover: float | None) -> Alternative:
            return Alternative.computed(label, factor_of_losses(losses, retention, cover))

        yield Probe(
            id="year_out",
            title=Message("One year left out"),
            description=Message("Each year's loss is left out in turn. The credibility stays as it is."),
            axis=Message("Year left out"),
            alternatives=tuple(
                Alternative.computed(
                    Message("Without {year}", year=year),
                    factor_of_losses(losses[self.years != year], self.retention, self.cover),
                    year,
                )
                for year in self.years.tolist()
            ),
        )
        layers = [
            under(Message("Retention at {scale:pct0}", scale=scale), scale * self.retention, self.cover)
            for scale in _RETENTION_SCALES
        ]
        if self.cover is not None:
            layers += [
                under(Message("Cover at {scale:pct0}", scale=scale), self.retention, scale * self.cover)
                for scale in _COVER_SCALES
            ]
            layers.append(under(Message("Unlimited cover"), self.retention, None))
        yield Probe(
            id="retention_and_layers",
            title=Message("Retention and layers"),
            description=Message("The retention is scaled, then the cover, on the same annual losses."),
            alternatives=tuple(layers),
        )

    def as_at(self, year: int) -> "StopLossCase":
        return self.between(0, year)

    def outcome_in(self, later: "StopLossCase") -> None:
        return None


def stop_loss_case(section: StopLoss, tables: Tables, book: Book | None) -> Case:
    if book is None:
        amounts = tables[named(section.losses)]
    elif book.claims is None:
        return Unprepared(NotApplicable(Message("it needs a ledger, and the data to be prepared are triangles")))
    elif (claims := book.claims.claims()) is None:
        return Unprepared(book.claims.why_no_claims)
    else:
        amounts = claims
    return StopLossCase(amounts, section.retention, section.cover, tuple(_recognition_doubts(section.share)))


def stop_loss_against_programme(section: StopLoss, preparation: Preparation) -> Iterator[Finding]:
    """The programme's treaty is in loss ratios and the method's in amounts, so only their outlines can be compared."""
    programme = preparation.reinsurance.programme if preparation.reinsurance else ()
    treaty = next((entry.stop_loss for entry in programme if entry.stop_loss), None)
    if treaty is None:
        return
    width, programme_width = (section.cover or np.inf) / section.retention, (treaty.cover or np.inf) / treaty.retention
    if not np.isclose(width, programme_width, rtol=0.01):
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
