"""Credibility applied to an estimate, to its interval and to the full history."""

from dataclasses import dataclass, replace
from typing import Self

from uspcal.findings import Message, NotApplicable
from uspcal.law import Law
from uspcal.methods.case import Interval
from uspcal.methods.credibility import Replaced
from uspcal.results import FullHistory, Uncertainty


@dataclass(frozen=True)
class Blend:
    """From an estimate and a length of history to a USP."""

    replaced: Replaced
    law: Law
    segment: str | None  # None for revision risk

    def credibility(self, years: int) -> float:
        return self.law.credibility(self.segment, years)

    def unrecorded(self) -> Self:
        """With its own record of the law: the dossier lists the credibility that was used, not those tried."""
        return replace(self, law=Law(self.law.date))

    def figures(self, estimate: float | NotApplicable, years: int) -> dict[str, float | Message]:
        """The fields that a result gains: its figures, or the reason why it has none."""
        if isinstance(estimate, NotApplicable):
            return {"reason": estimate.reason}
        credibility = self.credibility(years)
        return {"credibility": credibility, "estimate": estimate, "usp": self.replaced.usp(estimate, credibility)}

    def full_history(self, estimate: float | NotApplicable, years: int, first: int, last: int) -> FullHistory:
        return FullHistory(years=years, first_year=first, last_year=last).model_copy(
            update=self.figures(estimate, years)
        )

    def uncertainty(self, interval: Interval, years: int) -> Uncertainty:
        standard, credibility = self.replaced, self.credibility(years)
        return Uncertainty(
            procedure=interval.procedure,
            draws=interval.draws,
            usp=(standard.usp(interval.low, credibility), standard.usp(interval.high, credibility)),
            sigma=(standard.sigma(interval.low, credibility), standard.sigma(interval.high, credibility)),
            standard_inside=interval.low <= standard.standard <= interval.high,
        )
