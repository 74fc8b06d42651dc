"""What the pipeline asks of a method."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Protocol, Self, TypeVar

import numpy as np

from uspcal.data import Claims, Floats, History, Integers
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.statistics.classical import ClassicalTables
from uspcal.statistics.overall import overall_p_value
from uspcal.statistics.streams import Simulation
from uspcal.statistics.verdicts import AssumptionTest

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
    def computed(cls, label: Message, estimate: float | NotApplicable, position: float | None = None) -> "Alternative":
        """From a figure that may be NaN where it does not exist."""
        if isinstance(estimate, NotApplicable):
            return cls(label, estimate, position)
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

    @classmethod
    def year_out(cls, description: Message, estimates: Mapping[int, float | NotApplicable]) -> "Probe":
        """From the estimate without each year. The pipeline's judgement of a method looks for this one."""
        return cls(
            id="year_out",
            title=Message("One year left out"),
            description=description,
            axis=Message("Year left out"),
            alternatives=tuple(
                Alternative.computed(Message("Without {year}", year=year), estimate, year)
                for year, estimate in estimates.items()
            ),
        )


@dataclass(frozen=True, kw_only=True)
class Interval:
    """90%, for the estimate."""

    low: float
    high: float
    procedure: Message
    draws: int | None


@dataclass(frozen=True)
class Growth:
    """A segment's volumes in each future year, over today's. All are above 0."""

    premium: Floats
    reserve: Floats


class Estimate(Protocol):
    """A method's own calculation: a frozen dataclass, which goes into results.json as it is."""

    @property
    def estimate(self) -> float: ...


@dataclass(frozen=True, kw_only=True)
class GroupFit:
    """The calculation for one homogeneous risk group."""

    name: str
    premium: float
    weight: float
    details: Estimate
    diagnostics: object


@dataclass(frozen=True)
class YearlyAmounts:
    years: Integers  # distinct, and with any in which there is no amount
    year_of_each: Integers
    amounts: Floats


@dataclass(frozen=True, kw_only=True)
class Examination:
    """The calculation behind an estimate, and the tests of its assumptions."""

    tests: tuple[AssumptionTest, ...]
    overall_p_value: float | None = None  # `Case.examined` adds it
    interval: Interval | None = None
    details: Estimate | None = None
    diagnostics: object = None
    # Made later, by the run's own process, so that no worker spends its time on importing statsmodels.
    classical: Callable[[], ClassicalTables] | None = None
    groups: tuple[GroupFit, ...] = ()
    findings: tuple[Finding, ...] = ()
    rules: tuple[str, ...] = ()  # keys of the law's rules in words that moved the estimate


class Case(ABC):
    """A method together with its data."""

    @property
    @abstractmethod
    def years(self) -> Integers:
        """The distinct years of data, rising."""

    @abstractmethod
    def between(self, first: int, last: int) -> Self: ...

    @abstractmethod
    def estimate(self) -> float | NotApplicable: ...

    @abstractmethod
    def examine(self, simulation: Simulation) -> Examination:
        """Only for a case that has an estimate. It may run in another process, so the case must be picklable."""

    def examined(self, simulation: Simulation) -> Examination:
        """With the tests taken together. Their simulated samples are then let go, as the result may wait its turn."""
        found = self.examine(simulation)
        tests = tuple(replace(test, ranked_samples=None) for test in found.tests)
        return replace(found, tests=tests, overall_p_value=overall_p_value(found.tests))

    @abstractmethod
    def probes(self) -> Iterable[Probe]:
        """The method's own sensitivities. Only for a case that has an estimate."""

    @property
    def credible_years(self) -> int:
        """The length of history that earns credibility."""
        return len(self.years)

    def starting_in(self, first: int, whole: Self) -> Self:
        """For the sensitivity to the length of the history. `whole` has the years that the study leaves out too."""
        return whole.between(first, int(self.years[-1]))

    def as_at(self, year: int) -> Self:
        """The data that were known at the end of `year`."""
        return self.between(0, year)

    @property
    def outcome(self) -> Message | None:
        """What a back-test sets against the parameter; None if a single year cannot test it."""
        return None

    def outcome_in(self, later: Self) -> float | None:
        """That outcome, from the case as it stood one year on. Only for a case that has an estimate."""
        return None

    def future_estimates(self, growth: Growth, draws: int, rng: np.random.Generator) -> Floats | None:
        """(years, draws): the estimate after each further year of simulated data, allowing for today's error.

        NaN where a draw gives none, and None if the method has no such simulation. Only for a case with an estimate.
        """
        return None

    def data_findings(self) -> Iterable[Finding]:
        """What to say of the data even if they give no estimate, or are only being checked."""
        return ()

    def ratio_history(self) -> History | None:
        """The loss or run-off ratios that the method fits, for the checks of plausibility and quality."""
        return None

    def volume_reference(self) -> tuple[Message, float] | None:
        """The amount in the data that the segment's volume should be near, with its name."""
        return None

    def claim_retentions(self) -> Iterable[tuple[Message, float, Claims]]:
        """Each retention on single claims, with its name and the claims whose scale it should share."""
        return ()

    def single_amounts(self) -> Iterable[YearlyAmounts]:
        """By risk group, the amounts that the workbook needs and the results do not hold."""
        return ()


def estimate_of(fit: Estimate | NotApplicable) -> float | NotApplicable:
    return fit if isinstance(fit, NotApplicable) else fit.estimate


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
class Unprepared(Case):
    """The case of a method whose data could not be made."""

    refusal: NotApplicable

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
