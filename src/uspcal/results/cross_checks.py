"""A segment's cross-checks side by side."""

from uspcal.cross_checks.bayesian.report import Parameter, Posterior, Source, TakenPriors
from uspcal.cross_checks.shared.result import CrossCheck, Detail, Distribution
from uspcal.findings import Message
from uspcal.results.record import Record

__all__ = [
    "CrossCheck",
    "CrossCheckRow",
    "CrossCheckSummary",
    "Detail",
    "Distribution",
    "Parameter",
    "Posterior",
    "Source",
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


class CrossCheckSummary(Record):
    booked_reserve: float | None
    is_booked: bool  # False where the segment's reserve volume stands in for it
    rows: tuple[CrossCheckRow, ...]
    reserve_range: tuple[float, float] | None
    deviation_range: tuple[float, float] | None
