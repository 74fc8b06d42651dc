"""Maximum likelihood for the lognormal model of Annex XVII B and C, on one sample or on thousands at once."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from uspcal.data import Floats
from uspcal.methods.lognormal import search
from uspcal.statistics.blocks import blocks

_EQUAL_EXPOSURES = 1e-9  # a relative difference below this is left by rounding
_SAME_MINIMUM = 1e-4  # in tilt and in level
AMOUNTS_AT_ONCE = 75_000


@dataclass(frozen=True, eq=False)
class LognormalFits:
    """One entry for each fit."""

    delta: Floats
    gamma: Floats
    sigma_hat: Floats
    log_ratio: Floats  # ln beta, where beta is the mean of y/x
    criterion: Floats


def fit_lognormal(exposure: ArrayLike, outcome: ArrayLike, *, delta: float | None = None) -> LognormalFits:
    """Fit the lognormal model of Annex XVII B and C to many samples, each at the global minimum of its criterion.

    Parameters
    ----------
    exposure : array of shape (T,)
        The premiums or the opening best estimates of T years, all positive.
    outcome : array of shape (N, T) or (T,)
        The losses or the run-off amounts, all positive, with a row for each sample.
    delta : float, optional
        Fixes the mixing parameter, from 0 to 1. By default it is fitted, and is 1 if all exposures are equal.

    Returns
    -------
    LognormalFits
        Arrays `delta`, `gamma`, `sigma_hat`, `log_ratio` and `criterion`, of shape (N,) or (). `sigma_hat` is before
        the correction for the number of years, and before credibility.

    Examples
    --------
    >>> fits = uspcal.fit_lognormal([100, 100], [[60, 80], [50, 90]])
    >>> fits.sigma_hat.round(3).tolist()
    [0.101, 0.21]
    """
    exposures = _Exposures(exposure)
    outcomes = exposures.checked(outcome)
    samples = np.atleast_2d(outcomes)
    tilts = search.tilt_grid(exposures.greatest_tilt) if delta is None else exposures.tilt(np.array([delta]))
    fits = np.empty((5, len(samples)))
    for block in blocks(len(samples), AMOUNTS_AT_ONCE // samples.shape[1]):
        log_ratios, offset = exposures.log_ratios(samples[block])
        starts = search.valley_floors(log_ratios, exposures.smallness, tilts)
        if delta is None:
            starts = search.promising(starts, tilts, len(offset))
        minima = search.descend(
            log_ratios, exposures.smallness, starts, exposures.greatest_tilt if delta is None else None
        )
        fits[:, block] = exposures.fits(log_ratios, offset, search.lowest(minima, minima.sample), delta)
    return LognormalFits(*(row.reshape(outcomes.shape[:-1]) for row in fits))


def profile_lognormal(exposure: ArrayLike, outcome: ArrayLike, deltas: ArrayLike) -> LognormalFits:
    """One sample's fit at each of `deltas`."""
    exposures, fixed = _Exposures(exposure), np.asarray(deltas, dtype=float)
    log_ratios, offset = exposures.log_ratios(exposures.checked(outcome).reshape(1, -1))
    starts = search.valley_floors(log_ratios, exposures.smallness, exposures.tilt(fixed))
    minima = search.descend(log_ratios, exposures.smallness, starts, None)
    return LognormalFits(*exposures.fits(log_ratios, offset, search.lowest(minima, minima.node), fixed))


def local_minima(exposure: ArrayLike, outcome: ArrayLike) -> LognormalFits:
    """One sample's distinct local minima, lowest first."""
    exposures = _Exposures(exposure)
    log_ratios, offset = exposures.log_ratios(exposures.checked(outcome).reshape(1, -1))
    starts = search.valley_floors(log_ratios, exposures.smallness, search.tilt_grid(exposures.greatest_tilt))
    minima = search.descend(log_ratios, exposures.smallness, starts, exposures.greatest_tilt)
    minima = minima.select(np.argsort(minima.criterion))
    distance = np.hypot(np.subtract.outer(minima.tilt, minima.tilt), np.subtract.outer(minima.level, minima.level))
    repeats = np.tril(distance < _SAME_MINIMUM, -1).any(axis=1)
    return LognormalFits(*exposures.fits(log_ratios, offset, minima.select(np.flatnonzero(~repeats)), None))


def telling_deltas(exposure: ArrayLike, count: int) -> Floats:
    """Deltas from 0 to 1 that change the years' relative variances by even steps; they crowd towards 1."""
    exposures = _Exposures(exposure)
    return exposures.delta(np.linspace(exposures.greatest_tilt, 0, count))


def length_correction(years: int) -> float:
    """What the regulation multiplies sigma_hat by."""
    return math.sqrt((years + 1) / (years - 1))


def exposures_differ(exposure: Floats) -> bool:
    """Whether the data say anything about delta, or about anything else that varies with x."""
    return bool(np.ptp(exposure) > _EQUAL_EXPOSURES * exposure.max())


def relative_variances(exposure: Floats, delta: float | Floats) -> Floats:
    """(1 - delta) mean(x) / x_t + delta: the variance of y_t / x_t over sigma². Years run along the last axis."""
    mixing = np.asarray(delta)[..., None]
    return np.asarray((1 - mixing) * (exposure.mean() / exposure) + mixing)


def log_variances(exposure: Floats, delta: float | Floats, gamma: float | Floats) -> Floats:
    """1 / pi_t: the variance of ln y_t. Years run along the last axis."""
    return np.asarray(np.logaddexp(0, np.log(relative_variances(exposure, delta)) + 2 * np.asarray(gamma)[..., None]))


class _Exposures:
    """The exposures, and the passage between the regulation's parameters and those of the search."""

    def __init__(self, exposure: ArrayLike) -> None:
        x = np.asarray(exposure, dtype=float)
        if x.ndim != 1 or len(x) < 2 or not np.all(np.isfinite(x) & (x > 0)):
            raise ValueError("the exposure must be a series of two or more positive amounts")
        largest, smallest = x.max(), x.min()
        differ = exposures_differ(x)
        self.amounts = x
        self.mean_over_largest = x.mean() / largest
        self.greatest_tilt = float(np.log1p((largest - smallest) / smallest)) if differ else 0.0
        self.smallness: Floats = (largest - x) / (largest - smallest) * (smallest / x) if differ else np.zeros(len(x))

    def checked(self, outcome: ArrayLike) -> Floats:
        y = np.asarray(outcome, dtype=float)
        if y.ndim not in (1, 2) or y.shape[-1] != len(self.amounts):
            raise ValueError("each sample needs one outcome for each exposure")
        return y

    def log_ratios(self, samples: Floats) -> tuple[Floats, Floats]:
        """ln(y/x) with years down, less the offset returned: that of the heaviest year, so that few digits cancel."""
        if not np.all(np.isfinite(samples) & (samples > 0)):
            raise ValueError("outcomes must be positive amounts")
        ratios = np.ascontiguousarray((samples / self.amounts).T)
        heaviest = ratios[self.amounts.argmax()]
        log_ratios = np.log(ratios / heaviest)
        if not log_ratios.any(axis=0).all():
            raise ValueError("the likelihood has no maximum when all of a sample's ratios are equal")
        return log_ratios, np.log(heaviest)

    def tilt(self, delta: Floats) -> Floats:
        if not np.all((delta >= 0) & (delta <= 1)):
            raise ValueError("delta must lie between 0 and 1")
        linear_part = (1 - delta) * self.mean_over_largest
        return np.asarray(np.log1p(np.expm1(self.greatest_tilt) * linear_part / (linear_part + delta)))

    def delta(self, tilt: Floats) -> Floats:
        if self.greatest_tilt == 0:
            return np.ones_like(tilt)
        headroom = self.mean_over_largest * np.exp(tilt) * np.expm1(self.greatest_tilt - tilt)
        return np.asarray(headroom / (headroom + np.expm1(tilt)))

    def fits(
        self, log_ratios: Floats, offset: Floats, minima: search.Points, fixed_delta: float | Floats | None
    ) -> Floats:
        """The fields of `LognormalFits`, as rows."""
        delta = self.delta(minima.tilt) if fixed_delta is None else np.broadcast_to(fixed_delta, minima.tilt.shape)
        least_variance = np.exp(minima.level)
        log_squared_variation = least_variance + np.log(-np.expm1(-least_variance))
        gamma = (log_squared_variation - np.log((1 - delta) * self.mean_over_largest + delta)) / 2
        pi = 1 / search.variances_at(self.smallness, minima.tilt, minima.level)
        weighted = (pi * log_ratios[:, minima.sample]).sum(axis=0)
        log_ratio = offset[minima.sample] + (len(pi) / 2 + weighted) / pi.sum(axis=0)
        with np.errstate(over="ignore"):
            return np.stack((delta, gamma, np.exp(gamma + log_ratio), log_ratio, minima.criterion))
