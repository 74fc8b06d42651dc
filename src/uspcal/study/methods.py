"""The methods that a study lists for a segment's two parameters."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from uspcal.study.fields import Amount, PositiveAmount, Section, Share, Text, YearRange, refusal
from uspcal.study.preparation import Preparation, Rebuilding
from uspcal.study.sources import (
    ClaimsSource,
    IncurredSource,
    PaidSource,
    PremiumHistorySource,
    PremiumsSource,
    RunoffHistorySource,
    Source,
)

STANDARD = "standard"
DEFAULT_TAIL_THRESHOLD = 0.05
_REBUILDING_KEYS = ("paid", "incurred", "premiums", "rebuilding")


class MethodSection(Section):
    years: YearRange | None = Field(None, description="The first and last year to use. Default: all.")
    because: Text | None = Field(None, description="Why years are left out. Printed in the dossier.")

    @property
    def own_preparation(self) -> Preparation | None:
        """The raw data that the method names itself, if any."""
        return None

    @property
    def has_booked_history(self) -> bool:
        return getattr(self, "history", None) is not None

    @property
    def takes_prepared_data(self) -> bool:
        return not any(isinstance(part, Source) for _, part in self.walk())


class Lognormal(MethodSection):
    """Takes `history`, or rebuilds it from `paid`; with neither, it takes the segment's prepared data.

    With both, `history` is calibrated and the rebuilt one is a sensitivity.
    """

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


class MerzWuthrich(MethodSection):
    """Annex XVII D."""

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


class RiskGroup(Section):
    """A homogeneous risk group. It takes the treaty's retention and cover unless it gives its own retention."""

    premium: PositiveAmount = Field(description="The group's premium volume, which is its weight.")
    retention: PositiveAmount | None = None
    cover: PositiveAmount | None = None

    @model_validator(mode="after")
    def _whole_layer(self) -> Self:
        if self.cover is not None and self.retention is None:
            raise refusal("The group has its own cover but no retention.", "Give it both, or neither.")
        return self


class ClaimsGroup(RiskGroup):
    """A homogeneous risk group under an excess-of-loss treaty."""

    claims: ClaimsSource | None = Field(None, description="Default: the ledger's risk group of this name.")


class LossesGroup(RiskGroup):
    """A homogeneous risk group under a stop loss, which applies to the group's own annual loss."""

    losses: ClaimsSource | None = Field(None, description="Default: the ledger's risk group of this name.")


class TreatyMethod(MethodSection):
    """Annex XVII F, for a whole segment or by risk group."""

    data_key: ClassVar[str]  # of the table, in the method and in each of its groups
    retained: ClassVar[str]

    groups: Mapping[Text, RiskGroup] = {}
    retention: PositiveAmount | None = Field(None, description="An amount. A risk group may give its own.")
    cover: PositiveAmount | None = Field(None, description="The width of the layer. Leave it out if unlimited.")
    share: Share = Field(1.0, description="The share placed. Below 100%, recognition is in doubt.")

    @model_validator(mode="after")
    def _data_and_layer(self) -> Self:
        key = self.data_key
        if getattr(self, key) and self.groups:
            raise refusal(f"The method takes either '{key}' or 'groups'.", "Keep one of the two.")
        if len({getattr(group, key) is None for group in self.groups.values()}) > 1:
            raise refusal(
                f"Some groups name their '{key}' and some do not.", "Give them for all, or take all from a ledger."
            )
        if self.retention is None and (not self.groups or any(g.retention is None for g in self.groups.values())):
            remedy = f"Give the amount of {self.retained} that the undertaking keeps."
            raise refusal("The key 'retention' is missing.", remedy)
        if self.retention is None and self.cover is not None:
            raise refusal("A cover is given with no retention beside it.", "Move it to the groups that it applies to.")
        return self


class ExcessOfLoss(TreatyMethod):
    """Annex XVII F1."""

    data_key = "claims"
    retained = "each claim"

    claims: ClaimsSource | None = None
    groups: dict[Text, ClaimsGroup] = Field({}, description="Risk groups, in place of claims.")
    aggregate_deductible: Amount = Field(0.0, description="Above 0, recognition is in doubt.")
    per_event: bool = Field(False, description="If the cover is per event, recognition is in doubt.")


class StopLoss(TreatyMethod):
    """Annex XVII F2."""

    data_key = "losses"
    retained = "the annual loss"

    losses: ClaimsSource | None = Field(
        None, description="The rows of a year add up to its aggregate loss. Default: the segment's prepared ledger."
    )
    groups: dict[Text, LossesGroup] = Field({}, description="Risk groups, in place of losses.")


def _single_method(use: Any) -> Any:
    if isinstance(use, list) and "lognormal_gross" in use and len(use) > 1 and "lognormal_net" not in use:
        raise refusal(
            "Article 218(1) forbids replacing both the gross deviation and the reinsurance factor of one segment.",
            "Name one of them, or use lognormal_net, whose data carry the reinsurance.",
        )
    if isinstance(use, list):
        raise refusal("One parameter takes one method.", "Name one, without brackets; the others are still compared.")
    return use


class Choice(Section):
    use: Annotated[Text | None, BeforeValidator(_single_method)] = Field(
        None, description="A method listed here, or standard. Default: the one that gives the highest deviation."
    )
    because: Text | None = Field(None, description="Why. Printed in the dossier.")

    @property
    def methods(self) -> dict[str, MethodSection]:
        return {name: section for name, section in self if isinstance(section, MethodSection)}

    @model_validator(mode="before")
    @classmethod
    def _bare_method_is_listed(cls, content: Any) -> Any:
        # A method written with nothing under it must not vanish: its missing keys are reported instead.
        if not isinstance(content, dict):
            return content
        return {
            key: {} if value is None and key not in Choice.model_fields else value for key, value in content.items()
        }


class PremiumRisk(Choice):
    lognormal_gross: LognormalPremium | None = None
    lognormal_net: LognormalPremium | None = None
    excess_of_loss: ExcessOfLoss | None = None
    stop_loss: StopLoss | None = None


class ReserveRisk(Choice):
    lognormal: LognormalReserve | None = None
    merz_wuthrich: MerzWuthrich | None = None
