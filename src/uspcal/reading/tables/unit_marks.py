"""Units that stand in a row or a column of their own, which would else be passed over as text."""

from uspcal.findings import InputError, Place
from uspcal.reading.cells import Cell, text_of
from uspcal.reading.tables.table import Table
from uspcal.reading.values.numbers import is_number
from uspcal.reading.values.units import unit_of_title, without_unit


def take_rows_of_units(table: Table, rows: list[int], key: int) -> None:
    """From the text between the header and the data. One at the start of its row speaks of the whole table."""
    for row in rows:
        for column, text in enumerate(map(text_of, table.grid.row(row))):
            if unit_of_title(text) and column in (0, key):
                table.titles.append(text)
            elif unit_of_title(text):
                table.units.setdefault(column, text)


def column_of_units(table: Table) -> int | None:
    """The column that holds nothing but units, one of which at least has a scale."""
    for column, first in enumerate(table.grid.row(0)):
        if _size(first):
            sizes = [_size(cell) for cell in table.distinct(column)[1] if cell != ""]
            if all(sizes) and max(sizes) > 1:
                return column
    return None


def take_column_of_units(table: Table, column: int) -> None:
    texts = {_size(cell): text_of(cell) for cell in table.distinct(column)[1] if cell != ""}
    if len(texts) > 1:
        cause = "'{}' and '{}' are in different units.".format(*texts.values())
        place = Place.of(table.name, f", column '{table.header[column]}'", column=table.header[column])
        raise InputError.at(place, cause, "Convert all amounts to one unit, or pick the rows of one with 'where'.")
    table.titles += texts.values()


def _size(cell: Cell) -> int:
    """0 unless the cell is a unit and nothing else."""
    if not isinstance(cell, str) or is_number(cell) or without_unit(f"x ({cell})") != "x":
        return 0
    return unit.size if (unit := unit_of_title(cell)) else 0
