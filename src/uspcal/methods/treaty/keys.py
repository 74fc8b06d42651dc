"""A treaty's layer and risk groups in the study."""

from collections.abc import Mapping
from typing import ClassVar, Self

from pydantic import Field, model_validator

from uspcal.study.fields import PositiveAmount, Section, Share, Text, refusal
from uspcal.study.methods import MethodSection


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


class TreatyMethod(MethodSection):
    """Annex XVII F, for a whole segment or by risk group."""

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
