"""The ratio of two triangles, column by column, with a variance that falls as the denominator grows."""

from dataclasses import dataclass

import numpy as np

from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Flags, Floats, Integers, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

# Ratios that differ by less than this share differ by rounding alone.
_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class Ratios:
    volumes: Floats  # the denominators; 0 in a cell without a ratio
    means: Floats  # weighted by volume
    deviations: Floats  # of a ratio with a volume of 1; 0 in a column with fewer than two ratios
    residuals: Floats  # standardised; 0 outside `scattered`

    @property
    def counts(self) -> Integers:
        return np.asarray((self.volumes > 0).sum(axis=0))

    @property
    def scattered(self) -> Flags:
        """The cells that have a residual."""
        return (self.volumes > 0) & (self.deviations > 0)


def ratios(numerators: Floats, denominators: Floats) -> Ratios:
    """A cell has no ratio where either amount is unknown, or the denominator is 0."""
    known = ~np.isnan(numerators) & (denominators > 0)
    amounts, volumes = np.where(known, numerators, 0.0), np.where(known, denominators, 0.0)
    means = quotient(amounts.sum(axis=0), volumes.sum(axis=0), undefined=0.0)
    gaps = amounts - means * volumes
    gaps[np.abs(gaps) < _ROUNDING * np.abs(amounts)] = 0.0
    gaps = quotient(gaps, np.sqrt(volumes), undefined=0.0)
    deviations = np.sqrt((gaps**2).sum(axis=0) / np.maximum(known.sum(axis=0) - 1, 1))
    return Ratios(volumes, means, deviations, quotient(gaps, deviations, undefined=0.0))


def step_ratios(triangle: Triangle) -> Ratios:
    return ratios(triangle.values[:, 1:], triangle.values[:, :-1])


def require_no_negative(triangle: Triangle, name: Message) -> None:
    if (negative := triangle.values < 0).any():
        raise NotApplicable(
            Message("{cell} is negative in the triangle of {name}", cell=first_cell(triangle, negative), name=name)
        )
