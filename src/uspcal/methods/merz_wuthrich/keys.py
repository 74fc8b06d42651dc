"""The Merz-Wüthrich method's keys in the study."""

from typing import Self

from pydantic import Field, model_validator

from uspcal.study.fields import Share, refusal
from uspcal.study.methods import MethodSection
from uspcal.study.sources import (
    IncurredSource,
    PaidSource,
)

DEFAULT_TAIL_THRESHOLD = 0.05


class MerzWuthrich(MethodSection):
    """Annex XVII D."""

    data_key = "paid"
    years_cut_triangles = True

    paid: PaidSource | None = Field(None, description="Default: the segment's prepared payments.")
    incurred: IncurredSource | None = Field(None, description="For the sensitivity of paid against incurred.")
    tail_threshold: Share = Field(
        DEFAULT_TAIL_THRESHOLD, description="The share of the reserve above which a fitted tail is material."
    )

    @model_validator(mode="after")
    def _incurred_beside_paid(self) -> Self:
        if self.incurred and not self.paid:
            raise refusal("'incurred' goes with 'paid'.", "Add the triangle, or move the key to 'preparation'.")
        return self
