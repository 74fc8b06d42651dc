"""The risk margin, with the standard and with the chosen parameters."""

from uspcal.capital.risk_margin import Margin, ReferenceUndertaking
from uspcal.findings import Message
from uspcal.results.record import Record


class RiskMargin(Record):
    standard: float
    usp: float
    released: float  # standard less usp: what own funds gain, before tax
    cost_of_capital: float
    is_reserve_risk_alone: bool
    with_standard: Margin
    with_usp: Margin
    reference: ReferenceUndertaking
    from_triangles: tuple[str, ...]  # the segments whose run-off the study does not give
    left_out: tuple[str, ...]  # the segments that have reserves and no run-off

    @property
    def title(self) -> Message:
        return Message("Risk margin for reserve risk alone") if self.is_reserve_risk_alone else Message("Risk margin")
