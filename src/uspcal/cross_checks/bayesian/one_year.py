"""Next year's best estimate: all the draws, reweighted by the likelihood of each simulated diagonal."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from uspcal.cross_checks.bayesian.model import SMALL_PRODUCT
from uspcal.cross_checks.bayesian.prediction import Future
from uspcal.data import Floats
from uspcal.progress import checkpoint

DIAGONALS = 10_000

_BLOCK = 16  # diagonals at a time
_OUT_OF_REACH = 1e6
_LARGE_OWN_WEIGHT = 0.25
_NEGLIGIBLE = -40.0  # a log weight; the squares of smaller ones would be denormal numbers, which are slow


@dataclass(frozen=True, eq=False)
class Reweighted:
    """By diagonal."""

    outcomes: Floats  # next year's payments plus the best estimate that is left
    effective: Floats  # the effective number of draws behind the weights
    excess: float  # about the share by which the finite number of draws overstates the outcomes' deviation, up to 1


def reweighted(future: Future, diagonals: int, rng: Generator) -> Reweighted:
    """Each diagonal comes from one of the draws, so the outcomes' expectation is exactly today's best estimate."""
    count = len(future.next_means)
    sources = ((np.arange(diagonals) + rng.random(diagonals)) * count / diagonals).astype(int)
    middle = future.next_means.mean(axis=0)
    means, variances = future.next_means - middle, future.next_variances
    noise = rng.standard_normal((diagonals, len(middle)))
    cells = means[sources] + np.sqrt(variances[sources]) * noise
    # The log likelihood is a quadratic in the cells, and so one matrix product. It is taken relative to that of
    # the diagonal's own draw, which another exceeds by a factor x with a chance under 1 / x: no weight overflows.
    own = -(noise**2 + np.log(variances[sources])).sum(axis=1) / 2
    terms = np.column_stack([cells**2, cells, np.ones(diagonals), own])
    constants = -(means**2 / variances + np.log(variances)).sum(axis=1) / 2
    coefficients = np.vstack([-0.5 / variances.T, (means / variances).T, constants, -np.ones(count)])

    tile = max(SMALL_PRODUCT // (_BLOCK * len(coefficients)), 1)

    def tiled(by_draw: Floats) -> NDArray[np.float32]:
        return _tiles(by_draw, tile).astype(np.float32)

    # The year that closes is then known, and its residual moves the next year's last cell through rho.
    ultimates, unit = future.ultimates, float(future.centres.sum())
    closing = int(future.closes[0])
    is_carried = bool(closing and future.carries[:, 1:2].any())
    known = future.centres[0] * np.exp(cells[:, 0] + middle[0]) * closing
    unmoved = tiled(ultimates[:, closing + is_carried :].sum(axis=1) / unit)
    if is_carried:
        rho = future.carries[:, 1]
        base = np.exp(future.last_means[:, 1] - rho * means[:, 0] + future.last_variance[:, 0] / 2)
        carried, slopes = tiled(base * future.centres[1] / unit), tiled(rho)

    coefficients, ones = _tiles(coefficients, tile), tiled(np.ones(count))
    coefficients[-1, -2, count - (len(ones) - 1) * tile :] = -_OUT_OF_REACH  # the padding has no weight
    estimates, effective = np.empty(diagonals), np.empty(diagonals)
    for start in range(0, diagonals, _BLOCK):
        checkpoint()
        block = slice(start, start + _BLOCK)
        weights = (terms[block] @ coefficients).astype(np.float32)
        np.exp(weights.clip(_NEGLIGIBLE, -_NEGLIGIBLE, out=weights), out=weights)
        totals, weighted = _summed(weights, ones), _summed(weights, unmoved)
        effective[block] = totals**2 / (weights[:, :, None] @ weights[..., None]).sum(axis=0).ravel()
        if is_carried:
            shifts = cells[block, :1].astype(np.float32) * slopes
            weights *= np.exp(shifts, out=shifts)
            weighted += _summed(weights, carried)
        estimates[block] = weighted / totals
    outcomes = known + unit * estimates - future.paid
    unrevealed = float(ultimates[:, closing:].sum(axis=1).var())
    return Reweighted(outcomes, effective, _excess(float(outcomes.var()), unrevealed, float((1 / effective).mean())))


def _tiles(by_draw: Floats, tile: int) -> Floats:
    """From (rows, draws) to (tiles, rows, draws of a tile), padded with 0."""
    rows = np.atleast_2d(by_draw)
    padded = np.pad(rows, ((0, 0), (0, -rows.shape[1] % tile)))
    return np.ascontiguousarray(padded.reshape(len(rows), -1, tile).transpose(1, 0, 2))


def _summed(weights: NDArray[np.float32], values: NDArray[np.float32]) -> Floats:
    return np.asarray((weights @ values.transpose(0, 2, 1)).sum(axis=0, dtype=float).ravel())


def _excess(variance: float, parameter_variance: float, own_weight: float) -> float:
    """A diagonal's own draw keeps some weight, and so reveals that share of the parameter risk a year too early."""
    true_variance = variance - own_weight * parameter_variance
    # Beyond this the division would magnify the noise, and without it the excess is an upper bound.
    if own_weight < _LARGE_OWN_WEIGHT:
        true_variance /= 1 - own_weight
    return max((variance / max(true_variance, variance / 4)) ** 0.5 - 1, 0.0)
