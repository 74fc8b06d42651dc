"""How a segment's data were prepared."""

from uspcal.findings import Message
from uspcal.preparation.book import Totals
from uspcal.preparation.thresholds import ThresholdPlots
from uspcal.quality.outcome import QualityCheck
from uspcal.results.record import Record

__all__ = ["Adjustment", "Cession", "PreparedData", "QualityCheck", "ThresholdPlots", "Totals", "TriangleCells"]


class Adjustment(Record):
    """A line of the adjustment log. A step reads the same for each method, but its figures are the method's own."""

    step: str  # "data", or a key of the study's `preparation`
    title: Message
    description: Message
    because: str | None
    before: Totals | None  # None on the first line, which is the data as read
    after: Totals
    # The estimate if the preparation stopped here, and its change from the line before; None if not applicable.
    estimate: float | None
    effect: float | None
    of_segment: bool = False  # whether the log starts from the segment's data, and not from the method's own


class TriangleCells(Record):
    name: str
    title: Message
    origins: tuple[int, ...]
    cells: tuple[tuple[float | None, ...], ...]  # cumulative, or booked balances; None is the future or unknown


class Cession(Record):
    """An accident year before reinsurance and what it cedes, to date. The rest is net."""

    year: int
    gross_premium: float | None
    ceded_premium: float | None
    gross_paid: float
    ceded_paid: float
    gross_incurred: float | None
    ceded_incurred: float | None


class PreparedData(Record):
    """What the segment's methods share."""

    triangles: tuple[TriangleCells, ...]  # before any step; from a ledger: paid, incurred, recoveries and counts
    thresholds: ThresholdPlots | None  # where the study picks claims by size
    catastrophe_threshold: float | None
    large_claim_threshold: float | None
    cessions: tuple[Cession, ...] = ()  # after indexation, and before any other step
