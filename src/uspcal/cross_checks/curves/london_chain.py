"""The London chain of Benjamin and Eagles (1986): each step is a straight line that need not pass through 0."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import nan

import numpy as np
from scipy.special import stdtr

from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.runaway import require_no_runaway
from uspcal.cross_checks.shared.wording import development_years
from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable

TITLE = Message("London chain")

_TEST_LEVEL = 0.05
_ROUNDING = 1e-10  # of the amounts: a smaller spread or residual is none


@dataclass(frozen=True)
class _Line:
    slope: float
    intercept: float = 0.0
    points: int = 0  # 0 for a plain ratio
    t_statistic: float = nan
    p_value: float = nan


@cross_check(TITLE)
def london_chain(paid: Triangle) -> CrossCheck:
    """Project each step along a straight line that need not pass through 0 (Benjamin and Eagles, 1986).

    It needs, at each step that moves, starting amounts that differ or else are positive.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.

    Returns
    -------
    CrossCheck
        The reserve, with the lines in `details`.

    Examples
    --------
    >>> from uspcal.cross_checks import london_chain, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> round(london_chain(paid).reserve)
    936
    """
    made = paid.observed[:, 1:].T
    lines = [_fit(paid.values[rows, step], paid.values[rows, step + 1], step) for step, rows in enumerate(made)]
    ultimates, forecasts, reached = paid.latest, paid.latest, paid.latest_development
    for step, line in enumerate(lines):
        ultimates = np.where(reached <= step, line.slope * ultimates + line.intercept, ultimates)
        forecasts = np.where(reached == step, ultimates, forecasts)
    require_no_runaway(paid, ultimates)
    description = Message(
        "Each step is a least-squares line with an intercept, or the plain ratio where there is a single starting "
        "amount. No tail factor is applied."
    )
    details = {
        "slopes": Detail.each("step", Message("Slope"), [line.slope for line in lines]),
        "intercepts": Detail.each("step", Message("Intercept"), [line.intercept for line in lines], "amount"),
        "t_statistics": Detail.each(
            "step", Message("t-statistic of the intercept"), [line.t_statistic for line in lines], "num2"
        ),
        "p_values": Detail.each("step", Message("p-value of the intercept"), [line.p_value for line in lines]),
    }
    return replace(projected(TITLE, description, paid, ultimates, forecasts, _findings(paid, lines)), details=details)


def _fit(before: Floats, after: Floats, step: int) -> _Line:
    if np.array_equal(before, after):
        return _Line(1.0)
    count, centred = len(before), before - before.mean()
    if np.ptp(before) <= _ROUNDING * np.abs(before).max():
        if before[0] <= 0:
            raise NotApplicable(
                Message(
                    "every ratio after development year {year} starts from one amount of 0 or less, which gives "
                    "neither a line nor a factor",
                    year=step,
                )
            )
        return _Line(float(after.sum() / before.sum()))
    slope = float(centred @ (after - after.mean()) / (centred @ centred))
    intercept = float(after.mean() - slope * before.mean())
    residuals = after - slope * before - intercept
    if count == 2 or np.abs(residuals).max() <= _ROUNDING * np.abs(after).max():
        return _Line(slope, intercept, count)
    variance = residuals @ residuals / (count - 2) * (1 / count + before.mean() ** 2 / (centred @ centred))
    t_statistic = float(intercept / np.sqrt(variance))
    return _Line(slope, intercept, count, t_statistic, float(2 * stdtr(count - 2, -abs(t_statistic))))


def _findings(paid: Triangle, lines: list[_Line]) -> Iterator[Finding]:
    if rejected := tuple(step for step, line in enumerate(lines) if line.p_value < _TEST_LEVEL):
        message = Message(
            "Of {count:# step|# steps} tested, the intercept differs from zero at the 5% level after {years}, whereas "
            "the chain ladder assumes none.",
            years=development_years(rejected),
            count=sum(not np.isnan(line.p_value) for line in lines),
        )
        yield Finding("note", "intercepts_not_zero", message)
    if exact := tuple(step for step, line in enumerate(lines) if line.points == 2):
        message = Message(
            "The regression after {years} rests on two points and cannot be tested, yet it affects every later "
            "accident year.",
            years=development_years(exact),
        )
        yield Finding("warning", "line_on_two_points", message)
    if falling := tuple(step for step, line in enumerate(lines) if line.slope < -_ROUNDING):
        message = Message(
            "The slope is negative after {years}, so a higher amount to date gives a lower projection.",
            years=development_years(falling),
        )
        yield Finding("warning", "negative_slopes", message)
    if idle := tuple(np.flatnonzero(_idle_steps(paid)).tolist()):
        message = Message(
            "No amount is recorded in {years} or the next, so the factor there is taken as 1.",
            years=development_years(idle),
        )
        yield Finding("warning", "steps_without_data", message)


def _idle_steps(paid: Triangle) -> Flags:
    amounts = np.abs(paid.values)
    return np.asarray(np.nansum(amounts[:, :-1] + amounts[:, 1:], axis=0) == 0)
