"""A cumulative run-off triangle."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from uspcal.data.arrays import Flags, Floats, Integers, freeze


@dataclass(frozen=True, eq=False)
class Triangle:
    """Cumulative amounts by accident year (rows, rising, gaps allowed) and development year (columns, from 0).

    A cell is observed (a number, 0 included), missing (NaN up to `closing_year`) or future (NaN after it).
    """

    origins: Integers
    values: Floats
    closing_year: int

    def __post_init__(self) -> None:
        origins, values = freeze(self, "origins", np.int64), freeze(self, "values", np.float64)
        if values.ndim != 2 or origins.shape != values.shape[:1] or np.any(np.diff(origins) <= 0):
            raise ValueError("a triangle needs one row for each accident year, and rising years")
        if np.any(self.observed & self.future):
            raise ValueError("a triangle holds nothing after its closing year")

    @classmethod
    def of(cls, values: ArrayLike, first_origin: int = 1) -> "Triangle":
        """Consecutive accident years, of which the youngest is the closing year."""
        cells = np.asarray(values, dtype=float)
        return cls(first_origin + np.arange(len(cells)), cells, first_origin + len(cells) - 1)

    @property
    def calendar_years(self) -> Integers:
        return self.origins[:, None] + np.arange(self.values.shape[1])

    @property
    def observed(self) -> Flags:
        return ~np.isnan(self.values)

    @property
    def future(self) -> Flags:
        return self.calendar_years > self.closing_year

    @property
    def missing(self) -> Flags:
        return ~self.observed & ~self.future

    @property
    def gaps(self) -> Flags:
        """The missing cells from the first closing that has any figure: balances may start later than their claims."""
        first = int(self.calendar_years.min(where=self.observed, initial=self.closing_year))
        return self.missing & (self.calendar_years >= first)

    @property
    def latest_development(self) -> Integers:
        """Each accident year's column at the closing date; the last column for years that are older than that."""
        return (self.closing_year - self.origins).clip(max=self.values.shape[1] - 1)

    @property
    def latest(self) -> Floats:
        return self.values[np.arange(len(self.origins)), self.latest_development]

    @property
    def increments(self) -> Floats:
        return np.diff(self.values, axis=1, prepend=0.0)

    def between(self, first: int, last: int) -> "Triangle":
        """These accident years, without the columns that none of them has reached."""
        return self._trimmed((self.origins >= first) & (self.origins <= last), self.closing_year)

    def as_at(self, year: int) -> "Triangle":
        """What was known at the end of `year`."""
        return self._trimmed(self.origins <= year, min(year, self.closing_year))

    def _trimmed(self, kept: Flags, closing_year: int) -> "Triangle":
        known = (self.calendar_years <= closing_year)[kept]
        values = np.where(known, self.values[kept], np.nan)[:, known.any(axis=0)]
        return Triangle(self.origins[kept], values, closing_year)
