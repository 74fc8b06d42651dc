"""What the pipeline asks of a method."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Protocol, Self, TypeVar

import numpy as np

from uspcal.data import Integers
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.results import AssumptionTest, Details, Diagnostics, RiskGroupResult
from uspcal.statistics.streams import Simulation

Fit = TypeVar("Fit")

# What a method wants of prepared data. "claims" is the list of claims that a non-proportional treaty would see.
Purpose = Literal["gross_premium", "net_premium", "runoff", "triangle", "claims"]


@dataclass(frozen=True)
class Alternative:
    """The estimate with one thing changed."""

    label: Message
    estimate: float | NotApplicable
    position: float | None = None  # on the probe's axis
    years: int | None = None  # that earn credibility, if they are not the method's own

    @classmethod
    def of(cls, label: Message, case: "Case", position: float | None = None) -> "Alternative":
        return cls(label, case.estimate(), position, case.credible_years)

    @classmethod
    def computed(cls, label: Message, estimate: float, position: float | None = None) -> "Alternative":
        """From a figure that is NaN where it does not exist."""
        undefined = NotApplicable(Message("the data that remain give no estimate"))
        return cls(label, undefined if np.isnan(estimate) else float(estimate), position)


@dataclass(frozen=True, kw_only=True)
class Probe:
    """One sensitivity, before credibility."""

    id: str
    title: Message
    description: Message
    axis: Message | None = None
    alternatives: tuple[Alternative, ...] = ()
    reason: Message | None = None  # completes "not shown, because ..."


@dataclass(frozen=True, kw_only=True)
class Interval:
    """90%, for the estimate."""

    low: float
    high: float
    procedure: Message
    draws: int | None


@dataclass(frozen=True, kw_only=True)
class Examination:
    """The calculation behind an estimate, and the tests of its assumptions."""

    tests: tuple[AssumptionTest, ...]
    interval: Interval | None = None
    details: Details | None = None
    diagnostics: Diagnostics | None = None
    groups: tuple[RiskGroupResult, ...] = ()
    findings: tuple[Finding, ...] = ()
    rules: tuple[str, ...] = ()  # keys of the law's rules in words that moved the estimate


class Case(Protocol):
    """A method together with its data."""

    @property
    def years(self) -> Integers:
        """The distinct years of data, rising."""

    @property
    def credible_years(self) -> int:
        """The length of history that earns credibility."""

    def between(self, first: int, last: int) -> Self: ...

    def estimate(self) -> float | NotApplicable: ...

    def examine(self, simulation: Simulation) -> Examination:
        """Only for a case that has an estimate."""

    def probes(self) -> Iterable[Probe]:
        """The method's own sensitivities. Only for a case that has an estimate."""

    def as_at(self, year: int) -> Self:
        """The data that were known at the end of `year`."""

    @property
    def outcome(self) -> Message | None:
        """What a back-test sets against the parameter; None if a single year cannot test it."""

    def outcome_in(self, later: Self) -> float | None:
        """That outcome, from the case as it stood one year on. Only for a case that has an estimate."""


def named(source: Fit | None) -> Fit:
    """The table of a method that takes no prepared data: the study's checks make sure that it names one."""
    if source is None:
        raise ValueError("the method has no data")
    return source


def applicable(fit: Fit | NotApplicable) -> Fit:
    if isinstance(fit, NotApplicable):
        raise ValueError(str(fit))
    return fit


@dataclass(frozen=True)
class Unprepared:
    """The case of a method whose data could not be made."""

    refusal: NotApplicable
    credible_years: int = 0
    outcome: None = None

    @property
    def years(self) -> Integers:
        return np.array([], dtype=np.int64)

    def between(self, first: int, last: int) -> "Unprepared":
        return self

    def estimate(self) -> NotApplicable:
        return self.refusal

    def examine(self, simulation: Simulation) -> Examination:
        raise ValueError(str(self.refusal))

    def probes(self) -> Iterable[Probe]:
        return ()

    def as_at(self, year: int) -> "Unprepared":
        return self

    def outcome_in(self, later: "Unprepared") -> None:
        return None
