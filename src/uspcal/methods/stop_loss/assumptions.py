"""Whether annual losses are lognormal, tail included, as Annex XVII F2(2) requires."""

from collections.abc import Callable
from functools import partial

import numpy as np

from uspcal.data import Floats
from uspcal.findings import Message
from uspcal.methods.stop_loss.estimator import StopLossEstimate
from uspcal.methods.treaty.assumptions import assess_amounts, simulate_null, with_departure
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics, diagnose_amounts
from uspcal.statistics.verdicts import AssumptionTest, judge

_SHOCK_CHANCE, _SHOCK_SIZE = 0.1, 4.0

_TESTS = (
    AssumptionTest(
        id="lognormality",
        hypothesis=Message("Annual losses are lognormal."),
        procedure=Message(
            "Kolmogorov-Smirnov distance between the logarithms of the annual losses and the normal distribution "
            "fitted to them; p-value from lognormal histories of the same length, each refitted."
        ),
    ),
    AssumptionTest(
        id="tail_fit",
        hypothesis=Message("The lognormal distribution also holds for the worst years."),
        procedure=Message(
            "Upper-tail Anderson-Darling statistic, which weighs a gap the more, the rarer the year; p-value from "
            "lognormal histories of the same length, each refitted."
        ),
    ),
)
# By test id, the departure in words, and the logarithms of losses that follow it.
_DEPARTURES: dict[str, tuple[Message, Callable[[np.random.Generator, tuple[int, int]], Floats]]] = {
    "lognormality": (
        Message("Annual losses follow a Fréchet distribution, whose logarithm has a skewness of 1.14."),
        lambda rng, shape: rng.gumbel(size=shape),
    ),
    "tail_fit": (
        Message(
            "Each year has a {chance:pct0} chance of a shock that adds {size:num0} standard deviations to the "
            "logarithm of its loss.",
            chance=_SHOCK_CHANCE,
            size=_SHOCK_SIZE,
        ),
        lambda rng, shape: rng.standard_normal(shape) + _SHOCK_SIZE * (rng.random(shape) < _SHOCK_CHANCE),
    ),
}


def examine_annual_losses(
    fit: StopLossEstimate, *, draws: int, rng: np.random.Generator
) -> tuple[tuple[AssumptionTest, ...], ClaimsDiagnostics]:
    logs = np.sort(np.log(fit.losses))
    null = simulate_null(len(logs), draws, rng)

    def with_power(test: AssumptionTest) -> AssumptionTest:
        words, law = _DEPARTURES[test.id]
        return with_departure(test, null, words, partial(law, rng))

    tests = judge([with_power(test) for test in assess_amounts(_TESTS, logs, null)])
    return tests, diagnose_amounts(logs, null.envelope, theta=fit.theta, eta=fit.eta, retention=fit.b1)
