"""The lognormal methods' keys in the study."""

from typing import Self

from pydantic import model_validator

from uspcal.study.fields import refusal
from uspcal.study.methods import MethodSection
from uspcal.study.preparation import Preparation, Rebuilding
from uspcal.study.sources import (
    IncurredSource,
    PaidSource,
    PremiumHistorySource,
    PremiumsSource,
    RunoffHistorySource,
)

_REBUILDING_KEYS = ("paid", "incurred", "premiums", "rebuilding")


class Lognormal(MethodSection):
    """Takes `history`, or rebuilds it from `paid`; with neither, it takes the segment's prepared data.

    With both, `history` is calibrated and the rebuilt one is a sensitivity.
    """

    data_key = "history"

    paid: PaidSource | None = None
    incurred: IncurredSource | None = None
    rebuilding: Rebuilding | None = None

    @property
    def own_preparation(self) -> Preparation | None:
        if self.paid is None:
            return None
        # Given here, a triangle is taken to be on the basis that the method needs.
        keys = {key: value for key, value in self if key in _REBUILDING_KEYS and value is not None}
        return Preparation(basis="unreinsured", **keys)

    @model_validator(mode="after")
    def _one_kind_of_data(self) -> Self:
        given = {key for key, value in self if value is not None}
        for key in _REBUILDING_KEYS:
            if key in given and "paid" not in given:
                raise refusal(f"'{key}' goes with 'paid'.", "Add the triangle, or move the key to 'preparation'.")
        if "paid" in given and "premiums" in type(self).model_fields and "premiums" not in given:
            raise refusal("A premium history cannot be rebuilt from 'paid' alone.", "Add 'premiums'.")
        if self.rebuilding and self.rebuilding.triangle == "incurred" and not self.incurred:
            raise refusal("The incurred triangle is to be projected, and there is none.", "Add 'incurred'.")
        return self


class LognormalPremium(Lognormal):
    """Annex XVII B."""

    history: PremiumHistorySource | None = None
    premiums: PremiumsSource | None = None


class LognormalReserve(Lognormal):
    """Annex XVII C."""

    history: RunoffHistorySource | None = None
