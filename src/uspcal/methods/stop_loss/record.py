"""The method of Annex XVII F2."""

from uspcal.findings import Message
from uspcal.methods.conditions import Conditions
from uspcal.methods.record import SegmentMethod
from uspcal.methods.stop_loss.case import stop_loss_case
from uspcal.methods.stop_loss.estimator import StopLossEstimate
from uspcal.methods.stop_loss.keys import StopLoss
from uspcal.methods.stop_loss.recognition import against_programme, study_faults
from uspcal.methods.treaty.conditions import FIVE_REPORTING_YEARS, RECOGNITION, TREATY_DOUBTS, UNDER_A_TREATY
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics

STOP_LOSS = SegmentMethod(
    name="stop_loss",
    title=Message("Reinsurance method 2 (stop loss)"),
    parameter="reinsurance_factor",
    purpose="claims",
    data_needed=Message("each year's aggregate loss, as estimated in that year"),
    keys=StopLoss,
    case=stop_loss_case,
    details=StopLossEstimate,
    diagnostics=ClaimsDiagnostics,
    conditions=Conditions(
        reference=Message("Annex XVII F2(2)"),
        length=FIVE_REPORTING_YEARS,
        stated=UNDER_A_TREATY,
        assumed={("lognormality", "tail_fit"): Message("Annual losses are lognormal, tail included.")},
        cited=RECOGNITION | {"first_estimates": Message("Annex XVII F2(2)(c)")},
        doubts={
            "representativeness": ("annual_losses_trend",),
            "treaty": (*TREATY_DOUBTS, "retention_applied_to_each_group"),
        },
    ),
    report="stop_loss",
    preparation_findings=against_programme,
    study_faults=study_faults,
)
