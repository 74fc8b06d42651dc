"""A segment's cross-checks side by side."""

from typing import Literal

from uspcal.cross_checks.bayesian.report import Parameter, Posterior, Source, TakenPriors
from uspcal.cross_checks.shared.result import CrossCheck, Detail, Distribution, Stability
from uspcal.findings import Message
from uspcal.results.record import Record

__all__ = [
    "Conclusion",
    "CrossCheck",
    "CrossCheckRow",
    "CrossCheckSummary",
    "Detail",
    "Distribution",
    "Evidence",
    "Parameter",
    "Posterior",
    "RecoveryConclusion",
    "Source",
    "Stability",
    "TakenPriors",
]


class CrossCheckRow(Record):
    """An applicable method, or one of its variants."""

    id: str
    title: Message
    reserve: float
    against_booked: float | None
    standard_error: float | None
    one_year_standard_error: float | None
    one_year_deviation: float | None  # over its own reserve: what a reserve USP estimates
    # One year's capital: as the standard formula takes it, as a lognormal law's 99.5% point, and as simulated.
    three_deviations: float | None
    lognormal_capital: float | None
    simulated_capital: float | None
    gross_reserve: float | None
    gross_one_year_deviation: float | None


class Evidence(Record):
    """The independent estimates of one figure, set against it. The tuples hold the ids of rows."""

    verdict: Literal["corroborated", "partly_corroborated", "not_corroborated", "no_evidence"]
    reference: float | None
    tolerance: float  # as a share of the reference
    agreeing: tuple[str, ...] = ()
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()
    not_independent: tuple[str, ...] = ()
    span: tuple[float, float] | None = None


class Conclusion(Record):
    reserve: Evidence
    deviation: Evidence  # against the parameter that enters the SCR
    statement: tuple[Message, ...]
    basis: tuple[Message, ...]  # what was counted, and what was not
    departures: dict[str, tuple[Message, ...]]  # by row: how far it departs, and on what assumptions
    bayesian: dict[str, tuple[Message, ...]]  # by method


class RecoveryConclusion(Record):
    """Merz-Wüthrich on the triangle net of recoveries, against the methods that model the recoveries apart."""

    verdict: Literal["prudent", "neutral", "not_prudent", "inconclusive", "no_evidence"]
    tolerance: float  # as a share of those methods' figures
    # One-year standard errors, each over its own reserve; None where that is not positive.
    before_recoveries: float | None
    net_triangle: float | None
    braun: float | None
    bootstrap: float | None
    statement: tuple[Message, ...]
    basis: tuple[Message, ...]


class CrossCheckSummary(Record):
    booked_reserve: float | None
    is_booked: bool  # False where the segment's reserve volume stands in for it
    rows: tuple[CrossCheckRow, ...]
    reserve_range: tuple[float, float] | None
    deviation_range: tuple[float, float] | None
    conclusion: Conclusion | None = None  # None in a pack of the first release
    recoveries: RecoveryConclusion | None = None
