"""Years that lack a figure. They do not matter if every method that takes the table leaves them out."""

import numpy as np

from uspcal.data import Flags, Integers
from uspcal.findings import Finding, Message
from uspcal.reading.tables.table import Table
from uspcal.reading.values.numbers import is_number

UNKNOWN_YEAR_REMEDY = "If it is unknown, leave the year out with the method's 'years', or remove the year's rows."


def is_spare(table: Table, years: Integers) -> Flags:
    """Whether each of these years may go. None may if the study's years match none, which is reported elsewhere."""
    first, last = table.years_needed or (years.min(), years.max())
    is_outside = (years < first) | (years > last)
    return is_outside & (not is_outside.all())


def lacks_figure(table: Table, columns: list[int]) -> Flags:
    """Whether each cell lacks a figure, with a row for each of `columns`."""
    return ~np.array([table.flags(column, is_number) for column in columns])


def note_left_out(table: Table, years: Integers) -> None:
    if len(years):
        message = Message(
            "The figures of {years} are incomplete and are not read, since the study uses other years.",
            years=np.unique(years).tolist(),
        )
        table.findings.append(Finding("note", "incomplete_years_left_out", message))


def rows_left_out(table: Table, years: Integers, columns: list[int], closing_year: int) -> Flags:
    """The rows of the spare years in which one of these columns lacks a figure."""
    is_past = years <= closing_year
    is_doubtful = np.zeros(len(years), dtype=bool)
    is_doubtful[is_past] = is_spare(table, years[is_past])
    if is_doubtful.any():
        is_doubtful &= lacks_figure(table, columns).any(axis=0)
    note_left_out(table, years[is_doubtful])
    return np.isin(years, years[is_doubtful])
