"""The three lognormal methods of Annex XVII B and C."""

from dataclasses import replace

from uspcal.findings import Message
from uspcal.methods.conditions import FIVE_YEARS, GROSS, NET, WITH_EXPENSES, Conditions
from uspcal.methods.lognormal.case import lognormal_case
from uspcal.methods.lognormal.diagnostics import LognormalDiagnostics
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.keys import LognormalPremium, LognormalReserve
from uspcal.methods.record import SegmentMethod

_CATASTROPHES = {"catastrophes": Message("Claims that the catastrophe sub-modules hold are removed.")}

_FIRST_YEAR = {"first_estimates": Message("Losses are those estimated at the end of their first development year.")}

_ASSUMED: dict[tuple[str, ...], Message] = {
    ("proportional_mean",): Message("The expected outcome is proportional to the exposure."),
    ("variance_structure",): Message("The variance of the outcome is quadratic in the exposure."),
    ("lognormality",): Message("The outcome is lognormal."),
    ("independence", "trend"): Message(
        "Maximum likelihood is appropriate, in that the years are independent and show no drift."
    ),
}


def _premium_conditions(basis: dict[str, Message]) -> Conditions:
    return Conditions(
        reference=Message("Annex XVII B(2)"),
        length=FIVE_YEARS,
        stated=WITH_EXPENSES | _FIRST_YEAR | basis | _CATASTROPHES,
        assumed=_ASSUMED,
        cited={"first_estimates": Message("Annex XVII B(1)(a)")},
    )


LOGNORMAL_GROSS = SegmentMethod(
    name="lognormal_gross",
    title=Message("Gross premium risk method (lognormal)"),
    parameter="gross_deviation",
    purpose="gross_premium",
    data_needed=Message("each year's premium and first-year loss, gross"),
    keys=LognormalPremium,
    case=lognormal_case,
    details=LognormalEstimate,
    diagnostics=LognormalDiagnostics,
    conditions=_premium_conditions(GROSS),
    report="lognormal",
)
LOGNORMAL_NET = replace(
    LOGNORMAL_GROSS,
    name="lognormal_net",
    title=Message("Net premium risk method (lognormal)"),
    parameter="net_deviation",
    purpose="net_premium",
    data_needed=Message("each year's premium and first-year loss, restated to next year's cover"),
    conditions=_premium_conditions(NET),
)
LOGNORMAL_RESERVE = replace(
    LOGNORMAL_GROSS,
    name="lognormal",
    title=Message("Reserve risk method 1 (lognormal)"),
    parameter="reserve_deviation",
    purpose="runoff",
    data_needed=Message("the best estimate at every past valuation date"),
    keys=LognormalReserve,
    conditions=Conditions(
        reference=Message("Annex XVII C(2)"), length=FIVE_YEARS, stated=WITH_EXPENSES | NET, assumed=_ASSUMED
    ),
)
