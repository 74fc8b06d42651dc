"""The envelope of a QQ plot, from samples that come in blocks."""

from math import ceil
from typing import Literal

import numpy as np

from uspcal.data import Floats

COVERAGE = 0.95  # at each point, not of all points together
_TAIL = (1 - COVERAGE) / 2


class Envelope:
    """The exact quantiles of each point over at most `draws` samples, though only the two tails are kept."""

    def __init__(self, draws: int, method: Literal["linear", "weibull"]) -> None:
        self.samples = 0
        self._method = method
        self._depth = ceil(_TAIL * (draws + 1)) + 2  # from either end, past the two values that a quantile lies between
        self._held: list[Floats] = []

    def add(self, samples: Floats) -> None:
        """Of shape (samples, points)."""
        self.samples += len(samples)
        self._held.append(samples.T)
        if sum(part.shape[1] for part in self._held) > 4 * self._depth:
            self._held = [self._tails()]

    def limits(self) -> tuple[Floats, Floats]:
        # Any value between the tails can stand for those that were dropped.
        tails = self._tails()
        repeats = np.ones(tails.shape[1], dtype=np.int64)
        repeats[len(repeats) // 2] += self.samples - len(repeats)
        limits = [np.quantile(point.repeat(repeats), [_TAIL, 1 - _TAIL], method=self._method) for point in tails]
        low, high = np.transpose(limits)
        return low, high

    def _tails(self) -> Floats:
        """(points, values), each row rising."""
        values = np.concatenate(self._held, axis=1)
        values.sort()
        return np.delete(values, slice(self._depth, -self._depth), axis=1)
