"""The keys of the risk margin."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field, Tag

from uspcal.study.fields import RATE_OR_TABLE, Amount, Section, SegmentKey, Share, YearlyRate, refusal
from uspcal.study.sources import HIGHEST_RISK_FREE_RATE, CurvesSource

_LONGEST_RUN_OFF = 150  # as EIOPA's curves


def _risk_free(rate: float) -> float:
    if abs(rate) > HIGHEST_RISK_FREE_RATE:
        raise refusal(f"{rate:.0%} is too large for a risk-free rate.", "Write 0.025 or 2.5%.")
    return rate


def _running_off(shares: tuple[float, ...]) -> tuple[float, ...]:
    remedy = "List the share of the reserves still unpaid at each year end, from today: [100%, 60%, 30%, 10%]."
    if not shares or shares[0] != 1:
        raise refusal("A run-off starts at 100%, and is not the share paid in each year.", remedy)
    if any(later > earlier for earlier, later in pairwise(shares)):
        raise refusal("The share of the reserves that is left rises from one year to the next.", remedy)
    if len(shares) > _LONGEST_RUN_OFF:
        raise refusal(f"The run-off is longer than {_LONGEST_RUN_OFF} years.", remedy)
    return tuple(share for share in shares if share)


class ContractsInForce(Section):
    """Capital requirements on the contracts in force. They count in the first year only."""

    lapse: Amount = 0.0
    catastrophe: Amount = 0.0


class OtherRisks(Section):
    """What the reference undertaking bears beside reserve risk. It writes no new business."""

    unexpired_premium: dict[SegmentKey, Amount] = Field(
        {}, description="By segment, the premium volume of the existing contracts alone."
    )
    non_life: ContractsInForce = ContractsInForce()
    health: ContractsInForce = ContractsInForce()
    default: Amount = Field(0.0, description="On reinsurers, intermediaries and policyholders.")
    operational: Amount = Field(0.0, description="Before its cap.")


class RiskMarginSection(Section):
    curve: Annotated[
        Annotated[YearlyRate, AfterValidator(_risk_free), Tag("<rate>")] | Annotated[CurvesSource, Tag("<table>")],
        RATE_OR_TABLE,
    ] = Field(description="The basic risk-free rates: one rate for every term, a table, or EIOPA's workbook.")
    run_off: dict[SegmentKey, Annotated[tuple[Share, ...], AfterValidator(_running_off)]] = Field(
        {}, description="The share of the reserve volume left at each year end. Default: from the segment's triangle."
    )
    other_risks: OtherRisks = OtherRisks()
