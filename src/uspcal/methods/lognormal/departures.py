"""Histories that break one assumption of the lognormal method, and otherwise follow the fitted model."""

from collections.abc import Callable

import numpy as np

from uspcal.data import Floats
from uspcal.findings import Message
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.statistics.departures import Departure

_SHOCK_CHANCE = 0.1

# From the size, the fit and standard normal noise of shape (draws, T): y over its fitted mean.
HistoryLaw = Callable[[float, LognormalEstimate, Floats, np.random.Generator], Floats]


def departed_outcomes(
    fit: LognormalEstimate, departure: Departure[HistoryLaw], draws: int, rng: np.random.Generator
) -> Floats:
    """Outcomes of shape (draws, T), at the history's own exposures."""
    noise = rng.standard_normal((draws, len(fit.years)))
    return np.asarray(fit.expected_ratio * np.array(fit.exposure) * departure.law(departure.size, fit, noise, rng))


def _scatter(variances: Floats, noise: Floats) -> Floats:
    return np.asarray(np.exp(np.sqrt(variances) * noise - variances / 2))


def _variances(fit: LognormalEstimate) -> Floats:
    return 1 / np.array(fit.pi, dtype=np.float64)


def _fixed_amount(size: float, fit: LognormalEstimate, noise: Floats, rng: np.random.Generator) -> Floats:
    return np.asarray((1 - size + size * fit.mean_exposure / np.array(fit.exposure)) * _scatter(_variances(fit), noise))


def _steeper_variance(size: float, fit: LognormalEstimate, noise: Floats, rng: np.random.Generator) -> Floats:
    """The model lets the variance of y/x fall with x or stay level, never rise. Its mean over the years is kept."""
    shape = (np.array(fit.exposure) / fit.mean_exposure) ** size
    return _scatter(np.log1p(np.expm1(_variances(fit)).mean() * shape / shape.mean()), noise)


def _shock_years(size: float, fit: LognormalEstimate, noise: Floats, rng: np.random.Generator) -> Floats:
    """Shocked and ordinary years together keep the fitted mean and variance of ln y."""
    shocks = size * ((rng.random(noise.shape) < _SHOCK_CHANCE) - _SHOCK_CHANCE)
    return _scatter(_variances(fit), (noise + shocks) / np.sqrt(1 + size**2 * _SHOCK_CHANCE * (1 - _SHOCK_CHANCE)))


def _autoregression(size: float, fit: LognormalEstimate, noise: Floats, rng: np.random.Generator) -> Floats:
    correlations = size ** np.abs(np.subtract.outer(fit.years, fit.years))
    return _scatter(_variances(fit), noise @ np.linalg.cholesky(correlations).T)


def _drift(size: float, fit: LognormalEstimate, noise: Floats, rng: np.random.Generator) -> Floats:
    years = np.array(fit.years, dtype=float)
    return np.asarray((1 + size) ** (years - years.mean()) * _scatter(_variances(fit), noise))


DEPARTURES: dict[str, Departure[HistoryLaw]] = {
    "proportional_mean": Departure(
        _fixed_amount,
        Message("A fixed amount makes up {size:pct0} of the expected y of a year of average x.", size=0.25),
    ),
    "variance_structure": Departure(
        _steeper_variance,
        Message("The variance of y/x rises as x to the power {size}.", size=1.0),
    ),
    "lognormality": Departure(
        _shock_years,
        Message(
            "Each year's ln y has a {chance:pct0} chance of being {size} ordinary standard deviations higher.",
            chance=_SHOCK_CHANCE,
            size=3.0,
        ),
    ),
    "independence": Departure(
        _autoregression,
        Message("Successive years have a correlation of {size} in ln(y/x).", size=0.5),
    ),
    "trend": Departure(
        _drift,
        Message("The expected ratio of y to x rises by {size:pct0} of itself each year.", size=0.02),
    ),
}
