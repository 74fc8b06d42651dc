"""A quantile of a negative binomial number of lognormal amounts, without simulation and with a bound on its error."""

from dataclasses import dataclass
from math import ceil, exp, expm1, log, log1p, log2, sqrt

import numpy as np
from scipy.special import betainc, gammainc, ndtr
from scipy.special import log1p as complex_log1p

from uspcal.data import Floats
from uspcal.progress import checkpoint

FINE = 0.001
# Ten times faster. The bound is of first order in the step and the error of second, so the error stays far below it.
ROUGH = 0.01

_FIRST_POINTS = 2**10
_MOST_POINTS = 2**22
_MARGIN = 1.25  # of the grid's end over the quantile
_TILT = 16.0  # what wraps round the grid is damped by exp(-16)
_STRAY = 5e-7  # the chance allowed for the roundings to add up to more than their reach
_SLACK = _STRAY + exp(-_TILT) + 1e-8  # the last term is for floating point


@dataclass(frozen=True)
class Compound:
    """The law of the sum, in units of the mean amount. A count whose variance is its mean is Poisson."""

    count_mean: float
    count_variance: float
    log_deviation: float  # of one amount

    @property
    def excess(self) -> float:
        return self.count_variance / self.count_mean - 1

    @property
    def deviation(self) -> float:
        return sqrt(self.count_mean * expm1(self.log_deviation**2) + self.count_variance)


@dataclass(frozen=True)
class Quantile:
    """The exact quantile lies between `low` and `high`."""

    value: float
    low: float
    high: float
    points: int

    @property
    def error_bound(self) -> float:
        """Relative to the exact quantile."""
        gap = max(self.high - self.value, self.value - self.low)
        return gap / self.low if self.low > 0 else np.inf if gap else 0.0


def compound_quantile(law: Compound, level: float, aimed_error: float = FINE) -> Quantile:
    """Refines the grid until the bound is within `aimed_error`, or the grid is as large as it may be."""
    log_chance_of_none = -law.count_mean * (log1p(law.excess) / law.excess if law.excess else 1)
    if log_chance_of_none >= log(level):
        return Quantile(0.0, 0.0, 0.0, 0)
    end = _MARGIN * (law.count_mean + law.deviation * sqrt(level / (1 - level)))  # Cantelli's inequality
    points = _FIRST_POINTS
    while True:
        checkpoint()
        found = _on_grid(law, level, end, points)
        if found.error_bound <= aimed_error:
            return found
        if 1.5 * _MARGIN * found.high < end:
            end = _MARGIN * found.high
        elif points == _MOST_POINTS:
            return found
        else:
            shorter = min(end, _MARGIN * found.high)
            finer = (found.high - found.low) / (2 * aimed_error * found.high) * shorter / end
            end, points = shorter, min(points * 2 ** max(ceil(log2(finer)), 1), _MOST_POINTS)


def _on_grid(law: Compound, level: float, end: float, points: int) -> Quantile:
    step = end / points
    cumulative = _distribution(law, step, points)
    below, at, above = np.searchsorted(cumulative, [level - _SLACK, level, level + _SLACK]).tolist()
    # Each point of the grid stands for the half step on either side of it.
    value = at and at + 0.5 - (cumulative[at] - level) / (cumulative[at] - cumulative[at - 1])
    reach = _rounding_reach(law)
    high = (above + reach) * step if above < points else np.inf
    return Quantile(float(value * step), max(below - reach, 0) * step, high, points)


def _distribution(law: Compound, step: float, points: int) -> Floats:
    """Of the sum, when each amount goes to one of its two neighbours on the grid with chances that keep its mean."""
    eta, nodes = law.log_deviation, step * np.arange(1, points + 1)
    scores = np.log(nodes) / eta + eta / 2
    mean_excess = np.concatenate([[1.0], ndtr(eta - scores) - nodes * ndtr(-scores)])
    survival = -np.diff(mean_excess) / step
    # The masses, less 1 at zero: the transform less 1 then keeps its digits. What lies past the grid is dropped,
    # which changes nothing below its end.
    masses = -np.diff(survival, prepend=0.0)
    damping = np.exp(-_TILT / points * np.arange(points))
    shortfall = -np.fft.rfft(masses * damping)
    exponent = complex_log1p(law.excess * shortfall) / law.excess if law.excess else shortfall
    chances = np.fft.irfft(np.exp(-law.count_mean * exponent), points) / damping
    return np.maximum.accumulate(np.cumsum(chances))


def _rounding_reach(law: Compound) -> float:
    """In steps: the roundings of one sum add up to more, on a given side, with a chance of at most `_STRAY`.

    Given the amounts they are independent, of mean zero and within one step. By Hoeffding's inequality, n of them
    pass t steps with a chance of at most exp(-2t²/n); `most` is a count that is all but never passed.
    """
    counts = np.unique(np.ceil((law.count_mean + 1) * np.geomspace(1, 1e6, 200)))
    if law.excess:
        passed = betainc(counts + 1, law.count_mean / law.excess, law.excess / (1 + law.excess))
    else:
        passed = gammainc(counts + 1, law.count_mean)
    most = float(counts[np.flatnonzero(passed <= _STRAY / 2)[0]])
    return min(most, sqrt(most * log(2 / _STRAY) / 2))
