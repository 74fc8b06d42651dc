"""Annex XVII F1 in the pipeline, for a whole segment or by risk group."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import isnan

import numpy as np

from uspcal.calibration.excess_of_loss import combine_groups
from uspcal.data import Claims, Integers
from uspcal.evidence.claims_tests import examine_claims
from uspcal.evidence.intervals_claims import excess_of_loss_interval
from uspcal.evidence.verdicts import judge
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.pipeline.methods.case import Case, Examination, Interval, Probe, Unprepared, applicable, named
from uspcal.pipeline.methods.covered_claims import CoveredClaims, averaged
from uspcal.pipeline.methods.excess_of_loss_probes import excess_of_loss_probes
from uspcal.pipeline.methods.excess_of_loss_treaty import recognition_doubts
from uspcal.pipeline.streams import Simulation
from uspcal.preparation.book import Book
from uspcal.reading.sources import Tables
from uspcal.results import AssumptionTest, RiskGroupResult
from uspcal.study.methods import ExcessOfLoss, RiskGroup

# From here on, validation/coverage.py finds the coverage at 90% or more under a limited cover too.
_CLAIMS_FOR_FULL_COVERAGE = 500


@dataclass(frozen=True)
class ExcessOfLossCase:
    groups: tuple[CoveredClaims, ...]
    doubts: tuple[Finding, ...] = ()

    @property
    def years(self) -> Integers:
        return np.unique(np.concatenate([group.claims.years for group in self.groups]))

    @property
    def credible_years(self) -> int:
        return min(len(np.unique(group.claims.years)) for group in self.groups)

    def between(self, first: int, last: int) -> "ExcessOfLossCase":
        return replace(self, groups=tuple(replace(g, claims=g.claims.between(first, last)) for g in self.groups))

    def estimate(self) -> float | NotApplicable:
        for group in self.groups:
            if isinstance(group.fit, NotApplicable):
                return NotApplicable(group.named(group.fit.reason))
        fits = [applicable(group.fit) for group in self.groups]
        return fits[0].estimate if len(fits) == 1 else combine_groups(fits, [group.premium for group in self.groups])

    def examine(self, simulation: Simulation) -> Examination:
        total_premium = sum(group.premium for group in self.groups)
        tests: list[AssumptionTest] = []
        findings, results = list(self.doubts), []
        for group in self.groups:
            fit, name = applicable(group.fit), group.name or ""
            own_tests, diagnostics = examine_claims(
                group.claims, fit, draws=simulation.draws, rng=simulation.stream("tests", name)
            )
            tests += [replace(test, group=group.name) for test in own_tests]
            findings += [replace(finding, message=group.named(finding.message)) for finding in fit.findings]
            weight = group.premium / total_premium
            results.append(
                RiskGroupResult(name=name, premium=group.premium, weight=weight, details=fit, diagnostics=diagnostics)
            )
        examination = Examination(tests=judge(tests), interval=self.interval(simulation), findings=tuple(findings))
        if self.groups[0].name is None:
            return replace(examination, details=results[0].details, diagnostics=results[0].diagnostics)
        uneven = self.credible_years < len(self.years)
        return replace(examination, groups=tuple(results), rules=("group_credibility",) if uneven else ())

    def interval(self, simulation: Simulation) -> Interval:
        limits = excess_of_loss_interval(
            [applicable(group.fit) for group in self.groups],
            [group.premium for group in self.groups],
            draws=simulation.draws,
            rngs=[simulation.stream("interval", group.name or "") for group in self.groups],
        )
        procedure = Message(
            "The interval spans the factors of the lognormal laws that, in simulation, could have given the claims' "
            "mean and mean square: it allows for chance in the claims, but not for a tail that is other than lognormal "
            "or for claims that change from year to year."
        )
        if any(group.cover and len(group.claims) < _CLAIMS_FOR_FULL_COVERAGE for group in self.groups):
            caveat = Message(
                "With a limited cover and few claims it can cover less than 90%: it held the true factor 83% of the "
                "time in trials with 50 claims, missing on the high side."
            )
            procedure = Message("{procedure} {caveat}", procedure=procedure, caveat=caveat)
        return Interval(low=limits.low, high=limits.high, procedure=procedure, draws=limits.draws)

    def probes(self) -> Iterator[Probe]:
        return excess_of_loss_probes(self.groups, self.years)

    def as_at(self, year: int) -> "ExcessOfLossCase":
        return self.between(0, year)

    @property
    def outcome(self) -> Message:
        return Message("the factor that the treaty would have given on the year's own claims")

    def outcome_in(self, later: "ExcessOfLossCase") -> float | None:
        factor = averaged(later.groups, partial(CoveredClaims.factor_in, year=int(self.years[-1]) + 1))
        return None if isnan(factor) else factor


def excess_of_loss_case(section: ExcessOfLoss, tables: Tables, book: Book | None) -> Case:
    groups = []
    whole_segment: list[tuple[str | None, RiskGroup | None]] = [(None, None)]
    for name, group in sorted(section.groups.items()) if section.groups else whole_segment:
        claims = _ledger_claims(book, name) if book else tables[named((group or section).claims)]
        if isinstance(claims, NotApplicable):
            return Unprepared(claims)
        layer = group if group and group.retention else section
        groups.append(CoveredClaims(claims, named(layer.retention), layer.cover, name, group.premium if group else 1.0))
    return ExcessOfLossCase(tuple(groups), tuple(recognition_doubts(section)))


def _ledger_claims(book: Book, risk_group: str | None) -> Claims | NotApplicable:
    """Claims that stand at nothing at the end of their year of reporting have no size to fit, and are left out."""
    ledger = book.claims
    if ledger is None:
        return NotApplicable(Message("it needs single claims, and the data to be prepared are triangles"))
    if risk_group is not None:
        groups = ledger.risk_groups
        if groups is None or risk_group not in groups.names:
            return NotApplicable(Message("the ledger has no risk group {name}", name=risk_group))
        ledger = ledger.select(groups.codes == groups.names.tolist().index(risk_group))
    claims = ledger.claims()
    if claims is None:
        return ledger.why_no_claims
    return claims.select(claims.amounts != 0)
