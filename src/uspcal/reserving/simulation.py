"""Triangles drawn from Mack's model."""

from dataclasses import dataclass

import numpy as np

from uspcal.data import Floats
from uspcal.reserving.chain_ladder import chain_ladder, step_amounts
from uspcal.reserving.mack import direct_variances, mack_variances

# A floor of 0 would let a simulated amount vanish, and the next ratio with it.
_LOWEST_FLOOR = 0.01


@dataclass(frozen=True, kw_only=True)
class StepLaw:
    """Given C = C(i,j), the next amount has mean `factor` C and variance `variance` C.

    Mack leaves the law open. Here the amount is `floor` C plus a gamma variable: with a floor of 1 the year's payments
    are gamma, and as skewed as a small and volatile payment has to be.
    """

    factor: float
    variance: float
    floor: float = 1.0

    def draw(self, before: Floats, rng: np.random.Generator) -> Floats:
        """The next amounts, from those of shape (accident years, triangles)."""
        if self.variance == 0:
            return self.factor * before
        growth = self.factor - self.floor
        scale = self.variance / growth
        return self.floor * before + scale * rng.standard_gamma(growth / scale * before)


@dataclass(frozen=True, eq=False)
class MackModel:
    """Accident years that start from given amounts and follow one law at each step."""

    first_column: Floats  # by accident year, and optionally by triangle
    steps: tuple[StepLaw, ...]

    @classmethod
    def fitted_to(cls, cells: Floats) -> "MackModel":
        """The model of one triangle, in which no step starts from 0 or less.

        Mack's rule sets the last variance only if it cannot be estimated. A step's floor is 1, or its lowest ratio
        if an amount has fallen, or next to 0 if that would leave no room below the factor.
        """
        ladder = chain_ladder(cells)
        lowest = np.array([(after / before).min() for before, after in step_amounts(cells)])
        least = _LOWEST_FLOOR * np.minimum(ladder.factors, 1.0)
        floors = np.clip(lowest, least, 1.0)
        floors = np.where(floors < ladder.factors, floors, least)
        direct = direct_variances(ladder)
        variances = np.where(np.isnan(direct), mack_variances(ladder), direct)
        laws = zip(ladder.factors.tolist(), variances.tolist(), floors.tolist(), strict=True)
        return cls(cells[:, 0], tuple(StepLaw(factor=f, variance=s2, floor=floor) for f, s2, floor in laws))

    def simulate(self, count: int, rng: np.random.Generator) -> Floats:
        """`count` triangles, of shape (count, I + 1, J + 1), with NaN in the future."""
        origins = len(self.first_column)
        # The draws are adjacent in memory, since sums across a short column are slow the other way round.
        cells = np.full((len(self.steps) + 1, origins, count), np.nan)
        cells[0] = self.first_column.reshape(origins, -1)
        for j, step in enumerate(self.steps):
            cells[j + 1, : origins - 1 - j] = step.draw(cells[j, : origins - 1 - j], rng)
        return cells.T
