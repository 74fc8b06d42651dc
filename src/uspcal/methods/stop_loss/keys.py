"""The stop-loss method's keys in the study."""

from pydantic import Field

from uspcal.methods.treaty.keys import RiskGroup, TreatyMethod
from uspcal.study.fields import Text
from uspcal.study.sources import (
    ClaimsSource,
)


class LossesGroup(RiskGroup):
    """A homogeneous risk group under a stop loss, which applies to the group's own annual loss."""

    losses: ClaimsSource | None = Field(None, description="Default: the ledger's risk group of this name.")


class StopLoss(TreatyMethod):
    """Annex XVII F2."""

    data_key = "losses"
    retained = "the annual loss"

    losses: ClaimsSource | None = Field(
        None, description="The rows of a year add up to its aggregate loss. Default: the segment's prepared ledger."
    )
    groups: dict[Text, LossesGroup] = Field({}, description="Risk groups, in place of losses.")
