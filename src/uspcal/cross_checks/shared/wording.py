"""Phrases that several methods' findings share."""

from collections.abc import Iterable

from uspcal.findings import Message


def development_years(years: Iterable[int]) -> Message:
    listed = tuple(map(int, years))
    if len(listed) == 1:
        return Message("development year {year}", year=listed[0])
    return Message("development years {years}", years=listed)
