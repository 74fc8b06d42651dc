"""The excess-of-loss factor as the claims of further years are added."""

import numpy as np

from uspcal.data import Floats
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate, excess_of_loss_factor
from uspcal.methods.excess_of_loss.interval import CHANCES, SCORES, matching_laws


def future_excess_of_loss(fit: ExcessOfLossEstimate, growth: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Each draw takes one of the lognormal laws that could have given the claims. Growth adds claims, of like sizes."""
    theta, eta = matching_laws(fit.count, fit.eta, draws, rng)
    sizes = np.exp(theta[:, None] + np.outer(eta, SCORES))  # in units of the mean claim
    expected = fit.count / len(fit.by_year) * growth
    added = rng.poisson(expected[:, None, None] * CHANCES, (len(growth), *sizes.shape)).cumsum(axis=0)
    count = fit.count + added.sum(axis=-1)
    mean = (fit.count + (added * sizes).sum(axis=-1)) / count
    mean_square = (fit.count * fit.omega / fit.mu**2 + (added * sizes**2).sum(axis=-1)) / count
    return excess_of_loss_factor(mean, mean_square, fit.b1 / fit.mu, fit.cover and fit.cover / fit.mu)
