"""Claim amounts that are not lognormal. The tests see standardised logarithms, so only the shape matters."""

from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, ndtri

from uspcal.data import Floats
from uspcal.findings import Message
from uspcal.statistics.departures import Departure

# From the size and the shape (samples, claims): the logarithms of the claims, up to their mean and scale.
ClaimsLaw = Callable[[float, tuple[int, int], np.random.Generator], Floats]


def _skewed(size: float, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
    return rng.standard_gamma(4 / size**2, shape) if size else rng.standard_normal(shape)


def _pareto_tail(size: float, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
    """A Pareto amount has an exponential logarithm. Its rate is the normal hazard at the joint."""
    logs = rng.standard_normal(shape)
    if size:
        joint = -ndtri(size)
        hazard = np.exp(-(joint**2) / 2) / np.sqrt(2 * np.pi) / size
        tail = logs > joint
        logs[tail] = joint + (np.log(size) - log_ndtr(-logs[tail])) / hazard
    return logs


DEPARTURES: dict[str, Departure[ClaimsLaw]] = {
    "lognormality": Departure(
        _skewed,
        Message("The logarithms of the claims follow a gamma distribution with a skewness of {size}.", size=0.5),
    ),
    "tail_fit": Departure(
        _pareto_tail,
        Message(
            "The largest {size:pct0} of claims follow a Pareto distribution, joined to the lognormal with no jump in "
            "density.",
            size=0.1,
        ),
    ),
}
