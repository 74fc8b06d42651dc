"""The stop-loss factor as annual losses are added."""

import numpy as np

from uspcal.data import Floats
from uspcal.methods.stop_loss.estimator import StopLossEstimate, stop_loss_factor
from uspcal.methods.stop_loss.interval import compatible_laws


def future_stop_loss(fit: StopLossEstimate, years: int, draws: int, rng: np.random.Generator) -> Floats:
    """Growth plays no part: the losses are restated to one volume, and the treaty is taken to follow it."""
    theta, eta = compatible_laws(fit, draws, rng)
    losses = np.exp(theta + eta * rng.standard_normal((years, draws)))
    known = len(fit.losses)
    count = known + np.arange(1, years + 1)[:, None]
    mean = (known + losses.cumsum(axis=0)) / count
    mean_square = (known * fit.omega / fit.mu**2 + (losses**2).cumsum(axis=0)) / count
    return stop_loss_factor(mean, mean_square, fit.b1 / fit.mu, fit.cover and fit.cover / fit.mu)
