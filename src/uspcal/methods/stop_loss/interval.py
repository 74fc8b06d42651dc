"""The interval of the stop-loss factor, by generalised pivots."""

from collections.abc import Sequence

import numpy as np

from uspcal.data import Floats
from uspcal.methods.stop_loss.estimator import StopLossEstimate, stop_loss_factor

INTERVAL_DRAWS = 9_999

# A wider law overflows, and the factor has long reached its limit.
_WIDEST_LOG_DEVIATION = 15.0


def stop_loss_interval(
    fits: Sequence[StopLossEstimate], premiums: Sequence[float], rngs: Sequence[np.random.Generator]
) -> tuple[float, float]:
    """90%, for the factor averaged by premium over independent risk groups."""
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
