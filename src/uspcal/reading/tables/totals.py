"""Rows and columns that are labelled as totals.

A total without a year is skipped, and one with a year is refused. `mixtures` finds what is left once the amounts
are read: a total in a column that `where` names, in other words than these, or with no label at all.
"""

import re

import numpy as np

from uspcal.findings import InputError
from uspcal.reading.cells import Cell, text_of
from uspcal.reading.tables.table import Table
from uspcal.reading.values.blanks import is_blank
from uspcal.reading.values.dates import date_readings
from uspcal.reading.values.headers import simplified
from uspcal.reading.values.numbers import is_number

# Patterns for simplified text.
_WORD = (
    r"(?:(?:grand|sub|sous|eind|zwischen|gesamt) ?)?(?:total(?:s|es?|i)?|totaux|totaal|sum|somm[ea]|summe|suma)"
    r"(?: (?:generale?|complessivo|koncowa))?|(?:ins)?gesamt(?:ergebnis)?|razem|ogolem|lacznie"
)
_ANYWHERE = re.compile(rf"(?:{_WORD})(?: .*)?|.* (?:{_WORD})|all|all years|ensemble")
_AMONG_CLAIMS = re.compile(rf"(?:{_WORD})(?: \d{{4}})?")  # a claim may be a "total loss"
# Sum, Somma and Suma are also surnames.
AMONG_PEOPLE = re.compile(rf"(?!s[ou]m+[ae]?$)(?:{_WORD})(?: \d{{4}})?|all|ensemble")


def wording_of_totals(kind: str) -> re.Pattern[str]:
    """What marks a total in this kind of table, outside its column of years."""
    return _AMONG_CLAIMS if kind == "claims" else _ANYWHERE


def names_total(cell: Cell, wording: re.Pattern[str] = _ANYWHERE) -> bool:
    return wording.fullmatch(simplified(text_of(cell))) is not None


def is_total_row(cells: list[Cell], key: int, kind: str) -> bool:
    """For a row that holds something, but no year or date in its `key` column."""
    if not is_blank(cells[key]):
        return names_total(cells[key])
    first = next(cell for cell in cells if not is_blank(cell))
    has_date = any(date_readings(cell) and not is_number(cell) for cell in cells)
    return names_total(first, wording_of_totals(kind)) and not has_date


def refuse_totals(table: Table, column: int, wording: re.Pattern[str]) -> None:
    for row in np.flatnonzero(table.flags(column, lambda cell: names_total(cell, wording)))[:1].tolist():
        cause = "This row has a year, as data do, yet it is marked as a total."
        raise InputError.at(table.place(row, column), cause, "Remove it, or pick the rows with 'where'.")
