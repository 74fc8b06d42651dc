"""The statistics of the lognormal method's tests. Years run along the last axis, samples along any other."""

from collections.abc import Callable

import numpy as np

from uspcal.data import Floats
from uspcal.methods.lognormal.fit import exposures_differ, fit_lognormal, log_variances, relative_variances
from uspcal.statistics.samples import centred, correlation, kolmogorov_smirnov, lag_one_autocorrelation, shapiro_wilk

_ROUNDING = 1e-12
_NO_BEND = 1e-6  # as when the covariate takes only two values


class Refits:
    """Samples, each fitted afresh. Observed and simulated data both pass through here."""

    def __init__(self, exposure: Floats, outcomes: Floats) -> None:
        # With the samples adjacent in memory: sums over a few years are slow the other way round.
        outcomes = np.asfortranarray(outcomes)
        fits = fit_lognormal(exposure, outcomes)
        variances = np.asfortranarray(log_variances(exposure, fits.delta, fits.gamma))
        self.exposure, self.ratios, self.delta = exposure, outcomes / exposure, fits.delta
        self.residuals: Floats = (np.log(self.ratios) - fits.log_ratio[..., None] + variances / 2) / np.sqrt(variances)
        self.ordered: Floats = np.sort(self.residuals, axis=-1)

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


def slope_or_bend(samples: Floats, covariate: Floats) -> Floats:
    """The larger in size of two correlations: with the covariate, and with the part of its square orthogonal to it.

    A free delta takes up most of any straight slope in the residuals' size, so a test of the slope alone would
    hardly ever reject when delta lies between its bounds. No delta takes up a bend.
    """
    linear = centred(covariate) / np.linalg.norm(centred(covariate))
    bend = centred(linear**2) - linear * (linear @ linear**2)
    if np.linalg.norm(bend) < _NO_BEND:
        return np.abs(correlation(samples, linear))
    return np.maximum(np.abs(correlation(samples, linear)), np.abs(correlation(samples, bend)))
