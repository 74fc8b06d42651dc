"""What a page changes, for the PDF and Word alike: a wide table is cut into parts, and a place is a page number."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import ceil

from uspcal.language import _
from uspcal.reporting.document.tables import Table
from uspcal.reporting.document.text import PLACE, Align, Math, PlaceOf, PlaceTitle, Pointer, Span, Text, inlines, link


@dataclass(frozen=True)
class Measured:
    """A column, with the least width that it can take and the width at which it would hardly wrap."""

    title: Text
    cells: list[Text]
    align: Align
    least: float
    natural: float


@dataclass(frozen=True)
class Part:
    caption: str
    columns: list[Measured]
    rows: list[int]  # those of the table that it shows


def parts_of(table: Table, columns: list[Measured], fits: Callable[[Sequence[Measured]], bool]) -> list[Part]:
    """The fewest parts, as even as may be, that each fit beside the table's frozen columns."""
    labels, rest = columns[: table.frozen], columns[table.frozen :]
    cut = [columns]
    for count in range(1, len(rest) + 1):
        size = ceil(len(rest) / count)
        cut = [labels + rest[start : start + size] for start in range(0, len(rest), size)]
        if all(map(fits, cut)):
            break

    def part(number: int, own: list[Measured]) -> Part:
        caption = _("{caption}, part {part} of {parts}", caption=table.caption, part=number, parts=len(cut))
        # The later parts of a triangle have nothing to show for its younger years.
        rows = [
            row
            for row in range(len(table.rows))
            if number == 1 or any(column.cells[row] != "" for column in own[table.frozen :])
        ]
        return Part(caption if len(cut) > 1 else table.caption, own, rows)

    return [part(number, own) for number, own in enumerate(cut, 1)]


def in_pages(text: Text) -> Iterator[str | Span | Math | PlaceOf]:
    for item in inlines(text):
        if isinstance(item, Pointer):
            before, place, after = item.sentence.replace(PLACE, _("page {page}", page=PLACE)).partition(PLACE)
            yield link(before, item.anchor)
            if place:
                yield from (PlaceOf(item.anchor), link(after, item.anchor))
        else:
            yield _("Page") if isinstance(item, PlaceTitle) else item
