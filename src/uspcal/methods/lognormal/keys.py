"""The lognormal methods' keys in the study."""

from typing import Self

from pydantic import model_validator

from uspcal.study.adjustments import Adjustments
from uspcal.study.fields import refusal
from uspcal.study.methods import MethodSection
from uspcal.study.preparation import Booked, Expenses, Indexation, Preparation, Rebuilding, Reinsurance
from uspcal.study.sources import (
    IncurredSource,
    PaidSource,
    PremiumHistorySource,
    PremiumsSource,
    RunoffHistorySource,
)

_REBUILDING_KEYS = ("paid", "incurred", "premiums", "best_estimate", "case_reserve", "rebuilding")
_STEPS = ("adjustments", "indexation", "reinsurance", "expenses")


class Lognormal(Booked, MethodSection):
    """Takes `history`, or rebuilds it from `paid`; with neither, it takes the segment's prepared data.

    With both, `history` is calibrated and the rebuilt one is a sensitivity. The steps named here act on both.
    """

    data_key = "history"

    paid: PaidSource | None = None
    incurred: IncurredSource | None = None
    rebuilding: Rebuilding | None = None
    adjustments: Adjustments = ()
    indexation: Indexation | None = None
    reinsurance: Reinsurance | None = None
    expenses: Expenses | None = None

    @property
    def own_preparation(self) -> Preparation | None:
        if self.paid is None:
            return None
        # Given here, a triangle is taken to be on the basis that the method needs.
        keys = {key: value for key, value in self if key in _REBUILDING_KEYS + _STEPS and value is not None}
        return Preparation(basis="gross" if self.reinsurance else "unreinsured", **keys)

    @model_validator(mode="after")
    def _one_kind_of_data(self) -> Self:
        given = {key for key, value in self if value is not None}
        for key in _REBUILDING_KEYS:
            if key in given and "paid" not in given:
                raise refusal(f"'{key}' goes with 'paid'.", "Add the triangle, or move the key to 'preparation'.")
        if self.balances and self.has_booked_history:
            raise refusal("'history' and booked balances would each give the history.", "Keep one of them.")
        if "paid" in given and "premiums" in type(self).model_fields and "premiums" not in given:
            raise refusal("A premium history cannot be rebuilt from 'paid' alone.", "Add 'premiums'.")
        if self.rebuilding and self.rebuilding.triangle == "incurred" and not self.incurred:
            raise refusal("The incurred triangle is to be projected, and there is none.", "Add 'incurred'.")
        return self

    @model_validator(mode="after")
    def _steps_have_a_meaning(self) -> Self:
        for key in _STEPS:
            if getattr(self, key) and not (self.has_booked_history or self.paid):
                raise refusal(
                    f"Here '{key}' acts on the method's own data, and it has none.", "Move it to 'preparation'."
                )
        if self.reinsurance and not self.reinsurance.ratios:
            raise refusal("Treaties act on single claims.", "Give 'ratios', or a 'preparation' with a ledger.")
        if "premiums" not in type(self).model_fields and not all(each.reaches_reserves for each in self.adjustments):
            cause = "An adjustment by accident year alone is for premium risk, so it would do nothing here."
            raise refusal(cause, "Give its 'calendar_year'; or, with 'paid', add 'also_from_reserve_risk: true'.")
        if not self.has_booked_history:
            return self
        remedy = "Remove the key, or give 'paid' and 'best_estimate' under 'preparation' in place of the history."
        if self.expenses and (self.expenses.amounts or self.expenses.provisions_rate is not None):
            raise refusal("A history does not part payments from provisions, so it takes one 'rate' alone.", remedy)
        if self.indexation and self.indexation.future is not None:
            raise refusal("'future' serves discounting, and a history has no pattern of payments.", remedy)
        if "premiums" not in type(self).model_fields:
            if self.reinsurance:
                raise refusal("Ratios go by accident year, and a run-off history mixes accident years.", remedy)
            if self.indexation and self.indexation.premiums is not None:
                raise refusal("A run-off history has no premiums to index.", "Keep 'claims' alone.")
        return self


class LognormalPremium(Lognormal):
    """Annex XVII B."""

    history: PremiumHistorySource | None = None
    premiums: PremiumsSource | None = None


class LognormalReserve(Lognormal):
    """Annex XVII C."""

    history: RunoffHistorySource | None = None
