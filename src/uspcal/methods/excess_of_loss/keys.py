"""The excess-of-loss method's keys in the study."""

from pydantic import Field

from uspcal.methods.treaty.keys import RiskGroup, TreatyMethod
from uspcal.study.fields import Amount, Text
from uspcal.study.sources import (
    ClaimsSource,
)


class ClaimsGroup(RiskGroup):
    """A homogeneous risk group under an excess-of-loss treaty."""

    claims: ClaimsSource | None = Field(None, description="Default: the ledger's risk group of this name.")


class ExcessOfLoss(TreatyMethod):
    """Annex XVII F1."""

    data_key = "claims"
    retained = "each claim"

    claims: ClaimsSource | None = None
    groups: dict[Text, ClaimsGroup] = Field({}, description="Risk groups, in place of claims.")
    aggregate_deductible: Amount = Field(0.0, description="Above 0, recognition is in doubt.")
    per_event: bool = Field(False, description="If the cover is per event, recognition is in doubt.")
