"""The interval of the excess-of-loss factor, by inverting the simulation.

The claims' mean square has so long a tail that no function of it is near a pivot. So each simulated sample of normal
scores is asked which lognormal law would have turned it into claims with the observed mean and mean square. The
factors of these laws are the candidates for the true one.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from uspcal.data import Floats
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate, excess_of_loss_factor
from uspcal.methods.treaty.layer import combine_groups
from uspcal.statistics.intervals import CONFIDENCE, MOST_DRAWS, Limits, central_limits

# A sample is held as counts on this grid, so that its cost does not grow with the number of claims.
# Weighted by the density, the grid has the normal law's moments.
SCORES = np.linspace(-6.0, 7.0, 131)
CHANCES = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()

_ETA_NODES = 160
_ETA_RANGE = (0.25, 12.0)  # searched, in multiples of the estimate
_HIGHEST_ETA = 12.0  # the factor has reached its limit long before, and the moments do not yet overflow

_SLICES = 9


def excess_of_loss_interval(
    fits: Sequence[ExcessOfLossEstimate], premiums: Sequence[float], *, draws: int, rngs: Sequence[np.random.Generator]
) -> Limits:
    """For the factor of the true lognormal laws, averaged by premium over independent risk groups."""
    groups = [_candidates(fit, min(draws, MOST_DRAWS), rng) for fit, rng in zip(fits, rngs, strict=True)]
    factors = [own for own, _ in groups]
    estimate = combine_groups(fits, premiums)
    limits = central_limits(np.minimum(np.average(factors, axis=0, weights=premiums), 1.0), estimate)
    dips = [_dip(*group) if fit.cover else 0.0 for fit, group in zip(fits, groups, strict=True)]
    return replace(limits, low=max(limits.low - float(np.average(dips, weights=premiums)), 0.0))


def matching_laws(count: int, eta: float, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Theta and eta of the laws that give each simulated sample a mean of 1 and the moment estimate `eta`."""
    shares = rng.multinomial(count, CHANCES, size=draws) / count
    etas = np.geomspace(_ETA_RANGE[0] * eta, min(_ETA_RANGE[1] * eta, _HIGHEST_ETA), _ETA_NODES)
    amounts = np.exp(np.outer(SCORES, etas))
    means = shares @ amounts
    estimates = np.sqrt(np.log(np.maximum(shares @ amounts**2 / means**2, 1.0)))

    # A sample's estimate rises with eta. One that never meets the observed estimate takes the end of the range.
    node = ((estimates < eta).sum(axis=1) - 1).clip(0, _ETA_NODES - 2)
    below, above = estimates[np.arange(draws), node], estimates[np.arange(draws), node + 1]
    along = np.divide(eta - below, above - below, out=np.ones(draws), where=above > below).clip(0, 1)
    matching = etas[node] + along * np.diff(etas)[node]
    return -np.log((shares * np.exp(np.outer(matching, SCORES))).sum(axis=1)), matching


def _candidates(fit: ExcessOfLossEstimate, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The factors, and their laws' eta. Amounts are in units of the mean claim."""
    theta, eta = matching_laws(fit.count, fit.eta, draws, rng)
    mean, mean_square = np.exp(theta + eta**2 / 2), np.exp(2 * theta + 2 * eta**2)
    return excess_of_loss_factor(mean, mean_square, fit.b1 / fit.mu, fit.cover and fit.cover / fit.mu), eta


def _dip(factors: Floats, etas: Floats) -> float:
    """How far the lower limit must fall to reach into a trough.

    Under a limited cover the factor falls with eta and then rises. Near the trough nearly all candidates lie above
    the truth, so their 5% point is too high. As a profile likelihood would, this takes the lowest factor on a circle
    of normal scores: one score places a slice of eta, and the rest of the radius places the factor within the slice.
    """
    tail = (1 - CONFIDENCE) / 2
    cut = round(tail * len(factors))
    slices = np.array_split(factors[np.argsort(etas)][cut : len(factors) - cut], _SLICES)
    scores = ndtri(tail + CONFIDENCE * (np.arange(_SLICES) + 0.5) / _SLICES)
    chances = ndtr(-np.sqrt(ndtri(tail) ** 2 - scores**2))
    lowest = min(np.quantile(part, chance) for part, chance in zip(slices, chances, strict=True))
    return max(float(np.quantile(factors, tail, method="weibull") - lowest), 0.0)
