"""Statistics of many samples at once. Each sample runs along the last axis."""

from functools import cache
from statistics import NormalDist

import numpy as np
from scipy.special import ndtr

from uspcal.data import Floats

_ROUNDING = 1e-12

# Royston's (1992) corrections to the two outermost Shapiro-Wilk weights, in rising powers of 1/sqrt(n).
_OUTER_WEIGHT_CORRECTIONS = (
    (0.0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
    (0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
)


def correlation(samples: Floats, covariate: Floats) -> Floats:
    """Pearson's correlation; 0 for a sample that does not vary."""
    deviations, direction = centred(samples), centred(covariate)
    norm = np.linalg.norm(deviations, axis=-1)
    varies = norm > _ROUNDING * np.linalg.norm(samples, axis=-1)
    return np.asarray(varies * (deviations @ direction) / (np.where(varies, norm, 1) * np.linalg.norm(direction)))


def lag_one_autocorrelation(samples: Floats) -> Floats:
    deviations = centred(samples)
    return np.asarray((deviations[..., 1:] * deviations[..., :-1]).sum(axis=-1) / (deviations**2).sum(axis=-1))


def kolmogorov_smirnov(ordered: Floats) -> Floats:
    """The distance of each sorted sample from the standard normal law."""
    count = ordered.shape[-1]
    midpoints = (np.arange(count) + 0.5) / count
    return np.asarray(np.abs(ndtr(ordered) - midpoints).max(axis=-1) + 0.5 / count)


def shapiro_wilk(ordered: Floats) -> Floats:
    """W for each sorted sample of four values or more."""
    deviations = centred(ordered)
    return np.asarray((deviations @ _shapiro_wilk_weights(ordered.shape[-1])) ** 2 / (deviations**2).sum(axis=-1))


def normal_scores(count: int) -> Floats:
    """Blom's approximation to the expected order statistics of a standard normal sample."""
    return np.array([NormalDist().inv_cdf((rank - 3 / 8) / (count + 1 / 4)) for rank in range(1, count + 1)])


@cache
def _shapiro_wilk_weights(count: int) -> Floats:
    scores = normal_scores(count)
    corrections = _OUTER_WEIGHT_CORRECTIONS[: 2 if count > 5 else 1]
    outer = scores[::-1][: len(corrections)] / np.linalg.norm(scores)
    outer += [np.polyval(coefficients[::-1], count**-0.5) for coefficients in corrections]
    inner = scores[len(outer) : -len(outer)]
    return np.concatenate((-outer, inner * np.sqrt((1 - 2 * outer @ outer) / (inner @ inner)), outer[::-1]))


def centred(samples: Floats) -> Floats:
    return np.asarray(samples - samples.mean(axis=-1, keepdims=True))
