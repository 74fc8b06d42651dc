"""A method's figures, set against their limits.

Only the figure that is proposed is judged. Sensitivities, back-tests and simulations take every estimate as it comes,
since dropping the extreme ones would flatter the result.
"""

from collections.abc import Iterator

from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.plausibility.limits import LOSS_RATIO, PREMIUM_DEVIATION, RESERVE_DEVIATION, RUNOFF_RATIO, Limits

_REVISION_MULTIPLE = 5


def judged_estimate(request: Request) -> tuple[float | NotApplicable, tuple[Finding, ...]]:
    """The estimate and the warnings on it; or why there is none, if a figure is beyond its outer limits."""
    if isinstance(estimate := request.case.estimate(), NotApplicable):
        return estimate, ()
    figures = list(_figures(request, estimate))
    for limits, value in figures:
        if refusal := limits.refusal(value):
            return refusal, ()
    return estimate, tuple(warning for limits, value in figures if (warning := limits.warning(value)))


def _figures(request: Request, estimate: float) -> Iterator[tuple[Limits, float]]:
    """The ratio comes first: a slip of unit moves the deviation too, and the ratio names the cause."""
    parameter, case = SEGMENT_METHODS[request.name].parameter, request.case
    is_reserve = parameter == "reserve_deviation"
    if (history := case.ratio_history()) is not None:
        mean_ratio = float(history.outcome.sum() / history.exposure.sum())
        yield RUNOFF_RATIO if is_reserve else LOSS_RATIO, mean_ratio
    if parameter != "reinsurance_factor":
        yield RESERVE_DEVIATION if is_reserve else PREMIUM_DEVIATION, estimate


def shock_warnings(shock: float | None, standard: float) -> Iterator[Finding]:
    if shock is not None and shock > _REVISION_MULTIPLE * standard:
        message = Message(
            "At {shock:pct1}, the shock is more than {multiple} times the standard {standard:pct0}, because the "
            "formula measures an extreme year's increases against an average year's and not against the annuities, so "
            "that rare or uneven revisions give a large shock however small their amounts.",
            shock=shock,
            multiple=_REVISION_MULTIPLE,
            standard=standard,
        )
        yield Finding("warning", "implausible_revision_shock", message)
