"""The QQ plot of the amounts under a treaty."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from uspcal.data import Floats, Integers, Values, values_of
from uspcal.findings import Finding
from uspcal.statistics.envelopes import COVERAGE, Envelope

_PLOTTED_POINTS = 200
_PLOTTED_EXTREMES = 25


@dataclass(frozen=True, kw_only=True)
class ClaimsDiagnostics:
    """A normal QQ plot of the logarithms of the claims, thinned to at most 200 points, as parallel columns."""

    log_mean: float  # of the logarithms of all claims: the lognormal law that the tests fit
    log_deviation: float
    scores: Values  # across: the standard normal quantile of each point
    observed: Values  # up: the logarithm of the claim
    fitted: Values  # the line log_mean + log_deviation * score
    low: Values  # the pointwise envelope of lognormal samples about that line
    high: Values
    envelope_level: float  # 0.95
    regulatory: Values  # the line theta + eta * score, of the law that the factor uses
    log_retention: float  # where the layer starts, on the same scale
    findings: tuple[Finding, ...]


def diagnose_amounts(
    logs: Floats, envelope: Envelope, *, theta: float, eta: float, retention: float
) -> ClaimsDiagnostics:
    """From the rising logarithms of the amounts, and the envelope of standardised samples at `plotted_ranks`."""
    mean, deviation = float(logs.mean()), float(logs.std(ddof=1))
    ranks = plotted_ranks(len(logs))
    scores = _normal_scores(ranks, len(logs))
    low, high = envelope.limits()
    return ClaimsDiagnostics(
        log_mean=mean,
        log_deviation=deviation,
        scores=values_of(scores),
        observed=values_of(logs[ranks]),
        fitted=values_of(mean + deviation * scores),
        low=values_of(mean + deviation * low),
        high=values_of(mean + deviation * high),
        envelope_level=COVERAGE,
        regulatory=values_of(theta + eta * scores),
        log_retention=float(np.log(retention)),
        findings=(),
    )


def plotted_ranks(count: int) -> Integers:
    """Every amount of a small file. Of a large one, both extremes whole, and the rest evenly along the normal scale."""
    if count <= _PLOTTED_POINTS:
        return np.arange(count, dtype=np.int64)
    scores = _normal_scores(np.arange(count, dtype=np.int64), count)
    reach = -scores[_PLOTTED_EXTREMES]
    body = np.searchsorted(scores, np.linspace(-reach, reach, _PLOTTED_POINTS - 2 * _PLOTTED_EXTREMES))
    lowest = np.arange(_PLOTTED_EXTREMES)
    return np.unique(np.concatenate([lowest, body, count - 1 - lowest])).astype(np.int64)


def _normal_scores(ranks: Integers, count: int) -> Floats:
    """Blom's plotting positions, for ranks from 0."""
    return np.asarray(ndtri((ranks + 0.625) / (count + 0.25)))
