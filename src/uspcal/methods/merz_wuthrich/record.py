"""The method of Annex XVII D."""

from uspcal.findings import Message
from uspcal.methods.conditions import NET, WITH_EXPENSES, Conditions, FoundCondition
from uspcal.methods.merz_wuthrich.case import merz_wuthrich_case
from uspcal.methods.merz_wuthrich.diagnostics import TriangleDiagnostics
from uspcal.methods.merz_wuthrich.estimator import MerzWuthrichEstimate
from uspcal.methods.merz_wuthrich.keys import MerzWuthrich
from uspcal.methods.record import SegmentMethod

# The law sets no threshold, so a tail above the study's own is a doubt and not a breach.
_TAIL = FoundCondition(
    "tail",
    Message("The oldest accident year is materially fully developed."),
    in_doubt=("material_tail", "oldest_year_still_falls"),
    not_shown=("tail_not_fitted",),
)

MERZ_WUTHRICH = SegmentMethod(
    name="merz_wuthrich",
    title=Message("Reserve risk method 2 (Merz-Wüthrich)"),
    parameter="reserve_deviation",
    purpose="triangle",
    data_needed=Message("a triangle of payments that runs to settlement"),
    keys=MerzWuthrich,
    case=merz_wuthrich_case,
    details=MerzWuthrichEstimate,
    diagnostics=TriangleDiagnostics,
    conditions=Conditions(
        reference=Message("Annex XVII D(2)"),
        length=Message("There are at least five development years, and at least as many consecutive accident years."),
        stated=WITH_EXPENSES | NET,
        assumed={
            ("calendar_effect", "origin_independence"): Message("Accident years are independent."),
            ("factor_correlation",): Message("The increments of an accident year are independent."),
            ("proportional_mean",): Message("The mean of a cumulative payment is proportional to the previous amount."),
            ("variance_structure",): Message(
                "The variance of a cumulative payment is proportional to the previous amount."
            ),
        },
        found=(_TAIL,),
    ),
    report="merz_wuthrich",
)
