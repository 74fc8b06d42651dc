from uspcal.methods.trial.case import trial_case
from uspcal.methods.trial.estimate import TrialEstimate
from uspcal.methods.trial.keys import Trial

from uspcal.findings import Message
from uspcal.methods.conditions import FIVE_YEARS, NET, WITH_EXPENSES, Conditions
from uspcal.methods.record import SegmentMethod

TRIAL = SegmentMethod(
    name="trial",
    title=Message("Trial method"),
    parameter="reserve_deviation",
    purpose="runoff",
    data_needed=Message("the best estimate at every past closing"),
    keys=Trial,
    case=trial_case,
    details=TrialEstimate,
    diagnostics=None,
    conditions=Conditions(
        reference=Message("Made-up provision"),
        length=FIVE_YEARS,
        stated=WITH_EXPENSES | NET,
        assumed={("unbiased",): Message("The best estimate is unbiased.")},
    ),
    report="trial",
)
