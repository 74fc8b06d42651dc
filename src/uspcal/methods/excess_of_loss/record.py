"""The method of Annex XVII F1."""

from uspcal.findings import Message
from uspcal.methods.conditions import Conditions
from uspcal.methods.excess_of_loss.case import excess_of_loss_case
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate
from uspcal.methods.excess_of_loss.keys import ExcessOfLoss
from uspcal.methods.excess_of_loss.recognition import against_programme
from uspcal.methods.record import SegmentMethod
from uspcal.methods.treaty.conditions import FIVE_REPORTING_YEARS, RECOGNITION, TREATY_DOUBTS, UNDER_A_TREATY
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics

EXCESS_OF_LOSS = SegmentMethod(
    name="excess_of_loss",
    title=Message("Reinsurance method 1 (excess of loss)"),
    parameter="reinsurance_factor",
    purpose="claims",
    data_needed=Message("every claim, as estimated in its year of reporting"),
    keys=ExcessOfLoss,
    case=excess_of_loss_case,
    details=ExcessOfLossEstimate,
    diagnostics=ClaimsDiagnostics,
    conditions=Conditions(
        reference=Message("Annex XVII F1(2)"),
        length=FIVE_REPORTING_YEARS,
        stated=UNDER_A_TREATY,
        assumed={("lognormality", "tail_fit"): Message("Claim amounts are lognormal, tail included.")},
        cited=RECOGNITION | {"first_estimates": Message("Annex XVII F1(2)(c)")},
        doubts={"representativeness": ("claims_look_truncated",), "treaty": TREATY_DOUBTS},
    ),
    report="excess_of_loss",
    preparation_findings=against_programme,
)
