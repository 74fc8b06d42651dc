"""Corrections to data that have no ledger."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from uspcal.study.fields import Section, SignedAmount, Text, Year, refusal

_FACTOR_LIMITS = (0.2, 5.0)


def _positive(amount: float) -> float:
    if amount <= 0:
        raise refusal(f"The amount is {amount:,.10g}.", "Write it above 0: 'remove' or 'add' gives the direction.")
    return amount


def _plausible(factor: float) -> float:
    lowest, highest = _FACTOR_LIMITS
    if not lowest < factor < highest or factor == 1:
        cause = f"A factor is between {lowest:g} and {highest:g}, and is not 1. This one is {factor:g}."
        raise refusal(cause, "Write 1.15 for 15% more, and 0.85 for 15% less.")
    return factor


_Amount = Annotated[SignedAmount, AfterValidator(_positive)]


class Adjustment(Section):
    """In the data's own unit, prices and basis: it comes before indexation and reinsurance."""

    accident_year: Year | None = Field(None, description="Alone, the year's cost; with 'calendar_year', one payment.")
    calendar_year: Year | None = Field(None, description="The year's payments. An amount is for earlier accidents.")
    remove: _Amount | None = None
    add: _Amount | None = None
    factor: Annotated[float, AfterValidator(_plausible)] | None = None
    of: Literal["claims", "premiums"] = "claims"
    also_from_reserve_risk: bool = Field(False, description="For an accident year. Annex XVII C and D are silent.")
    because: Text = Field(description="Printed in the adjustment log.")

    @property
    def amount(self) -> float:
        """With its sign; 0 beside a factor."""
        return (self.add or 0.0) - (self.remove or 0.0)

    @property
    def reaches_reserves(self) -> bool:
        return self.calendar_year is not None or self.also_from_reserve_risk

    @model_validator(mode="after")
    def _complete(self) -> Self:
        accident, calendar = self.accident_year, self.calendar_year
        if sum(each is not None for each in (self.remove, self.add, self.factor)) != 1:
            raise refusal("An adjustment makes one change.", "Give one of 'remove', 'add' and 'factor'.")
        if accident is None and calendar is None:
            raise refusal("The adjustment names no year.", "Give 'accident_year', 'calendar_year' or both.")
        if accident and calendar and calendar < accident:
            raise refusal(f"Accidents of {accident} were not paid in {calendar}.", "Check which year is which.")
        if self.of == "premiums" and calendar:
            raise refusal("Premiums are adjusted by the year in which they were earned.", "Give 'accident_year' alone.")
        if self.also_from_reserve_risk and (calendar or self.of == "premiums"):
            cause = "'also_from_reserve_risk' is for the claims of a whole accident year."
            raise refusal(cause, "Remove it: a calendar year's adjustment reaches the reserve data in any case.")
        return self


def _each_once(adjustments: Sequence[Adjustment]) -> Sequence[Adjustment]:
    for (first, one), (second, other) in combinations(enumerate(adjustments, 1), 2):
        years = [(one.accident_year, other.accident_year), (one.calendar_year, other.calendar_year)]
        may_overlap = one.of == other.of and all(a == b or None in (a, b) for a, b in years)
        share_a_year = not {one.accident_year, one.calendar_year}.isdisjoint(
            {other.accident_year, other.calendar_year} - {None}
        )
        is_same_change = (one.amount, one.factor) == (other.amount, other.factor)
        is_same_reason = one.because.casefold().split() == other.because.casefold().split()
        if may_overlap and share_a_year and (is_same_change or is_same_reason):
            alike = "change" if is_same_change else "reason"
            cause = f"Adjustments {first} and {second} share a year and their {alike}, so one loss may count twice."
            raise refusal(cause, "Keep one. If they are two losses, give their sum in one entry.")
    return adjustments


Adjustments = Annotated[tuple[Adjustment, ...], AfterValidator(_each_once)]
