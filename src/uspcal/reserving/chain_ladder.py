"""The volume-weighted chain ladder, without a tail."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uspcal.data import Flags, Floats, Integers


@dataclass(frozen=True, eq=False)
class ChainLadder:
    """The projection of a stack of triangles. Step j leads from development year j to j + 1."""

    cells: Floats
    volumes: Floats  # (..., J): S_j, the amounts from which step j has been made
    factors: Floats  # (..., J)
    latest: Floats  # (..., I + 1)

    @cached_property
    def to_ultimate(self) -> Floats:
        """(..., J + 1): the product of the factors from each development year on."""
        products = np.ones((*self.factors.shape[:-1], self.factors.shape[-1] + 1))
        products[..., :-1] = np.cumprod(self.factors[..., ::-1], axis=-1)[..., ::-1]
        return products

    @property
    def ultimates(self) -> Floats:
        return self.latest * self.to_ultimate[..., latest_development(self.cells)]

    @property
    def reserves(self) -> Floats:
        return self.ultimates - self.latest


def chain_ladder(cells: Floats, used: Flags | bool = True) -> ChainLadder:
    """`used` says, by accident year and step, which ratios count."""
    origins, developments = cells.shape[-2:]
    if origins < developments:
        raise ValueError("the chain ladder needs at least as many accident years as development years")
    made = steps_made(cells) & used
    volumes = np.where(made, cells[..., :-1], 0.0).sum(axis=-2)
    factors = quotient(np.where(made, cells[..., 1:], 0.0).sum(axis=-2), volumes)
    latest = cells[..., np.arange(origins), latest_development(cells)]
    return ChainLadder(cells, volumes, factors, latest)


def latest_development(cells: Floats) -> Integers:
    """Each accident year's last known column."""
    origins, developments = cells.shape[-2:]
    return np.arange(origins, dtype=np.int64)[::-1].clip(max=developments - 1)


def steps_made(cells: Floats) -> Flags:
    """(I + 1, J): whether accident year i has made step j."""
    return np.arange(cells.shape[-1] - 1) < latest_development(cells)[:, None]


def step_amounts(cells: Floats) -> list[tuple[Floats, Floats]]:
    """For each step j, C(i,j) and C(i,j+1) of the accident years that have made it."""
    origins, developments = cells.shape[-2:]
    return [(cells[..., : origins - 1 - j, j], cells[..., : origins - 1 - j, j + 1]) for j in range(developments - 1)]


def quotient(numerator: Floats, denominator: Floats, undefined: float = np.nan) -> Floats:
    """A division that gives `undefined`, and no warning, where the denominator is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(denominator == 0, undefined, numerator / denominator)
