"""Markov moves for many chains at once. Each leaves its conditional law exactly as it is."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.special import expit, log_expit, log_ndtr, ndtri_exp

from uspcal.data import Floats

_LATTICE_POINTS = 12
_LEAPS = 10
_SIDES = np.array([1.0, -1.0])


def truncated_normal(low: Floats, high: Floats, rng: Generator) -> Floats:
    """Standard normal draws between bounds, by inversion in the lower tail, where logarithms keep their digits."""
    sign = np.where(low + high > 0, -1.0, 1.0)
    near, far = log_ndtr(np.maximum(sign * low, sign * high)), log_ndtr(np.minimum(sign * low, sign * high))
    drawn = sign * ndtri_exp(near + np.log1p(rng.random(low.shape) * np.expm1(far - near)))
    return np.asarray(np.minimum(np.maximum(drawn, low), high))


def boxed_gaussian(offsets: Floats, half_widths: Floats, axes: Floats, scores: Floats, rng: Generator) -> Floats:
    """One Gibbs sweep of a Gaussian in a box, along the axes that make it standard.

    `offsets` (chains, size) are from the box's centre. Axis k, `axes[:, k]`, moves coordinates 0 to k, and `scores`
    are the positions on the axes. Where no bound interferes, the sweep is an independent draw. A fresh score that falls
    outside the box gives way to a slice move; the chance of that is the same all along the axis, so the mix is exact.
    """
    position, steps, now = offsets.T.copy(), np.ascontiguousarray(axes.transpose(1, 2, 0)), scores.T
    inverses = 1 / np.where(steps == 0, 1e-100, steps)
    reaches = np.abs(inverses) * half_widths[:, None]
    fresh = rng.standard_normal(now.shape) - now
    radii = np.sqrt(now**2 + 2 * rng.standard_exponential(now.shape))
    slices, fresh_both = np.stack([radii - now, radii + now], axis=1), np.stack([fresh, -fresh], axis=1)
    shares, sides = rng.random(now.shape), _SIDES[:, None, None]
    for axis in range(len(position)):
        end = axis + 1
        room = (reaches[axis, :end] - sides * (position[:end] * inverses[axis, :end])).min(axis=1)
        fits = fresh_both[axis] < room
        move = fresh[axis]
        if not fits.all():
            up, down = np.minimum(room, slices[axis])
            move = np.where(fits[0] & fits[1], move, shares[axis] * (up + down) - down)
        position[:end] += steps[axis, :end] * move
    return position.T


def on_lattice(now: Floats, log_density: Callable[[Floats], Floats], scale: float, rng: Generator) -> Floats:
    """Lays evenly spaced points at random around each chain's value, and picks one in proportion to its density."""
    chains = len(now)
    spacing, place = (
        scale * np.exp(rng.uniform(-1.2, 0.4, (chains, 1))),
        rng.integers(_LATTICE_POINTS, size=(chains, 1)),
    )
    points = now[:, None] + spacing * (np.arange(_LATTICE_POINTS) - place)
    chosen: Floats = points[np.arange(chains), (log_density(points) + rng.gumbel(size=points.shape)).argmax(axis=1)]
    return chosen


def variance_steps(
    logits: Floats, squares: Floats, counts: Floats, shapes: tuple[float, float], strides: Floats, rng: Generator
) -> tuple[Floats, float]:
    """A Hamiltonian move of the taus' logits, given each column's sum of squares; and the share accepted."""
    first, second = shapes
    summing = np.tri(len(counts))  # taus to variances
    half_squares, half_counts = squares / 2, counts / 2

    def log_density(at: Floats) -> Floats:
        variances = expit(at) @ summing
        prior = (first + second) * log_expit(at) - second * at
        total: Floats = (prior - half_counts * np.log(variances) - half_squares / variances).sum(axis=1)
        return total

    def slope(at: Floats) -> Floats:
        taus = expit(at)
        variances = taus @ summing
        pull = ((half_squares / variances - half_counts) / variances) @ summing.T
        return first + taus * ((1 - taus) * pull - (first + second))

    # Now and then a much shorter stride frees a chain from a narrow place.
    stride = strides * np.sqrt(rng.random((len(logits), 1)))
    kick, momentum = stride**2, rng.standard_normal(logits.shape)
    # A path that flies off ends in an energy that is not a number, and is rejected.
    with np.errstate(all="ignore"):
        velocity = stride * momentum + kick / 2 * slope(logits)
        moved = logits + velocity
        for _ in range(_LEAPS - 1):
            velocity += kick * slope(moved)
            moved += velocity
        last = (velocity + kick / 2 * slope(moved)) / stride
        gain = log_density(moved) - log_density(logits) + (momentum**2 - last**2).sum(axis=1) / 2
        accepted = gain > -rng.standard_exponential(len(logits))
    return np.where(accepted[:, None], moved, logits), float(accepted.mean())
