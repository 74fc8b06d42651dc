"""The search for the minima of the lognormal criterion, for many samples at once.

Delta and gamma are poor coordinates: when exposures differ widely, the criterion does nearly all its moving within a
hair of delta = 1. The same variances of ln y can be written

    v_t = v + ln(1 + k * smallness_t)        v = exp(level)        k = (1 - exp(-v)) * (exp(tilt) - 1)

where smallness is 1/x rescaled to run from 0 (the largest year) to 1 (the smallest), and tilt runs from 0 (delta = 1)
to ln(max x / min x) (delta = 0). No ln v_t moves faster than level or tilt, so one mesh suits all data.

Arrays of log ratios have years down and samples across.
"""

from typing import NamedTuple

import numpy as np

from uspcal.data import Flags, Floats, Integers
from uspcal.statistics.blocks import blocks

_TILT_MESH = 0.2
_FEWEST_TILTS = 9
_LEVEL_MESH = 0.4
_LEVEL_MARGIN = 1.0
_GRID_CELLS = 100_000  # held at once: about what a processor's cache takes

_LONGEST_STEP = 0.5
_LEAST_CURVATURE = 1e-8
_CONVERGED = 1e-15  # the gain that a Newton step still promises; that last step is taken too
_ROUNDING = 1e-12
_MOST_ITERATIONS = 200


class Points(NamedTuple):
    """Points of the (tilt, level) plane, any number to a sample."""

    sample: Integers
    node: Integers  # the grid's tilt at which the point was found
    tilt: Floats
    level: Floats
    criterion: Floats

    def select(self, kept: Flags | Integers) -> "Points":
        return Points(self.sample[kept], self.node[kept], self.tilt[kept], self.level[kept], self.criterion[kept])


def variances_at(smallness: Floats, tilt: Floats, level: Floats) -> Floats:
    base = np.exp(level)
    return np.asarray(base + np.log1p(np.multiply.outer(smallness, -np.expm1(-base) * np.expm1(tilt))))


def tilt_grid(greatest_tilt: float) -> Floats:
    if greatest_tilt == 0:
        return np.zeros(1)
    return np.linspace(0, greatest_tilt, max(_FEWEST_TILTS, int(greatest_tilt / _TILT_MESH) + 2))


def valley_floors(log_ratios: Floats, smallness: Floats, tilts: Floats) -> Points:
    """At each of `tilts`, every local minimum over the level, located on a grid and refined by interpolation."""
    log_variance = np.log(log_ratios.var(axis=0))
    # Samples of like variance share a short grid.
    order = np.argsort(log_variance)
    longest_grid = len(_levels(log_variance[order[[0, -1]]], tilts))
    parts = []
    for block in blocks(len(order), _GRID_CELLS // (longest_grid * len(tilts))):
        samples = order[block]
        levels = _levels(log_variance[samples[[0, -1]]], tilts)
        floors = _floors_on_grid(log_ratios[:, samples], smallness, tilts, levels)
        parts.append(floors._replace(sample=samples[floors.sample]))
    return Points(*map(np.concatenate, zip(*parts, strict=True)))


def _levels(log_variance_range: Floats, tilts: Floats) -> Floats:
    """The v_t lie within a factor exp(tilt) above v, and at a minimum they straddle the sample's own variance."""
    lowest = log_variance_range[0] - tilts.max() - _LEVEL_MARGIN
    highest = log_variance_range[1] + _LEVEL_MARGIN
    return np.asarray(_LEVEL_MESH * np.arange(np.floor(lowest / _LEVEL_MESH), np.ceil(highest / _LEVEL_MESH) + 1))


def _floors_on_grid(log_ratios: Floats, smallness: Floats, tilts: Floats, levels: Floats) -> Points:
    years, samples = log_ratios.shape
    variances = variances_at(smallness, tilts, levels[:, None]).reshape(years, -1)
    pi = 1 / variances
    # With the square expanded, the data enter the criterion through two matrix products.
    grid = pi.T @ log_ratios**2
    weighted = pi.T @ log_ratios
    weighted += years / 2
    weighted *= weighted
    weighted /= pi.sum(axis=0)[:, None]
    grid -= weighted
    grid += (variances / 4 + np.log(variances)).sum(axis=0)[:, None]
    grid = grid.reshape(len(levels), -1)

    # A slope that runs off the grid must end in a floor too; Newton's method is free to go further.
    for edge, inner in (0, 1), (-1, -2):
        np.maximum(grid[edge], grid[inner] + 1e-6, out=grid[edge])
    falling = grid[1:] < grid[:-1]
    places = np.flatnonzero(falling[:-1] & ~falling[1:])
    below, middle, above = (grid[row:].take(places) for row in range(3))
    row, column = np.divmod(places, grid.shape[1])

    # Interpolate by a exp(-level) + b level + c, which is exact at delta = 1 and for small variances.
    a = ((below - middle) + (above - middle)) / (2 * np.cosh(_LEVEL_MESH) - 2)
    b = (above - below + 2 * a * np.sinh(_LEVEL_MESH)) / (2 * _LEVEL_MESH)
    shift = np.log(a / b)
    node, sample = np.divmod(column, samples)
    criterion = middle - a + b * (1 + shift) + log_ratios.sum(axis=0)[sample]
    return Points(sample, node, tilts[node], levels[row + 1] + shift, criterion)


def promising(floors: Points, tilts: Floats, samples: int) -> Points:
    """The floors from which a descent may reach the global minimum."""
    profile = np.full((len(tilts) + 2, samples), np.inf)
    place = (floors.node + 1) * samples + floors.sample
    cells = profile.reshape(-1)
    np.minimum.at(cells, place, floors.criterion)
    excess = floors.criterion - profile.min(axis=0)[floors.sample]
    local_minimum = floors.criterion <= np.minimum(cells[place - samples], cells[place + samples])
    # A dip between two nodes is no deeper than about the square of the mesh.
    near_tie = excess <= (tilts[-1] / len(tilts)) ** 2 / 2
    # Neither a minimum on a bound nor one in a second valley need show as a dip in the profile.
    hidden = (floors.node == 0) | (floors.node == len(tilts) - 1) | (floors.criterion > cells[place])
    return floors.select(local_minimum | near_tie | (hidden & (excess <= min(tilts[-1], 1.0) / 4)))


def descend(log_ratios: Floats, smallness: Floats, starts: Points, greatest_tilt: float | None) -> Points:
    """Newton's method from each start to a local minimum. Without `greatest_tilt`, each start keeps its tilt."""
    count = len(starts.sample)
    minima = np.empty((3, count))
    active = np.arange(count)
    data = log_ratios.take(starts.sample, axis=1)  # indexing would lay it out by sample, against the other arrays
    point = np.array((starts.tilt, starts.level))
    criterion, target, gain = _newton_step(data, smallness, point, greatest_tilt)
    damping = np.ones(count)
    for _ in range(_MOST_ITERATIONS):
        done = gain <= _CONVERGED
        if done.any():
            minima[:, active[done]] = *target.compress(done, axis=1), criterion[done]
            if done.all():
                return Points(starts.sample, starts.node, *minima)
            active, data, point, target, criterion, gain, damping = (
                array.compress(~done, axis=-1) for array in (active, data, point, target, criterion, gain, damping)
            )
        step = target - point
        share = damping / np.maximum(np.abs(step).max(axis=0) / _LONGEST_STEP, 1)
        trial = target - (1 - share) * step  # a whole step lands exactly on a bound
        trial_criterion, trial_target, trial_gain = _newton_step(data, smallness, trial, greatest_tilt)
        better = trial_criterion <= criterion + _ROUNDING * (1 + np.abs(criterion))
        point, target = np.where(better, trial, point), np.where(better, trial_target, target)
        criterion, gain = np.where(better, trial_criterion, criterion), np.where(better, trial_gain, gain)
        damping = np.where(better, 1.0, damping / 2)
    raise ArithmeticError("the lognormal fit did not converge")


def _newton_step(
    log_ratios: Floats, smallness: Floats, point: Floats, greatest_tilt: float | None
) -> tuple[Floats, Floats, Floats]:
    """The criterion at `point`, the minimum of its quadratic model within the bounds, and the gain promised there."""
    tilt, level = point
    criterion, (by_tilt, by_level), (by_tilt2, by_both, by_level2) = derivatives(log_ratios, smallness, tilt, level)
    by_level2 = np.maximum(np.abs(by_level2), _LEAST_CURVATURE)
    new_tilt = tilt
    if greatest_tilt is not None:
        # Along the valley, where the level follows the tilt. Where it is concave, this takes the longest step down.
        slope = by_tilt - by_both * by_level / by_level2
        curvature = np.maximum(by_tilt2 - by_both**2 / by_level2, _LEAST_CURVATURE)
        stride = np.minimum(np.maximum(-slope / curvature, -_LONGEST_STEP), _LONGEST_STEP)
        new_tilt = np.minimum(np.maximum(tilt + stride, 0), greatest_tilt)
    tilt_step = new_tilt - tilt
    level_step = -(by_level + by_both * tilt_step) / by_level2
    return criterion, np.array((new_tilt, level + level_step)), -(by_tilt * tilt_step + by_level * level_step)


def derivatives(
    log_ratios: Floats, smallness: Floats, tilt: Floats, level: Floats
) -> tuple[Floats, tuple[Floats, Floats], tuple[Floats, Floats, Floats]]:
    """The criterion, its gradient in (tilt, level), and its Hessian (tilt², tilt and level, level²)."""
    v = np.exp(level)
    saturation, growth = -np.expm1(-v), np.expm1(tilt)
    lift = smallness[:, None] * (saturation * growth)
    variances = v + np.log1p(lift)
    pi = 1 / variances
    sum_pi = pi.sum(axis=0)
    gap = log_ratios - (len(smallness) / 2 + _dot(pi, log_ratios)) / sum_pi
    error = gap + variances / 2
    criterion = (pi * error**2 + np.log(variances)).sum(axis=0)

    # Each year's term, by its own variance: once, twice, and mixed with ln beta, which is at its best throughout.
    score = gap * pi
    squared_score = score**2
    once, twice, mixed = 0.25 - squared_score + pi, pi * (2 * squared_score - pi), score * pi

    # The criterion by v and k.
    reach = smallness[:, None] / (1 + lift)  # of v_t by k
    mixed_v, mixed_k = mixed.sum(axis=0), _dot(mixed, reach)
    f_v, f_k = once.sum(axis=0), _dot(once, reach)
    f_vv = twice.sum(axis=0) - 2 * mixed_v**2 / sum_pi
    f_vk = _dot(twice, reach) - 2 * mixed_v * mixed_k / sum_pi
    f_kk = _dot(twice - once, reach**2) - 2 * mixed_k**2 / sum_pi

    # The chain rule, to tilt and level.
    fade = v * np.exp(-v)
    k_tilt, k_level, k_both = saturation * (1 + growth), fade * growth, fade * (1 + growth)
    f_k_level = f_vk * v + f_kk * k_level
    gradient = f_k * k_tilt, f_v * v + f_k * k_level
    hessian = (
        (f_kk * k_tilt + f_k) * k_tilt,
        f_k_level * k_tilt + f_k * k_both,
        (f_vv * v + f_vk * k_level + f_v) * v + (f_k_level + f_k * (1 - v)) * k_level,
    )
    return criterion, gradient, hessian


def _dot(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", left, right))


def lowest(points: Points, group: Integers) -> Points:
    """The lowest point of each group, by rising group."""
    order = np.lexsort((points.criterion, group))
    return points.select(order[np.diff(group[order], prepend=-1) > 0])
