"""Whether annual losses are lognormal, and how sure the stop-loss factor is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from uspcal.data import Floats, values_of
from uspcal.findings import Message
from uspcal.methods.excess_of_loss.assumptions import (
    ENVELOPE_LEVEL,
    ClaimsDiagnostics,
    claims_statistics,
    sorted_scores,
)
from uspcal.methods.stop_loss.estimator import StopLossEstimate, stop_loss_factor
from uspcal.statistics.verdicts import (
    LEVEL,
    POWER_DRAWS,
    AssumptionTest,
    against,
    judge,
    simulated_p_value,
    with_p_value,
)

INTERVAL_DRAWS = 9_999

_SHOCK_CHANCE, _SHOCK_SIZE = 0.1, 4.0
# A wider law overflows, and the factor has long reached its limit.
_WIDEST_LOG_DEVIATION = 15.0


@dataclass(frozen=True)
class _Test:
    id: str
    hypothesis: Message
    procedure: Message
    departure: Message
    # Logarithms of losses under the departure. Their mean and scale do not matter to the tests.
    departing: Callable[[np.random.Generator, tuple[int, int]], Floats]


# In the order of `claims_statistics`.
_TESTS = (
    _Test(
        "lognormality",
        Message("Annual losses are lognormal."),
        Message(
            "Kolmogorov-Smirnov distance between the logarithms of the annual losses and the normal distribution "
            "fitted to them; p-value from lognormal histories of the same length, each refitted."
        ),
        Message("Annual losses follow a Fréchet distribution, whose logarithm has a skewness of 1.14."),
        lambda rng, shape: rng.gumbel(size=shape),
    ),
    _Test(
        "tail_fit",
        Message("The lognormal distribution also holds for the worst years."),
        Message(
            "Upper-tail Anderson-Darling statistic, which weighs a gap the more, the rarer the year; p-value from "
            "lognormal histories of the same length, each refitted."
        ),
        Message(
            "Each year has a {chance:pct0} chance of a shock that adds {size:num0} standard deviations to the "
            "logarithm of its loss.",
            chance=_SHOCK_CHANCE,
            size=_SHOCK_SIZE,
        ),
        lambda rng, shape: rng.standard_normal(shape) + _SHOCK_SIZE * (rng.random(shape) < _SHOCK_CHANCE),
    ),
)


def examine_annual_losses(
    fit: StopLossEstimate, *, draws: int, rng: np.random.Generator
) -> tuple[tuple[AssumptionTest, ...], ClaimsDiagnostics]:
    """The statistics are free of the law's parameters, so the p-values are exact however few the years."""
    logs = np.sort(np.log(fit.losses))
    simulated = sorted_scores(rng.standard_normal((draws, len(logs))))
    null = claims_statistics(simulated)
    testable = len(_TESTS) / (1 + draws) <= LEVEL
    statistics = claims_statistics(sorted_scores(logs))
    tests = [
        AssumptionTest(
            id=test.id,
            hypothesis=test.hypothesis,
            procedure=test.procedure,
            statistic=float(statistics[place]),
            draws=draws,
            remark=None
            if testable
            else Message("The number of simulations is too small for a test to reach the 5% level."),
        )
        for place, test in enumerate(_TESTS)
    ]
    for place, test in enumerate(_TESTS if testable else ()):
        departed = p_values(test.departing(rng, (POWER_DRAWS, len(logs))), null)[:, place]
        tests[place] = against(with_p_value(tests[place], statistics[place], null[:, place]), test.departure, departed)
    return judge(tests), _diagnose(logs, fit, simulated)


def p_values(logs: Floats, null: Floats) -> Floats:
    """(..., 2): both tests of each history along the last axis, against the statistics of lognormal ones."""
    statistics = claims_statistics(sorted_scores(logs))
    return np.stack([simulated_p_value(statistics[..., k], null[:, k]) for k in range(len(_TESTS))], axis=-1)


def factor_interval(
    fits: Sequence[StopLossEstimate], premiums: Sequence[float], rngs: Sequence[np.random.Generator]
) -> tuple[float, float]:
    """90%, by generalised pivots, for the factor averaged by premium over independent risk groups."""
    factors = [_candidates(fit, rng) for fit, rng in zip(fits, rngs, strict=True)]
    low, high = np.quantile(np.average(factors, axis=0, weights=premiums), [0.05, 0.95]).clip(max=1.0).tolist()
    return low, high


def compatible_laws(fit: StopLossEstimate, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Theta and eta of the lognormal laws that could have given these losses, in units of their mean."""
    logs = np.log(np.array(fit.losses) / fit.mu)
    count = len(logs)
    eta = logs.std(ddof=1) * np.sqrt((count - 1) / rng.chisquare(count - 1, draws))
    eta = eta.clip(max=_WIDEST_LOG_DEVIATION)
    return logs.mean() + eta * rng.standard_normal(draws) / np.sqrt(count), eta


def _candidates(fit: StopLossEstimate, rng: np.random.Generator) -> Floats:
    theta, eta = compatible_laws(fit, INTERVAL_DRAWS, rng)
    mu, omega = np.exp(theta + eta**2 / 2), np.exp(2 * theta + 2 * eta**2)
    return stop_loss_factor(mu, omega, fit.b1 / fit.mu, fit.cover and fit.cover / fit.mu)


def _diagnose(logs: Floats, fit: StopLossEstimate, simulated: Floats) -> ClaimsDiagnostics:
    mean, deviation = float(logs.mean()), float(logs.std(ddof=1))
    scores = ndtri((np.arange(len(logs)) + 0.625) / (len(logs) + 0.25))  # Blom's plotting positions
    low, high = np.quantile(simulated, [(1 - ENVELOPE_LEVEL) / 2, (1 + ENVELOPE_LEVEL) / 2], axis=0, method="weibull")
    return ClaimsDiagnostics(
        log_mean=mean,
        log_deviation=deviation,
        scores=values_of(scores),
        observed=values_of(logs),
        fitted=values_of(mean + deviation * scores),
        low=values_of(mean + deviation * low),
        high=values_of(mean + deviation * high),
        envelope_level=ENVELOPE_LEVEL,
        regulatory=values_of(fit.theta + fit.eta * scores),
        log_retention=float(np.log(fit.b1)),
        findings=(),
    )
