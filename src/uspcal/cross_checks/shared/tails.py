"""The factors beyond a triangle's last column. A tail is never automatic."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from uspcal.cross_checks.shared.guard import is_whole
from uspcal.data import Floats
from uspcal.findings import InputError, Message, NotApplicable
from uspcal.reserving.tail import fit_exponential_tail, last_tail_step

Tail = float | Literal["exponential", "sherman"] | None

_LONGEST_HORIZON = 200


@dataclass(frozen=True)
class InversePower:
    """Sherman (1984): the factor of step j is 1 + a (t + c)^-b, with t = j + 1."""

    a: float
    b: float
    c: float

    def factors(self, steps: Floats) -> Floats:
        return np.asarray(1 + self.a * (steps + 1 + self.c) ** -self.b)


def fit_inverse_power(factors: Floats, c: float = 0.0) -> InversePower:
    """Least squares on the logarithms of the factors above 1."""
    steps = np.flatnonzero(factors > 1)
    if len(steps) < 2:
        raise NotApplicable(Message("fewer than two factors are above 1, so no curve can be fitted to them"))
    slope, intercept = np.polyfit(np.log(steps + 1 + c), np.log(factors[steps] - 1), 1)
    if not slope < 0:
        raise NotApplicable(Message("the development factors do not decay, so no curve can be fitted to them"))
    return InversePower(float(np.exp(intercept)), float(-slope), c)


def tail_factors(factors: Floats, tail: Tail, horizon: int | None = None) -> Floats:
    """`horizon` is the last step of a fitted tail."""
    if tail is None or (not isinstance(tail, str | bool) and 1 <= tail < np.inf):
        if horizon is not None:
            raise InputError.at(
                "tail_horizon", "A horizon goes with a fitted tail.", "Add 'tail: exponential', or remove it."
            )
        return np.array([] if tail is None else [float(tail)])
    last = last_tail_step(len(factors)) if horizon is None else horizon
    if not is_whole(last) or not len(factors) <= last <= _LONGEST_HORIZON:
        raise InputError.at(
            "tail_horizon", f"A tail cannot end at step {last}.", f"Give {len(factors)} to {_LONGEST_HORIZON}."
        )
    steps = np.arange(len(factors), last + 1.0)
    if tail == "sherman":
        return fit_inverse_power(factors).factors(steps)
    if tail != "exponential":
        raise InputError.at("tail", f"{tail!r} is not a tail.", "Give a factor of 1 or more, exponential or sherman.")
    curve = fit_exponential_tail(factors)
    if not curve.decay > 0:
        raise NotApplicable(Message("the development factors do not decay, so no exponential tail can be fitted"))
    return np.asarray(1 + np.exp(curve.log_excess(steps)))


def tail_words(tail: Tail, factor: float) -> Message:
    if tail is None:
        return Message("No tail factor is applied.")
    if tail == "exponential":
        return Message("An exponential curve gives a tail factor of {factor:num4}.", factor=factor)
    if tail == "sherman":
        return Message("An inverse power curve gives a tail factor of {factor:num4}.", factor=factor)
    return Message("The tail factor is given as {factor:num4}.", factor=factor)
