"""The interval of the lognormal method: the fitted sigma over the true one is nearly a pivot."""

import numpy as np

from uspcal.data import Floats
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.fit import fit_lognormal, log_variances
from uspcal.statistics.intervals import MOST_DRAWS, Limits, central_limits


def lognormal_interval(fit: LognormalEstimate, *, draws: int, rng: np.random.Generator) -> Limits:
    """For the model's sigma."""
    ratios = true_over_fitted(np.array(fit.exposure), fit.delta, fit.gamma, min(draws, MOST_DRAWS), rng)
    return central_limits(fit.sigma_hat * ratios, fit.estimate)


def true_over_fitted(
    exposure: Floats, delta: float | Floats, gamma: float | Floats, draws: int, rng: np.random.Generator
) -> Floats:
    """Sigma over its fit, delta estimated too, on histories from one model or from each of many. Draws run down.

    The mean ratio cancels, so it is taken as 1.
    """
    variances = log_variances(exposure, delta, gamma)
    noise = np.sqrt(variances) * rng.standard_normal((draws, *variances.shape)) - variances / 2
    refits = fit_lognormal(exposure, (exposure * np.exp(noise)).reshape(-1, len(exposure)))
    return np.asarray(np.exp(gamma - (refits.gamma + refits.log_ratio).reshape(noise.shape[:-1])))
