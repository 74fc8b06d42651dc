"""What Annex XVII F1 and F2 share: amounts under a layer, for a whole segment or by risk group."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Generic, Protocol, Self, TypeVar

import numpy as np

from uspcal.data import Claims, Integers
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.case import Alternative, Case, Estimate, Examination, GroupFit, Interval, Probe, applicable, named
from uspcal.methods.record import SourceData
from uspcal.methods.treaty.keys import RiskGroup, TreatyMethod
from uspcal.methods.treaty.layer import combine_groups
from uspcal.preparation.book import Book
from uspcal.statistics.streams import Simulation
from uspcal.statistics.verdicts import AssumptionTest, judge

_COVER_SCALES = (0.5, 2.0)


class LayerEstimate(Estimate, Protocol):
    @property
    def findings(self) -> tuple[Finding, ...]: ...


@dataclass(frozen=True)
class Covered(ABC):
    """Claims and the layer that covers them. Without a name they are the whole segment's."""

    claims: Claims
    retention: float
    cover: float | None
    name: str | None = None
    premium: float = 1.0

    @property
    @abstractmethod
    def fit(self) -> LayerEstimate | NotApplicable: ...

    @abstractmethod
    def tested(self, simulation: Simulation) -> tuple[tuple[AssumptionTest, ...], object]: ...

    @abstractmethod
    def factor_without(self, year: int) -> float:
        """NaN if the other years give none."""

    @abstractmethod
    def factor_with(self, retention: float, cover: float | None) -> float: ...

    def named(self, message: Message) -> Message:
        return message if self.name is None else Message("{text} (risk group {name})", text=message, name=self.name)


Group = TypeVar("Group", bound=Covered)


@dataclass(frozen=True)
class TreatyCase(Case, Generic[Group]):
    """The groups' factors, averaged by premium."""

    groups: tuple[Group, ...]
    doubts: tuple[Finding, ...] = ()

    retention_scales: ClassVar[tuple[float, ...]]

    @abstractmethod
    def interval(self, simulation: Simulation) -> Interval: ...

    @property
    def years(self) -> Integers:
        return np.unique(np.concatenate([group.claims.years for group in self.groups]))

    @property
    def credible_years(self) -> int:
        return min(len(np.unique(group.claims.years)) for group in self.groups)

    @property
    def premiums(self) -> list[float]:
        return [group.premium for group in self.groups]

    def between(self, first: int, last: int) -> Self:
        return replace(self, groups=tuple(replace(g, claims=g.claims.between(first, last)) for g in self.groups))

    def averaged(self, factor: Callable[[Group], float]) -> float:
        return float(np.average([factor(group) for group in self.groups], weights=self.premiums))

    def estimate(self) -> float | NotApplicable:
        for group in self.groups:
            if isinstance(group.fit, NotApplicable):
                return NotApplicable(group.named(group.fit.reason))
        return combine_groups([applicable(group.fit) for group in self.groups], self.premiums)

    def examine(self, simulation: Simulation) -> Examination:
        tests: list[AssumptionTest] = []
        findings, results = list(self.doubts), []
        for group in self.groups:
            fit: LayerEstimate = applicable(group.fit)
            own_tests, diagnostics = group.tested(simulation)
            tests += [replace(test, group=group.name) for test in own_tests]
            findings += [replace(finding, message=group.named(finding.message)) for finding in fit.findings]
            name, weight = group.name or "", group.premium / sum(self.premiums)
            results.append(
                GroupFit(name=name, premium=group.premium, weight=weight, details=fit, diagnostics=diagnostics)
            )
        examination = Examination(tests=judge(tests), interval=self.interval(simulation), findings=tuple(findings))
        if self.groups[0].name is None:
            return replace(examination, details=results[0].details, diagnostics=results[0].diagnostics)
        uneven = self.credible_years < len(self.years)
        return replace(examination, groups=tuple(results), rules=("group_credibility",) if uneven else ())

    def probes(self) -> Iterator[Probe]:
        yield Probe.year_out(
            Message("Each reporting year's claims are left out in turn, with the credibility unchanged."),
            {year: self._without(year) for year in self.years.tolist()},
        )
        yield Probe(
            id="retention_and_layers",
            title=Message("Retention and layers"),
            description=Message("The retention is scaled, then the cover, on the same claims."),
            alternatives=tuple(self._other_layers()),
        )

    def _without(self, year: int) -> float:
        return self.averaged(lambda group: group.factor_without(year))

    def _other_layers(self) -> Iterator[Alternative]:
        def scaled(retention: float, cover: float | None) -> float:
            return self.averaged(
                lambda g: g.factor_with(retention * g.retention, cover and g.cover and cover * g.cover)
            )

        for scale in self.retention_scales:
            yield Alternative.computed(Message("Retention at {scale:pct0}", scale=scale), scaled(scale, 1))
        if any(group.cover for group in self.groups):
            for scale in _COVER_SCALES:
                yield Alternative.computed(Message("Cover at {scale:pct0}", scale=scale), scaled(1, scale))
            yield Alternative.computed(Message("Unlimited cover"), scaled(1, None))


def covered_groups(
    kind: type[Group], section: TreatyMethod, tables: SourceData, book: Book | None
) -> tuple[Group, ...] | NotApplicable:
    groups = []
    whole_segment: list[tuple[str | None, RiskGroup | None]] = [(None, None)]
    for name, group in sorted(section.groups.items()) if section.groups else whole_segment:
        claims = _ledger_claims(book, name) if book else tables[named(getattr(group or section, section.data_key))]
        if isinstance(claims, NotApplicable):
            return claims
        layer = group if group and group.retention else section
        groups.append(kind(claims, named(layer.retention), layer.cover, name, group.premium if group else 1.0))
    return tuple(groups)


def _ledger_claims(book: Book, risk_group: str | None) -> Claims | NotApplicable:
    ledger = book.claims
    if ledger is None:
        return NotApplicable(Message("it needs single claims, and the data to be prepared are triangles"))
    if risk_group is not None:
        groups = ledger.risk_groups
        if groups is None or risk_group not in groups.names:
            return NotApplicable(Message("the ledger has no risk group {name}", name=risk_group))
        ledger = ledger.select(groups.codes == groups.names.tolist().index(risk_group))
    claims = ledger.claims()
    return ledger.why_no_claims if claims is None else claims
