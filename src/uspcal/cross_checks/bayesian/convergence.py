"""Rank-normalised split R-hat and effective sample sizes (Vehtari, Gelman, Simpson, Carpenter and Bürkner, 2021).

Each takes finite draws of shape (chains, draws, parameters) and gives one figure per parameter. A parameter that never
moves has nothing to converge to: its R-hat is 1 and every draw counts.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from uspcal.data import Floats

LEAST_DRAWS = 4
TAILS = (0.05, 0.95)


def r_hat(draws: Floats) -> Floats:
    """The larger of two: on the draws, for the location, and on their distances to the median, for the scale.

    It is infinite when every chain is stuck, and not all at the same value.
    """
    figures = []
    for halves in map(_split, _by_parameter(draws)):
        folded = np.abs(halves - np.median(halves))
        figures.append(max(_scale_reduction(_normal_scores(halves)), _scale_reduction(_normal_scores(folded))))
    return np.array(figures)


def bulk_ess(draws: Floats) -> Floats:
    """How many independent draws would locate the centre of the distribution as well."""
    return np.array([_effective_size(_normal_scores(_split(chains))) for chains in _by_parameter(draws)])


def tail_ess(draws: Floats) -> Floats:
    """The smaller of the effective sizes of the 5 % and 95 % quantiles."""
    return np.array(
        [
            min(_effective_size(_split((chains <= quantile).astype(float))) for quantile in np.quantile(chains, TAILS))
            for chains in _by_parameter(draws)
        ]
    )


def _by_parameter(draws: Floats) -> Floats:
    """One parameter's draws fit in the processor's cache, so taking them in turn is faster than all at once."""
    if draws.ndim != 3 or draws.shape[1] < LEAST_DRAWS or not np.isfinite(draws).all():
        raise ValueError(f"Expected finite draws of shape (chains, {LEAST_DRAWS} or more, parameters): {draws.shape}")
    return np.ascontiguousarray(np.moveaxis(draws, 2, 0), dtype=float)


def _split(chains: Floats) -> Floats:
    half = chains.shape[1] // 2
    return np.concatenate([chains[:, :half], chains[:, -half:]])


@lru_cache(maxsize=1)
def _scores_by_half_rank(size: int) -> Floats:
    """Blom's scores of the ranks 1, 1.5, 2 and so on: ties share their mean rank."""
    scores: Floats = ndtri((np.arange(2, 2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4))
    return scores


def _normal_scores(chains: Floats) -> Floats:
    values = chains.ravel()
    order = np.argsort(values)
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values[order])) + 1, [values.size]])
    scores = np.empty(values.size)
    scores[order] = np.repeat(_scores_by_half_rank(values.size)[edges[:-1] + edges[1:] - 1], np.diff(edges))
    return scores.reshape(chains.shape)


def _scale_reduction(chains: Floats) -> float:
    if not np.ptp(chains, axis=1).any():
        return np.inf if np.ptp(chains) else 1.0
    length = chains.shape[1]
    between, within = chains.mean(axis=1).var(ddof=1), chains.var(axis=1, ddof=1).mean()
    return float(np.sqrt(between / within + (length - 1) / length))


def _autocorrelations(chains: Floats) -> Floats:
    """By lag, over all chains: a gap between their means counts as correlation."""
    length = chains.shape[1]
    means = chains.mean(axis=1, keepdims=True)
    padded = 1 << (2 * length - 1).bit_length()
    spectrum = np.fft.rfft(chains - means, padded)
    covariances = np.fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=0), padded)[:length] / length
    within = covariances[0] * length / (length - 1)
    correlations: Floats = 1 - (within - covariances) / (covariances[0] + means.var(ddof=1))
    correlations[0] = 1
    return correlations


def _effective_size(chains: Floats) -> float:
    """Geyer's initial monotone sequence: lags are summed in pairs, for as long as the pairs stay positive."""
    if not np.ptp(chains):
        return float(chains.size)
    correlations = _autocorrelations(chains)
    count = max((len(correlations) - 1) // 2, 1)
    pairs = correlations[: 2 * count].reshape(count, 2).sum(axis=1)
    stop = count - 1 if (pairs > 0).all() else int(np.argmax(pairs <= 0))
    # The next even lag steadies the estimate for antithetic chains.
    next_lag = correlations[2 * stop] if pairs[stop] >= 0 else max(correlations[2 * stop], 0)
    correlation_time = 2 * np.minimum.accumulate(pairs[:stop]).sum() - 1 + next_lag
    return float(chains.size / max(correlation_time, 1 / np.log10(chains.size)))
