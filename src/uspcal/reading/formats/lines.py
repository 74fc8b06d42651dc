"""The lines of a text file, split into cells by the same rules whether the file is small or large."""

import csv
from collections.abc import Iterable
from pathlib import Path

from uspcal.findings import InputError, Place
from uspcal.reading import limits

# Every sign that str.strip removes from ordinary text, and the invisible ones that it does not.
PADDING = " \t\r\n\x0b\x0c\x1a\u00a0\u202f\u2007\u2009\u3000\u200b\u200e\u200f\ufeff"


def split_lines(text: Iterable[str], path: Path, separator: str, first_line: int) -> tuple[list[list[str]], list[int]]:
    """The trimmed cells of each row, and the line on which it starts."""
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
    rows, starts = [], [first_line]
    try:
        for cells in reader:
            rows.append([cell.strip(PADDING) for cell in cells])
            starts.append(first_line + reader.line_num)
    except csv.Error as error:
        remedy = "Check that each quote on this line is closed, and the source's 'separator'."
        raise InputError.at(Place.on_line(path, starts[-1]), f"This is not CSV ({error}).", remedy) from None
    return rows, starts[:-1]


def check_size(path: Path, rows: int, columns: int) -> None:
    sizes = [(rows, limits.ROWS, "rows"), (columns, limits.COLUMNS, "columns")]
    for size, most, what in [*sizes, (rows * columns, limits.TEXT_CELLS, "cells")]:
        if size > most:
            raise InputError.at(path, f"The table has more than {most:,} {what}.", "Export only what the study needs.")
