"""Sherman (1984): the chain ladder's factors, smoothed by an inverse power curve."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uspcal.cross_checks.curves.grid_search import least_on_grids
from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.options import is_number
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.runaway import require_no_runaway
from uspcal.cross_checks.shared.tails import InversePower, Tail, fit_inverse_power, tail_factors, tail_words
from uspcal.cross_checks.shared.wording import development_years
from uspcal.data import Floats, Triangle
from uspcal.findings import Finding, InputError, Message, NotApplicable

TITLE = Message("Sherman")

# As c grows the curve becomes an exponential and a overflows; at -1 the first factor is infinite.
_LOWEST_C, _HIGHEST_C = -0.99, 20.0
_FEWEST_FACTORS = 4  # one more than the parameters
_POOR_FIT = 0.8


@cross_check(TITLE)
def sherman(
    paid: Triangle, *, c: float | None = None, tail: Tail = None, tail_horizon: int | None = None
) -> CrossCheck:
    """Smooth the chain ladder's factors with the inverse power curve 1 + a (t + c)^-b (Sherman, 1984).

    It needs factors that decay, four of them above 1; two are enough when `c` is given.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    c : float, optional
        The curve's shift, from -0.99 to 20. By default it is fitted.
    tail : float or {"exponential", "sherman"}, optional
        A factor beyond the last column, or a curve; `sherman` carries this same one on.
    tail_horizon : int, optional
        The last step of a fitted tail: 40 by default, or ten steps on in a longer triangle.

    Returns
    -------
    CrossCheck
        The reserve, with the curve in `details`.

    Examples
    --------
    >>> from uspcal.cross_checks import sherman, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> round(sherman(paid, c=0).reserve)
    776
    """
    if c is not None and not (is_number(c) and _LOWEST_C <= c <= _HIGHEST_C):
        raise InputError.at("c", f"The curve cannot be shifted by {c}.", f"Give {_LOWEST_C} to {_HIGHEST_C:g}.")
    observed = develop(paid)
    curve = fit_inverse_power(observed.factors, _best_c(observed.factors) if c is None else float(c))
    steps = len(observed.factors)
    factors = curve.factors(np.arange(float(steps)))
    beyond = tail_factors(factors if tail == "sherman" else observed.factors, tail, tail_horizon)
    if tail == "sherman":
        beyond = curve.factors(np.arange(float(steps), steps + len(beyond)))
    smoothed = replace(observed, factors=factors, tail_steps=beyond)
    require_no_runaway(paid, smoothed.ultimates / smoothed.tail)
    explained = float(_explained(observed.factors, np.array([curve.c]))[0])
    words = Message(
        "The chain ladder's factors are replaced by a curve whose excess over 1 is inversely proportional to a power "
        "of the development time, with an exponent of {b:num2} and a shift in time of {c:num2} years.",
        c=curve.c,
        b=curve.b,
    )
    result = projected(
        TITLE,
        words.then(tail_words(tail, smoothed.tail)),
        paid,
        smoothed.ultimates,
        paid.latest * smoothed.next_factors,
        (*observed.findings, *_findings(observed.factors, curve, explained, c is None, tail)),
    )
    details = {
        "log_a": Detail(Message("Logarithm of a"), float(np.log(curve.a))),
        "b": Detail(Message("Power b"), curve.b),
        "c": Detail(Message("Shift c"), curve.c),
        "r_squared": Detail(Message("Share of the variance explained"), explained),
        "factors": Detail.each("step", Message("Fitted factor"), factors),
    } | ({"tail": Detail(Message("Tail factor"), smoothed.tail)} if len(beyond) else {})
    if c is not None:
        return replace(result, details=details)
    unshifted = sherman(paid, c=0.0, tail=tail, tail_horizon=tail_horizon)
    return replace(result, details=details, variants={"unshifted": replace(unshifted, title=Message("Sherman, c = 0"))})


def _best_c(factors: Floats) -> float:
    if (factors > 1).sum() < _FEWEST_FACTORS:
        raise NotApplicable(Message("fewer than four factors are above 1, which is too few to fit a, b and c"))
    (log_start,) = least_on_grids(
        lambda points: -_explained(factors, np.expm1(points[0])), [np.log1p(_LOWEST_C)], [np.log1p(_HIGHEST_C)]
    )
    return float(np.clip(np.expm1(log_start), _LOWEST_C, _HIGHEST_C))


def _explained(factors: Floats, shifts: Floats) -> Floats:
    """The R squared of ln(f - 1) on ln(t + c), for each c."""
    steps = np.flatnonzero(factors > 1)
    times, excess = np.log(steps + 1 + shifts[:, None]), np.log(factors[steps] - 1)
    if np.ptp(excess) < 1e-9:
        raise NotApplicable(Message("the development factors do not decay, so no curve can be fitted to them"))
    times, excess = times - times.mean(axis=1, keepdims=True), excess - excess.mean()
    return np.asarray((times @ excess) ** 2 / (times**2).sum(axis=1) / (excess @ excess))


def _findings(factors: Floats, curve: InversePower, explained: float, c_fitted: bool, tail: Tail) -> Iterator[Finding]:
    if left_out := tuple(np.flatnonzero(factors <= 1).tolist()):
        message = Message(
            "The factor is 1 or less after {years}. It is left out of the fit and replaced by the curve's, which "
            "is above 1.",
            years=development_years(left_out),
        )
        yield Finding("warning", "factors_left_out", message)
    if explained < _POOR_FIT:
        message = Message("The curve explains only {share:pct0} of the variance of ln(f - 1).", share=explained)
        yield Finding("warning", "poor_curve", message)
    if c_fitted and np.isclose(curve.c, [_LOWEST_C, _HIGHEST_C], rtol=1e-5).any():
        message = Message(
            "The shift c reaches its bound of {c:num2}, which indicates that the factors do not decay as an inverse "
            "power.",
            c=curve.c,
        )
        yield Finding("note", "shift_at_bound", message)
    if tail == "sherman" and curve.b <= 1:
        message = Message("With b at 1 or less the tail grows without limit, so its horizon alone sets its size.")
        yield Finding("warning", "tail_diverges", message)
