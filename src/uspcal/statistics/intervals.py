"""What the 90% intervals of all methods share."""

from dataclasses import dataclass

import numpy as np

from uspcal.data import Floats

CONFIDENCE = 0.9
MOST_DRAWS = 1_999


@dataclass(frozen=True, kw_only=True)
class Limits:
    low: float
    high: float
    draws: int  # that the limits rest on
    left_out: int  # further draws, which gave no figure


def central_limits(candidates: Floats, estimate: float) -> Limits:
    """The central 90% of simulated candidates for the true value, widened to the estimate if that lies outside.

    With Weibull's positions, a further candidate falls inside with a chance of 90% however few the draws, from 19 up.
    NaN stands for a draw that gave no figure.
    """
    usable = candidates[~np.isnan(candidates)]
    left_out = len(candidates) - len(usable)
    low, high = np.quantile(usable, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], method="weibull").tolist()
    return Limits(low=min(low, estimate), high=max(high, estimate), draws=len(usable), left_out=left_out)
