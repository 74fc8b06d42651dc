"""The factors beyond a triangle's last column. A tail is never automatic."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from uspcal.cross_checks.shared.guard import WILD_MULTIPLE
from uspcal.cross_checks.shared.options import is_number, is_whole
from uspcal.data import Flags, Floats
from uspcal.findings import Finding, InputError, Message, NotApplicable
from uspcal.reserving.tail import fit_exponential_tail, last_tail_step

Tail = float | Literal["exponential", "sherman"] | None

_LONGEST_HORIZON = 200
_LARGE_TAIL = 1.5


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


def steps_beyond(count: int, horizon: int | None) -> Floats:
    """Those of a fitted tail, after a triangle with `count` steps."""
    last = last_tail_step(count) if horizon is None else horizon
    if not is_whole(last) or not count <= last <= _LONGEST_HORIZON:
        raise InputError.at(
            "tail_horizon", f"A tail cannot end at step {last}.", f"Give {count} to {_LONGEST_HORIZON}."
        )
    return np.arange(count, last + 1.0)


def tail_factors(factors: Floats, tail: Tail, horizon: int | None = None) -> Floats:
    """`horizon` is the last step of a fitted tail."""
    if tail is None or (is_number(tail) and 1 <= float(tail) < np.inf):
        if horizon is not None:
            raise InputError.at(
                "tail_horizon", "A horizon goes with a fitted tail.", "Add 'tail: exponential', or remove it."
            )
        return np.array([] if tail is None else [float(tail)])
    steps = steps_beyond(len(factors), horizon)
    if tail == "sherman":
        return fit_inverse_power(factors).factors(steps)
    if tail != "exponential":
        raise InputError.at("tail", f"{tail!r} is not a tail.", "Give a factor of 1 or more, exponential or sherman.")
    curve = fit_exponential_tail(factors)
    if not curve.decay > 0:
        raise NotApplicable(Message("the development factors do not decay, so no exponential tail can be fitted"))
    return np.asarray(1 + np.exp(curve.log_excess(steps)))


@dataclass(frozen=True, eq=False)
class RefittedTails:
    """By draw. A fit fails if it has under two factors above 1, does not decay or runs away; its factors are then 1."""

    first_step: Floats
    whole: Floats
    failed: Flags


def refitted_tails(factors: Floats, tail: Tail, length: int) -> RefittedTails:
    """The curve `tail`, fitted to each column of `factors` and carried on for `length` steps."""
    steps = np.arange(len(factors) + length, dtype=float)
    fitted, beyond = np.split(np.log1p(steps) if tail == "sherman" else steps, [len(factors)])
    curve = fit_exponential_tail(factors.T, fitted)
    decays = curve.decay > 0
    logs = np.log1p(np.exp(np.where(decays[:, None], curve.log_excess(beyond), -np.inf)))
    failed = ~decays | (logs.sum(axis=1) > np.log(WILD_MULTIPLE))
    logs[failed] = 0.0
    return RefittedTails(np.exp(logs[:, 0]), np.exp(logs.sum(axis=1)), failed)


def large_tail_findings(factor: float) -> tuple[Finding, ...]:
    """Of a fitted tail."""
    message = Message(
        "The fitted tail factor is {factor:num2}, so much of the reserve rests on extrapolation and not on data.",
        factor=factor,
    )
    return (Finding("warning", "large_tail", message),) if factor > _LARGE_TAIL else ()


def tail_words(tail: Tail, factor: float) -> Message:
    if tail is None:
        return Message("No tail factor is applied.")
    if tail == "exponential":
        return Message("An exponential curve gives a tail factor of {factor:num4}.", factor=factor)
    if tail == "sherman":
        return Message("An inverse power curve gives a tail factor of {factor:num4}.", factor=factor)
    return Message("The tail factor is given as {factor:num4}.", factor=factor)
