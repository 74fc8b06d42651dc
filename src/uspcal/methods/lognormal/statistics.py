"""The statistics of the lognormal method's tests. Years run along the last axis, samples along any other."""

from collections.abc import Callable
from functools import cache, cached_property
from statistics import NormalDist

import numpy as np
from scipy.special import ndtr

from uspcal.data import Floats
from uspcal.methods.lognormal.fit import (
    exposures_differ,
    fit_lognormal,
    log_variances,
    relative_variances,
)

_ROUNDING = 1e-12
_NO_BEND = 1e-6  # as when the covariate takes only two values

# Royston's (1992) corrections to the two outermost Shapiro-Wilk weights, in rising powers of 1/sqrt(n).
_OUTER_WEIGHT_CORRECTIONS = (
    (0.0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
    (0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
)


class Refits:
    """Samples, each fitted afresh. Observed and simulated data both pass through here."""

    def __init__(self, exposure: Floats, outcomes: Floats) -> None:
        # With the samples adjacent in memory: sums over a few years are slow the other way round.
        outcomes = np.asfortranarray(outcomes)
        fits = fit_lognormal(exposure, outcomes)
        variances = np.asfortranarray(log_variances(exposure, fits.delta, fits.gamma))
        self.exposure, self.ratios, self.delta = exposure, outcomes / exposure, fits.delta
        self.residuals: Floats = (np.log(self.ratios) - fits.log_ratio[..., None] + variances / 2) / np.sqrt(variances)

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.residuals, axis=-1)

    def statistic(self, name: str) -> Floats:
        return _STATISTICS[name](self)


_OF_ANY_HISTORY: dict[str, Callable[[Refits], Floats]] = {
    "lognormality": lambda samples: shapiro_wilk(samples.ordered),
    "kolmogorov_smirnov": lambda samples: kolmogorov_smirnov(samples.ordered),
    "independence": lambda samples: lag_one_autocorrelation(samples.residuals),
    "trend": lambda samples: correlation(samples.residuals, np.arange(len(samples.exposure), dtype=float)),
}
_STATISTICS: dict[str, Callable[[Refits], Floats]] = _OF_ANY_HISTORY | {
    "proportional_mean": lambda samples: intercept_student(samples.exposure, samples.ratios, samples.delta),
    "variance_structure": lambda samples: slope_or_bend(np.abs(samples.residuals), np.log(samples.exposure)),
}


def statistic_names(exposure: Floats) -> list[str]:
    """The ids of the tests that these exposures allow, with `kolmogorov_smirnov`."""
    return list(_STATISTICS if exposures_differ(exposure) else _OF_ANY_HISTORY)


def ratio_regression(exposure: Floats, ratios: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The intercept a, its standard error and the slope b of y = a + b x, fitted as y/x = a/x + b.

    `weights` are those of the ratios y/x.
    """
    shares = weights / weights.sum(axis=-1, keepdims=True)
    mean_inverse, mean_ratio = (shares / exposure).sum(axis=-1), (shares * ratios).sum(axis=-1)
    inverses, deviations = 1 / exposure - mean_inverse[..., None], ratios - mean_ratio[..., None]
    spread = (shares * inverses**2).sum(axis=-1)
    intercept = (shares * inverses * deviations).sum(axis=-1) / spread
    unexplained = (shares * (deviations - intercept[..., None] * inverses) ** 2).sum(axis=-1)
    # Points exactly on a line would otherwise give an infinite Student statistic.
    unexplained = np.maximum(unexplained, _ROUNDING**2 * intercept**2 * spread)
    return intercept, np.sqrt(unexplained / (len(exposure) - 2) / spread), mean_ratio - intercept * mean_inverse


def intercept_student(exposure: Floats, ratios: Floats, delta: Floats) -> Floats:
    weights = np.asfortranarray(1 / relative_variances(exposure, delta))
    intercept, error, _ = ratio_regression(exposure, ratios / ratios.max(axis=-1, keepdims=True), weights)
    return intercept / error


def correlation(samples: Floats, covariate: Floats) -> Floats:
    """Pearson's correlation; 0 for a sample that does not vary."""
    deviations, centred = _centred(samples), _centred(covariate)
    norm = np.linalg.norm(deviations, axis=-1)
    varies = norm > _ROUNDING * np.linalg.norm(samples, axis=-1)
    return np.asarray(varies * (deviations @ centred) / (np.where(varies, norm, 1) * np.linalg.norm(centred)))


def slope_or_bend(samples: Floats, covariate: Floats) -> Floats:
    """The larger in size of two correlations: with the covariate, and with the part of its square orthogonal to it.

    A free delta takes up most of any straight slope in the residuals' size, so a test of the slope alone would
    hardly ever reject when delta lies between its bounds. No delta takes up a bend.
    """
    linear = _centred(covariate) / np.linalg.norm(_centred(covariate))
    bend = _centred(linear**2) - linear * (linear @ linear**2)
    if np.linalg.norm(bend) < _NO_BEND:
        return np.abs(correlation(samples, linear))
    return np.maximum(np.abs(correlation(samples, linear)), np.abs(correlation(samples, bend)))


def lag_one_autocorrelation(samples: Floats) -> Floats:
    deviations = _centred(samples)
    return np.asarray((deviations[..., 1:] * deviations[..., :-1]).sum(axis=-1) / (deviations**2).sum(axis=-1))


def kolmogorov_smirnov(ordered: Floats) -> Floats:
    """The distance of each sorted sample from the standard normal law."""
    count = ordered.shape[-1]
    midpoints = (np.arange(count) + 0.5) / count
    return np.asarray(np.abs(ndtr(ordered) - midpoints).max(axis=-1) + 0.5 / count)


def shapiro_wilk(ordered: Floats) -> Floats:
    """W for each sorted sample of four values or more."""
    deviations = _centred(ordered)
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


def _centred(samples: Floats) -> Floats:
    return np.asarray(samples - samples.mean(axis=-1, keepdims=True))
