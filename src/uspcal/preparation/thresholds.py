"""Evidence for a large claim threshold: above a good one, the claims follow a generalised Pareto law."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import NormalDist

import numpy as np

from uspcal.data import Floats, Values, values_of

CONFIDENCE = 0.9
FEWEST_ABOVE = 20
# With fewer claims between two thresholds, their two means would give a claim's amount away.
FEWEST_BETWEEN = 5

_MOST_ABOVE = 20_000
_MOST_THRESHOLDS = 30
_FEWEST_THRESHOLDS = 3
_IRREGULAR_SHAPE = -0.5  # from there down, the maximum likelihood estimator is not asymptotically normal
_HALVINGS = 52
_NEARLY_EXPONENTIAL = 1e-5
_NORMAL_QUANTILE = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)

_Estimate = tuple[float, float]  # with its standard error


@dataclass(frozen=True, kw_only=True)
class Band:
    """An estimate at each threshold, with its pointwise confidence limits. All three are None where a fit fails."""

    estimate: tuple[float | None, ...]
    low: tuple[float | None, ...]
    high: tuple[float | None, ...]


@dataclass(frozen=True, kw_only=True)
class ThresholdPlots:
    claim_count: int  # of positive size
    confidence: float
    thresholds: Values  # rising, with two significant digits
    counts: tuple[int, ...]  # of the claims above each
    mean_excess: Band  # linear above a good threshold
    hill: Band  # the mean of ln(size / threshold): one over Pareto's alpha
    shape: Band  # the generalised Pareto xi; level above a good threshold
    modified_scale: Band  # its scale less xi times the threshold; likewise


def threshold_plots(sizes: Floats) -> ThresholdPlots | None:
    """The figures of the plots; None when the claims are too few, or too alike, to give three thresholds."""
    ordered = np.sort(sizes[sizes > 0])
    tails = _tails(ordered)
    if len(tails) < _FEWEST_THRESHOLDS:
        return None
    fits = [_stability(tail - threshold, threshold) for threshold, tail in tails.items()]
    return ThresholdPlots(
        claim_count=len(ordered),
        confidence=CONFIDENCE,
        thresholds=values_of(list(tails)),
        counts=tuple(map(len, tails.values())),
        mean_excess=_band([_mean_excess(tail - threshold) for threshold, tail in tails.items()]),
        hill=_band([_hill(tail / threshold) for threshold, tail in tails.items()]),
        shape=_band([fit and fit[0] for fit in fits]),
        modified_scale=_band([fit and fit[1] for fit in fits]),
    )


def _tails(ordered: Floats) -> dict[float, Floats]:
    """The claims above each threshold. Their counts are about evenly spaced in logarithm, from the median up."""
    most = min(len(ordered) // 2, _MOST_ABOVE)
    if most < FEWEST_ABOVE:
        return {}
    tails: dict[float, Floats] = {}
    needed = FEWEST_ABOVE
    for rank in np.geomspace(FEWEST_ABOVE, most, _MOST_THRESHOLDS).round().astype(int):
        threshold = float(f"{ordered[-rank - 1]:.1e}")
        # Round amounts are common, and the last bit of a sum must not decide on which side they fall.
        tail = ordered[np.searchsorted(ordered, threshold * (1 + 1e-12), side="right") :]
        if len(tail) >= needed:
            tails[threshold], needed = tail, len(tail) + FEWEST_BETWEEN
    return dict(reversed(tails.items()))


def _mean_excess(excesses: Floats) -> _Estimate:
    return float(excesses.mean()), float(excesses.std(ddof=1)) / sqrt(len(excesses))


def _hill(ratios: Floats) -> _Estimate:
    index = float(np.log(ratios).mean())
    return index, index / sqrt(len(ratios))


def _stability(excesses: Floats, threshold: float) -> tuple[_Estimate, _Estimate] | None:
    """The shape and the modified scale, with standard errors from the expected information."""
    fit = fit_generalised_pareto(excesses)
    if fit is None:
        return None
    shape, scale = fit
    weight = (1 + shape) / len(excesses)
    shape_variance, scale_variance, covariance = weight * (1 + shape), weight * 2 * scale**2, -weight * scale
    modified_variance = scale_variance - 2 * threshold * covariance + threshold**2 * shape_variance
    return (shape, sqrt(shape_variance)), (scale - shape * threshold, sqrt(modified_variance))


def fit_generalised_pareto(excesses: Floats) -> tuple[float, float] | None:
    """Shape and scale by maximum likelihood; None without a maximum at a shape above -1/2.

    Given shape over scale, the best shape is a mean of logarithms, which leaves a search in one dimension.
    """
    largest = float(excesses.max())
    scaled = excesses / largest

    def profile(position: float) -> tuple[float, float]:
        ratio = float(np.expm1(position))  # above -1, so that every excess is within the support
        shape = float(np.log1p(ratio * scaled).mean())
        return shape, shape / ratio if ratio else float(scaled.mean())

    def likelihoods(positions: Floats) -> Floats:
        shapes, scales = np.array([profile(position) for position in positions]).T
        # Below a shape of -1 the likelihood has no bound.
        return np.where(shapes > -1, -np.log(scales) - shapes, -np.inf)

    positions = np.linspace(-12.0, 36.0, 97)
    best = int(likelihoods(positions).argmax())
    if best in (0, len(positions) - 1):
        return None
    # The likelihood is too flat at its top for a search to find the same place on every processor.
    low, high = float(positions[best - 1]), float(positions[best + 1])
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if _score(float(np.expm1(middle)), scaled) > 0 else (low, middle)
    shape, scale = profile(low)
    return (shape, scale * largest) if shape > _IRREGULAR_SHAPE else None


def _score(ratio: float, excesses: Floats) -> float:
    """The slope of the profile likelihood in shape over scale, times a positive factor."""
    if abs(ratio) < _NEARLY_EXPONENTIAL:  # the terms below cancel, so take their series
        first, second, third = (float((excesses**power).mean()) for power in (1, 2, 3))
        return second / 2 - first**2 + ratio * (1.5 * first * second - 2 * third / 3)
    terms = ratio * excesses
    shape, share = float(np.log1p(terms).mean()), float((terms / (1 + terms)).mean())
    return shape - share * (1 + shape)


def _band(estimates: Sequence[_Estimate | None]) -> Band:
    def shifted(errors: float) -> tuple[float | None, ...]:
        return tuple(None if pair is None else pair[0] + errors * pair[1] for pair in estimates)

    return Band(estimate=shifted(0.0), low=shifted(-_NORMAL_QUANTILE), high=shifted(_NORMAL_QUANTILE))
