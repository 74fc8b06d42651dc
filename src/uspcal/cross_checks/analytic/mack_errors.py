"""Mean squared errors of Mack's model under any weights, mask and tail.

To first order an ultimate moves in proportion to each ratio and factor ahead of it, and the steps are uncorrelated.
Every error here is therefore a sum over the steps of an exposed amount, squared, times a relative variance.
"""

from dataclasses import dataclass, replace

import numpy as np

from uspcal.cross_checks.shared.development import Development
from uspcal.cross_checks.shared.variances import informative
from uspcal.data import Floats
from uspcal.findings import Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient
from uspcal.reserving.tail import fit_exponential_tail


@dataclass(frozen=True, eq=False)
class SquaredError:
    by_origin: Floats
    total: float

    @classmethod
    def shared(cls, exposed: Floats, variances: Floats) -> "SquaredError":
        """`exposed`, by accident year and step, moves with one error for each step."""
        return cls(exposed**2 @ variances, float(exposed.sum(axis=0) ** 2 @ variances))

    def __add__(self, other: "SquaredError") -> "SquaredError":
        return SquaredError(self.by_origin + other.by_origin, self.total + other.total)


@dataclass(frozen=True, eq=False)
class Steps:
    factors: Floats
    variances: Floats  # s²
    factor_variances: Floats

    @classmethod
    def of(cls, development: Development, variances: Floats) -> "Steps":
        return cls(development.factors, variances, quotient(variances, _volumes(development), undefined=0.0))

    def with_tail(self, factor: float, variance: float, factor_variance: float) -> "Steps":
        return Steps(
            np.append(self.factors, factor),
            np.append(self.variances, variance),
            np.append(self.factor_variances, factor_variance),
        )


@dataclass(frozen=True, eq=False)
class OneYear:
    """Merz and Wüthrich (2008), of next year's claims development result."""

    prospective: SquaredError  # the observable result about 0
    retrospective: SquaredError  # the observable result about the true one
    true: SquaredError  # the variance of the true result


def tail_variances(steps: Steps, tail: float) -> tuple[float, float]:
    """s² and the factor's variance for the tail, as one more step.

    Mack (1999) takes those of a step whose factor is as large. Here that step is read off the line through ln(f - 1),
    and the variances off the lines through their own logarithms.
    """
    curve, known = fit_exponential_tail(steps.factors), np.flatnonzero(steps.variances > 0)
    if not curve.decay > 0 or len(known) < 2:
        raise NotApplicable(Message("the tail's error needs factors that decay, and two steps whose ratios differ"))
    # No further back than the first step, where the lines would be read against their data.
    place = max(float((curve.intercept - np.log(tail - 1)) / curve.decay), 0.0)
    logs = np.log(np.column_stack([steps.variances, steps.factor_variances])[known])
    slopes, intercepts = np.polyfit(known, logs, 1)
    # A rising line is not followed beyond the triangle.
    places = np.where(slopes > 0, min(place, len(steps.factors)), place)
    variance, factor_variance = np.exp(intercepts + slopes * places).tolist()
    return variance, factor_variance


def ultimate_errors(development: Development, steps: Steps) -> tuple[SquaredError, SquaredError]:
    """Process and parameter error: Mack's recursion of 1999, summed."""
    ahead = np.arange(len(steps.factors)) >= development.triangle.latest_development[:, None]
    exposed = np.where(ahead, development.ultimates[:, None], 0.0)
    amounts = exposed / development.to_ultimate[: len(steps.factors)]
    process = quotient(exposed**2, amounts**development.alpha, undefined=0.0) @ (steps.variances / steps.factors**2)
    parameter = SquaredError.shared(exposed, steps.factor_variances / steps.factors**2)
    return SquaredError(process, float(process.sum())), parameter


def one_year_errors(development: Development, steps: Steps) -> OneYear:
    """Next year's factors add the new ratios to those used today. A tail that is not among `steps` stays as it is."""
    return _year(development, steps, 0)[0]


def run_off(development: Development, steps: Steps) -> Floats:
    """The mean squared error of each future year's claims development result, as expected today.

    Merz and Wüthrich (2014). The first is the one-year error's square, and they add up to Mack's over the same `steps`.
    """
    errors = []
    for elapsed in range(len(steps.factors) - int(development.triangle.latest_development.min())):
        year, steps = _year(development, steps, elapsed)
        errors.append(year.prospective.total)
    return np.array(errors)


def _year(development: Development, steps: Steps, elapsed: int) -> tuple[OneYear, Steps]:
    """The errors of the year that starts `elapsed` years on, and the steps with what it teaches of their factors."""
    ultimates, count = development.ultimates[:, None], len(steps.factors)
    distance = np.arange(count) - (development.triangle.latest_development[:, None] + elapsed)
    # Each new ratio, by accident year and step. A missing year leaves a step without one; a tail can have several.
    amounts = ultimates / development.to_ultimate[:count]
    weights = np.where((distance == 0) & (amounts > 0), amounts**development.alpha, 0.0)
    # A ratio's weight over that of all ratios, old and new. Written with the variances, it holds for a tail too.
    gains = weights * steps.factor_variances
    shares = quotient(gains, gains.sum(axis=0) + steps.variances, undefined=0.0)
    own, later = ultimates * (distance == 0), ultimates * (distance > 0)
    of_ratio = (quotient(steps.variances, weights, undefined=0.0) / steps.factors**2).sum(axis=1)
    # By accident year, and by the year whose new ratio moves it.
    by_own_ratio, by_revision = np.diag(own.sum(axis=1)), later @ shares.T
    parameter = SquaredError.shared(own + later * shares.sum(axis=0), steps.factor_variances / steps.factors**2)
    errors = OneYear(
        prospective=SquaredError.shared(by_own_ratio + by_revision, of_ratio) + parameter,
        retrospective=SquaredError.shared(by_revision, of_ratio) + parameter,
        true=SquaredError.shared(by_own_ratio, of_ratio),
    )
    left = steps.factor_variances * (1 - shares.sum(axis=0)).clip(min=0)
    return errors, replace(steps, factor_variances=left)


def _volumes(development: Development) -> Floats:
    weights = development.triangle.values[:, :-1] ** development.alpha
    return np.asarray(np.where(informative(development), weights, 0.0).sum(axis=0))
