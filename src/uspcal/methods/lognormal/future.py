"""The lognormal estimate as years are added: a later estimate over today's is nearly a pivot."""

import numpy as np

from uspcal.data import Floats
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.fit import fit_lognormal, length_correction, profile_lognormal, telling_deltas

_DELTAS = 11


def future_lognormal(fit: LognormalEstimate, growth: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Whole histories, past and future, come from the fitted model, and today's estimate moves as each of theirs does.

    That allows for the error in today's estimate: a history that began too low rises afterwards.
    """
    known = len(fit.exposure)
    exposure = np.append(fit.exposure, fit.exposure[-1] * growth)
    delta, gamma = _models(fit, draws, rng)
    # The true model keeps today's mean exposure, though each refit takes its own.
    relative = (1 - delta) * fit.mean_exposure / exposure + delta
    variances = np.log1p(relative * np.exp(2 * gamma))
    outcome = exposure * np.exp(np.sqrt(variances) * rng.standard_normal((draws, len(exposure))) - variances / 2)
    estimates = np.array(
        [
            fit_lognormal(exposure[:count], outcome[:, :count]).sigma_hat * length_correction(count)
            for count in range(known, len(exposure) + 1)
        ]
    )
    return np.asarray(fit.estimate * estimates[1:] / estimates[0])


def _models(fit: LognormalEstimate, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Delta by its likelihood, and its gamma, as columns. The data say little of it, yet it rules a growing book."""
    profile = profile_lognormal(fit.exposure, fit.outcome, telling_deltas(fit.exposure, _DELTAS))
    likelihood = np.exp((profile.criterion.min() - profile.criterion) / 2)
    drawn = rng.choice(len(likelihood), (draws, 1), p=likelihood / likelihood.sum())
    return profile.delta[drawn], profile.gamma[drawn]
