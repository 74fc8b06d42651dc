"""Rows that give the same year, or the same cell of a triangle."""

from collections.abc import Callable

import numpy as np

from uspcal.data import Floats, Integers
from uspcal.findings import Finding, InputError, Message
from uspcal.reading.tables.mixtures import check_mixture
from uspcal.reading.tables.table import Table

_MOST_COLUMNS_NAMED = 5


def check_repeats(table: Table, keys: Integers, describe: Callable[[int], str], repeated: str | None) -> None:
    """Checks the rows that share a key.

    `describe` names a row's key. `repeated` is the source's key of that name; None where adding makes no sense.
    """
    _, first_rows, groups = np.unique(keys, return_index=True, return_inverse=True)
    repeats = np.flatnonzero(first_rows[groups] != np.arange(len(keys)))
    if len(repeats) and repeated == "add":
        message = Message("{count} rows are added up into {sums}.", count=len(keys), sums=len(first_rows))
        table.findings.append(Finding("note", "rows_added_up", message))
    elif len(repeats):
        row, first = int(repeats[0]), int(first_rows[groups[repeats[0]]])
        cause = f"{describe(row)} is given twice, here and on {table.row_name(first)}."
        differing = [
            column for column, cell in enumerate(table.grid.row(row)) if cell != table.grid.columns[column][first]
        ]
        if titles := [f"'{table.header[column]}'" for column in differing if column not in table.taken]:
            cause += f" The rows differ in {', '.join(titles[:_MOST_COLUMNS_NAMED])}."
        remedy = "Keep one row, or pick rows with 'where' or 'range'."
        if repeated and not differing:
            remedy = "The rows are alike, so remove one: 'repeated: add' would count it twice."
        elif repeated:
            check_mixture(table, keys, None)
            remedy += " If the rows are separate parts of one portfolio, add them up with 'repeated: add'."
        raise InputError.at(table.place(row), cause, remedy)


def added_up(keys: Integers, values: Floats) -> tuple[Integers, Floats]:
    """The rising keys and the sum for each, to the same last digit in any order of the rows."""
    order = np.lexsort((values, keys))
    distinct, starts = np.unique(keys[order], return_index=True)
    return distinct, np.add.reduceat(values[order], starts)
