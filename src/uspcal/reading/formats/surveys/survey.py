"""The survey of a sheet, and what the surveys of all formats share."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import IO, Any
from xml.etree.ElementTree import Element, XMLPullParser

from uspcal.reading.cells import EXCEL_DAY_ZERO, Unusable

XML_BLOCK_BYTES = 65_536
DAY_ZERO_1904 = date(1904, 1, 1)
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')

UNSAVED = Unusable(
    "=…",
    "The cell holds a formula whose value was not saved.",
    "Open the workbook in Excel, let it calculate (Ctrl+Alt+F9), and save it.",
)
STALE = Unusable(
    "=…", "The workbook was saved before it had calculated, so this formula's value may be out of date.", UNSAVED.remedy
)


def error_cell(shown: str) -> Unusable:
    return Unusable(shown, f"The cell shows the error {shown}.", "Correct its formula, or write the figure.")


@dataclass
class Survey:
    """What a sheet's file records beside its values. Rows and columns count from 0."""

    last_row: tuple[int, int] = (-1, -1)  # a cell in the last row that holds something
    last_column: tuple[int, int] = (-1, -1)
    unusable: dict[tuple[int, int], Unusable] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    day_zero: date = EXCEL_DAY_ZERO
    has_formulas: bool = False
    is_manual: bool = False  # formulas are calculated neither on a change nor on saving

    def reach(self, row: int, column: int) -> None:
        if row > self.last_row[0]:
            self.last_row = (row, column)
        if column > self.last_column[1]:
            self.last_column = (row, column)


def is_percent_format(code: str) -> bool:
    """Whether a format shows percentages. A sign in quotes is only printed, and leaves the figure as it is."""
    return "%" in _LITERAL_IN_FORMAT.sub("", code)


def ended(blocks: Iterable[bytes], *tags: str) -> Iterator[Element]:
    """The XML elements whose tags end so. Each is emptied after its turn."""
    parser: Any = XMLPullParser()

    def events() -> Iterator[tuple[str, Element]]:
        for block in blocks:
            parser.feed(block)
            yield from parser.read_events()
        parser.close()
        yield from parser.read_events()

    for _, element in events():
        if element.tag.endswith(tags):
            yield element
            element.clear()


def blocks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(XML_BLOCK_BYTES), b"")
