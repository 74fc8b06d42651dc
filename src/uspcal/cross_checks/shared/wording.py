"""Phrases that several methods share."""

from collections.abc import Iterable

import numpy as np

from uspcal.data import Flags, Triangle
from uspcal.findings import Message


def development_years(years: Iterable[int]) -> Message:
    listed = tuple(map(int, years))
    if len(listed) == 1:
        return Message("development year {year}", year=listed[0])
    return Message("development years {years}", years=listed)


def first_cell(triangle: Triangle, flags: Flags) -> Message:
    row, column = np.argwhere(flags)[0].tolist()
    return Message("the cell of {year} in development year {column}", year=int(triangle.origins[row]), column=column)
