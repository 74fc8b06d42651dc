"""The Munich chain ladder of Quarg and Mack (2004)."""

from dataclasses import replace

from uspcal.cross_checks.joint.munich_model import Covariate, Kind, corrected, correction, developments_of
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, Detail
from uspcal.cross_checks.shared.variances import LastVariance
from uspcal.data import Triangle
from uspcal.findings import Message

TITLE = Message("Munich chain ladder")
OWN_RATIOS: dict[Kind, Covariate] = {"paid": ("incurred", "paid"), "incurred": ("paid", "incurred")}
SLOPE_LABELS: dict[Kind, Message] = {
    "paid": Message("Slope of paid factors on incurred over paid"),
    "incurred": Message("Slope of incurred factors on paid over incurred"),
}


@cross_check(TITLE)
def munich(
    paid: Triangle, incurred: Triangle, *, last_variance: LastVariance = "mack", smooth: bool = False
) -> CrossCheck:
    """Project paid and incurred amounts together, so that their ultimates come closer (Quarg and Mack, 2004).

    It needs Mack's variances in both triangles: no negative amount, and none that grows from 0.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    incurred : Triangle
        Cumulative incurred amounts, with the same cells.
    last_variance : {"mack", "log_linear"}
        The variance of a step with one ratio: by Mack's rule, or from the trend of the others.
    smooth : bool
        In steps with fewer than five ratios, take the standard deviations from their trend.

    Returns
    -------
    CrossCheck
        The paid projection. The reserve of the variant `incurred` is its ultimate less the payments.

    Examples
    --------
    >>> from uspcal.cross_checks import munich, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> incurred = triangle([[780, 840, 860, 865], [800, 905, 915], [950, 1040], [960]])
    >>> result = munich(paid, incurred)
    >>> round(result.reserve), round(result.variants["incurred"].reserve)
    (764, 813)
    """
    developments = developments_of({"paid": paid, "incurred": incurred})
    fits = {kind: correction(developments, kind, [own], last_variance, smooth) for kind, own in OWN_RATIOS.items()}
    description = Message("Paid and incurred factors are each corrected for the year's ratio of paid to incurred.")
    result = corrected(TITLE, with_smoothing(description, smooth), developments, fits)
    slopes = {
        f"lambda_{kind}": Detail(SLOPE_LABELS[kind], fits[kind].slopes.get(own)) for kind, own in OWN_RATIOS.items()
    }
    return replace(result, details=slopes | result.details)


def with_smoothing(description: Message, smooth: bool) -> Message:
    return Message("{text} Late standard deviations are smoothed.", text=description) if smooth else description
