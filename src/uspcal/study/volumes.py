"""A segment's volumes."""

from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator, Field, Tag

from uspcal.law import REGIONS
from uspcal.study.fields import Amount, Section, SignedAmount, enumeration, one_of


class PremiumParts(Section):
    """Net earned premiums, as Article 116(3) splits them. The future ones are expected present values."""

    next_year: Amount = Field(description="To be earned in the next 12 months.")
    last_year: Amount = Field(description="Earned in the last 12 months.")
    future_existing: Amount = Field(0.0, description="To be earned after the next 12 months, on existing contracts.")
    future_new: Amount = Field(
        0.0,
        description="On next year's contracts of a year or less, only what is earned more than 12 months after each "
        "contract's own recognition. About 0 for annual policies.",
    )
    future_multi_year: Amount = Field(
        0.0, description="To be earned after the next 12 months, on next year's longer contracts. Give it in full."
    )
    capped: bool = Field(
        False, description="The board has capped premium at next_year, controls the cap and has told the supervisor."
    )


def _premium_form(premium: Any) -> str:
    return "<parts>" if isinstance(premium, dict | PremiumParts) else "<total>"


RegionKey = Annotated[str, AfterValidator(one_of(REGIONS, "a region of Annex III")), enumeration(REGIONS)]


class Volume(Section):
    premium: Annotated[
        Annotated[Amount, Tag("<total>")] | Annotated[PremiumParts, Tag("<parts>")], Discriminator(_premium_form)
    ] = Field(description="The premium volume measure, or its parts.")
    reserve: SignedAmount = Field(description="The net best estimate of outstanding claims. Below 0 it counts as 0.")
    regions: dict[RegionKey, Amount] = Field({}, description="Premium plus reserve volume, by region of Annex III.")
