"""A table as a plain CSV file of the rows and columns that were read, whatever it was read from."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from uspcal.findings import Finding, Message
from uspcal.reading.cells import EXCEL_DAY_ZERO, MERGED, Cell, ListColumn, Percentage, SheetNumber, text_of
from uspcal.reading.filings.limitations import WARNINGS
from uspcal.reading.formats.eiopa import ADJUSTED_CURVE
from uspcal.reading.tables.mixtures import title_kind
from uspcal.reading.tables.readout import Data, Readout
from uspcal.reading.tables.sides import TurnedGrid
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.where import filter_column
from uspcal.reading.values.blanks import is_blank
from uspcal.reading.values.dates import is_day_count
from uspcal.reading.values.headers import Naming
from uspcal.reading.values.units import Unit, unit_of_title
from uspcal.study.source_keys import Source

# The columns in which a merged range repeats its value. In the others it holds an amount, which counts once.
_LABELS = {"year", "origin", "development", "term", "claim", "beneficiary", "event", "risk_group"}
_SCALES = {10**3: "thousands", 10**6: "millions", 10**9: "billions"}
# The keys of a source that say where its table is and how it is written, which an extract settles anew.
KEYS_OF_THE_FILE = ("file", "sheet", "range", "where", "decimal", "separator", "encoding", "dates")
KEYS_OF_A_FILING = ("filing", "line", "earlier", "unit")

# What an extract cannot show again, in words that quote nothing of the original.
_ORIGINAL_WARNINGS = WARNINGS | {
    "curve_adjusted": ADJUSTED_CURVE,
    "data_beyond_range": Message("The original table seems to go on past the range that was read."),
    "hidden_rows": Message("Rows that are hidden or filtered out in the original sheet are read too."),
    "implausible_label": Message("The original table is labelled as another measure than the study reads it as."),
    "manual_calculation": Message(
        "The original workbook calculates only on request, so the saved values of its formulas may be out of date."
    ),
    "text_among_data": Message("In the original table, text between rows of data is skipped, and all are read."),
    "unlike_rows_added": Message("Rows that are added up differ in a column of the original table that is not read."),
    "where_near_miss": Message("Rows of the original table are left out under a value spelt almost as one picked."),
    "where_on_blanks": Message("Rows of the original table are left out because the column that picks them is empty."),
}


@dataclass(frozen=True)
class Extract:
    content: bytes
    keys: dict[str, str]  # those that its source needs in order to read it


def extract_of(table: Table, source: Source, replacements: Mapping[str, Mapping[str, str]]) -> Extract:
    """The extract of a table.

    `replacements` has, by our name of a column, the texts that are written in place of others.
    """
    columns, decimal = _columns_kept(table, source), table.number_style.decimal or "."
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([statement] for statement in map(_statement_of_unit, [table.sheet, *table.titles]) if statement)
    writer.writerow(table.header[column] for column in columns)
    if any(units := [_statement_of_unit(table.units.get(column, "")) for column in columns]):
        writer.writerow(units)
    writer.writerows(zip(*(_texts(table, column, decimal, replacements) for column in columns), strict=True))
    keys = {"separator": "comma", "decimal": "point" if decimal == "." else "comma", "encoding": "utf-8"}
    return Extract(text.getvalue().encode(), keys)


def _columns_kept(table: Table, source: Source) -> list[int]:
    is_upright = not isinstance(table.grid, TurnedGrid)
    filters = {filter_column(table, title) for title in source.where if is_upright}
    kept = {column for column, name in table.taken.items() if name or column not in filters}
    if "premium" in table.taken.values() and getattr(source, "repeated", None) == "add":
        # They decide whether a premium that stands on several rows is added up or counted once.
        kept.update(column for column, title in enumerate(table.header) if title_kind(title) == "instalment")
        kept.update(Naming("triangle", {}).matches("development", table.header))
    return sorted(kept)


def _statement_of_unit(text: str) -> str:
    """Titles, notes and the sheet's name are free text, of which only the unit bears on the figures."""
    unit = unit_of_title(text) or Unit()
    words = " of ".join(filter(None, [_SCALES.get(unit.size), unit.currency]))
    return words and f"Amounts in {words}"


def _texts(table: Table, column: int, decimal: str, replacements: Mapping[str, Mapping[str, str]]) -> Any:
    name, stored = table.taken.get(column, ""), table.grid.columns[column]

    def written(cell: Cell) -> str:
        if name in replacements:
            return replacements[name].get(text_of(cell), text_of(cell))
        if name.endswith("_date"):
            return "" if is_blank(cell) else str(np.array(table.date_style.read(cell), dtype="datetime64[D]"))
        if name in ("year", "origin", "development") and isinstance(cell, SheetNumber) and is_day_count(cell):
            return text_of(cell + (cell.day_zero - EXCEL_DAY_ZERO).days)
        if name in _LABELS or not isinstance(cell, float):
            return text_of(cell)
        return _number(cell).replace(".", decimal)

    if isinstance(stored, ListColumn):  # where cells that compare equal may be of different kinds
        is_amount = name not in _LABELS and not name.endswith("_date")
        return ["" if is_amount and type(cell) in MERGED else written(cell) for cell in stored.cells]
    codes, cells = stored.distinct()
    return np.array([written(cell) for cell in cells], dtype=object)[codes]


def _number(cell: float) -> str:
    """A number written with every digit, so that it is read back the same."""
    exact = Decimal(repr(float(cell)))
    return f"{exact.scaleb(2).normalize():f}%" if isinstance(cell, Percentage) else f"{exact.normalize():f}"


def with_original(readout: Readout[Data], source: Source) -> Readout[Data]:
    """Adds what the study records of an extract's original, so that the extract looks no cleaner than it."""
    if (original := source.extract) is None:
        return readout
    found = {finding.code for finding in readout.findings}
    unseen = Message("The original table drew a warning that this extract cannot show.")
    carried = (
        Finding("warning", code, _ORIGINAL_WARNINGS.get(code, unseen))
        for code in original.warnings
        if code not in found
    )
    origin = Message("extract of {file}", file=original.of)
    layout = Message("{first}; {second}", first=origin, second=readout.layout)
    return replace(readout, layout=layout, findings=(*readout.findings, *carried))
