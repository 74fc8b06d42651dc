"""Lognormal amounts under a layer: single claims in Annex XVII F1, and annual losses in F2."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, log
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr

from uspcal.data import Floats
from uspcal.methods.case import Estimate

# The raw amounts' factor may exceed the lognormal one by this much without a warning.
EMPIRICAL_GAP = 0.05


@dataclass(frozen=True, eq=False)
class LognormalLaw:
    """Lognormal laws given by their mean `mu` and mean square `omega`, which may be arrays."""

    mu: Floats
    omega: Floats

    @classmethod
    def of(cls, mu: ArrayLike, omega: ArrayLike) -> "LognormalLaw":
        return cls(np.asarray(mu, dtype=float), np.asarray(omega, dtype=float))

    @property
    def theta(self) -> Floats:
        return np.asarray(2 * np.log(self.mu) - np.log(self.omega) / 2)

    @property
    def eta(self) -> Floats:
        return np.asarray(np.sqrt(np.log(self.omega / self.mu**2)))

    def score(self, bound: float) -> Floats:
        return (log(bound) - self.theta) / self.eta

    def limited_moments(self, bound: float) -> tuple[Floats, Floats]:
        """The regulation's mu_k and omega_k: the moments of an amount capped at `bound`."""
        z = self.score(bound)
        return (
            self.mu * ndtr(z - self.eta) + self._at_bound(bound, 1),
            self.omega * ndtr(z - 2 * self.eta) + self._at_bound(bound, 2),
        )

    def retained_moments(self, retention: float, cover: float | None) -> tuple[Floats, Floats]:
        """The mean and the mean square of what the layer leaves of an amount."""
        mean, square = self.limited_moments(retention)
        if cover is None:
            return mean, square
        # mu_1 + mu - mu_2 and omega_1 + omega - omega_2 + 2 (b2 - b1)(mu_2 - mu), regrouped.
        mean_cut_off, square_cut_off = self._moments_cut_off(retention + cover)
        return mean + mean_cut_off, square + square_cut_off - 2 * mean_cut_off * cover

    def _moments_cut_off(self, bound: float) -> tuple[Floats, Floats]:
        """mu - mu_k and omega - omega_k, from the tail itself: subtracting leaves only noise for a far bound."""
        z = self.score(bound)
        return (
            self.mu * ndtr(self.eta - z) - self._at_bound(bound, 1),
            self.omega * ndtr(2 * self.eta - z) - self._at_bound(bound, 2),
        )

    def _at_bound(self, bound: float, power: int) -> Floats:
        """bound ** power * N(-z), through logarithms, as one factor may overflow while the other vanishes."""
        return np.asarray(np.exp(power * log(bound) + log_ndtr(-self.score(bound))))


class LayerFigures(TypedDict):
    """The fields that both methods' estimates have, and describe."""

    mu: float
    omega: float
    theta: float
    eta: float
    b1: float
    cover: float | None
    b2: float | None
    mu_1: float
    omega_1: float
    mu_2: float | None
    omega_2: float | None
    above_retention: int
    expected_above_retention: float


def check_layer(retention: float, cover: float | None) -> None:
    if not (0 < retention < inf and (cover is None or 0 < cover < inf)):
        raise ValueError("the retention and the cover must be finite amounts above 0")


def layer_figures(amounts: Floats, retention: float, cover: float | None) -> LayerFigures:
    law = LognormalLaw.of(amounts.mean(), np.mean(amounts**2))
    top = None if cover is None else float(retention + cover)
    mu_1, omega_1 = map(float, law.limited_moments(retention))
    mu_2, omega_2 = (None, None) if top is None else map(float, law.limited_moments(top))
    return LayerFigures(
        mu=float(law.mu),
        omega=float(law.omega),
        theta=float(law.theta),
        eta=float(law.eta),
        b1=float(retention),
        cover=None if cover is None else float(cover),
        b2=top,
        mu_1=mu_1,
        omega_1=omega_1,
        mu_2=mu_2,
        omega_2=omega_2,
        above_retention=int((amounts > retention).sum()),
        expected_above_retention=float(len(amounts) * ndtr(-law.score(retention))),
    )


def retained_amounts(amounts: Floats, retention: float, cover: float | None) -> Floats:
    beyond = 0.0 if cover is None else np.maximum(amounts - (retention + cover), 0.0)
    return np.minimum(amounts, retention) + beyond


def combine_groups(estimates: Sequence[Estimate], premiums: Sequence[float]) -> float:
    """A segment's factor: those of its homogeneous risk groups, weighted by their premium volumes."""
    if len(estimates) != len(premiums) or not all(0 <= premium < inf for premium in premiums) or sum(premiums) == 0:
        raise ValueError("each risk group needs a premium volume of 0 or more, and their sum must be above 0")
    if len(estimates) == 1:  # whose weight could move the last digit
        return estimates[0].estimate
    return float(np.average([group.estimate for group in estimates], weights=premiums))
