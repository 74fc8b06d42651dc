"""Development beyond the last column."""

from dataclasses import dataclass

import numpy as np

from uspcal.data import Floats
from uspcal.reserving.chain_ladder import quotient

_HORIZON = 40
_FEWEST_STEPS = 10


@dataclass(frozen=True, eq=False)
class ExponentialTail:
    """ln(f_j - 1) = intercept - decay * j, with j from 0, for a stack of triangles."""

    intercept: Floats
    decay: Floats

    def log_excess(self, steps: Floats) -> Floats:
        """The curve's ln(f_j - 1) at these j."""
        return self.intercept[..., None] - self.decay[..., None] * steps

    def factor(self, first: int, last: int) -> Floats:
        """The product of the curve's factors from step `first` to step `last`, inclusive."""
        with np.errstate(over="ignore"):
            return np.asarray(np.prod(1 + np.exp(self.log_excess(np.arange(first, last + 1.0))), axis=-1))


def last_tail_step(factor_count: int) -> int:
    """The j of the last factor extrapolated: 40, unless that would leave fewer than ten."""
    return max(_HORIZON, factor_count + _FEWEST_STEPS - 1)


def fit_exponential_tail(factors: Floats, places: Floats | None = None) -> ExponentialTail:
    """Ordinary least squares on the factors above 1, along the last axis. NaN if there are fewer than two.

    `places` stand for j, to fit the line on another scale.
    """
    growing = factors > 1
    count = growing.sum(axis=-1)
    steps = np.arange(factors.shape[-1]) if places is None else places
    logs = np.log(np.where(growing, factors - 1, 1.0))
    mean_step = quotient((steps * growing).sum(axis=-1), count)
    centred = np.where(growing, steps - mean_step[..., None], 0.0)
    decay = quotient(-(centred * logs).sum(axis=-1), (centred**2).sum(axis=-1))
    return ExponentialTail(np.asarray(quotient(logs.sum(axis=-1), count) + decay * mean_step), decay)
