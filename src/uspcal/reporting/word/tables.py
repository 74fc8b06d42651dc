"""Tables. Word lets one run off the page, so one that is too wide is cut into blocks of columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from reportlab.pdfbase.pdfmetrics import stringWidth

from uspcal.language import _
from uspcal.reporting.document.blocks import KeyFigure
from uspcal.reporting.document.palette import NAVY, WASH
from uspcal.reporting.document.plain_text import plain
from uspcal.reporting.document.tables import Column, Table
from uspcal.reporting.document.text import Align, Text
from uspcal.reporting.word.markup import Element, element, twips
from uspcal.reporting.word.styles import CELL_PADDING, CELL_SIZE, TABLE_STYLE, WIDTH, rule, shading
from uspcal.reporting.word.text import anchored, caption, paragraph, runs

_PROSE_WIDTH = 66.0  # text is not squeezed below this
_WIDER_FONT = 1.22  # what stands in for Arial on a machine without it
_SHORT_TABLE = 8  # rows that stay on one page


@dataclass(frozen=True)
class _Measured:
    title: Text
    cells: list[Text]
    align: Align
    least: float
    natural: float


def table(block: Table) -> list[Element]:
    columns = [_measure(column, cells) for column, cells in zip(block.columns, block.written_columns(), strict=True)]
    parts = _parts(columns, block.frozen)
    made: list[Element] = []
    for index, part in enumerate(parts, 1):
        title = block.caption
        if len(parts) > 1:
            title = _("{caption}, part {part} of {parts}", caption=title, part=index, parts=len(parts))
        if block.number and index == 1:
            made.append(caption(block.number, title, block.anchor))
        elif block.number:
            made.append(paragraph("Caption", *runs([block.number, "\N{EN SPACE}", title])))
        elif index == 1:
            made += anchored(block.anchor)
        made += _part(block, part, is_first=index == 1)
    return made


def key_figures(figures: Sequence[KeyFigure]) -> list[Element]:
    width = WIDTH / len(figures)
    lines = zip(*((each.label, each.value, each.remark) for each in figures), strict=True)
    rows = [
        _row([_cell(width, paragraph(style, *runs(text)), shading(WASH)) for text in texts], keep=rank < 2)
        for rank, (style, texts) in enumerate(zip(("TableText", "KeyFigure", "TableText"), lines, strict=True))
    ]
    return _table([width] * len(figures), rows, style="TableNormal")


def _measure(column: Column, cells: list[Text]) -> _Measured:
    def widest(texts: Sequence[Text], separator: str) -> float:
        pieces = (piece for text in texts for line in plain(text).split("\n") for piece in line.split(separator))
        # Arial has Helvetica's widths.
        return max((stringWidth(piece, "Helvetica-Bold", CELL_SIZE) for piece in pieces), default=0.0)

    line, padding = widest(cells, "\n"), 2 * CELL_PADDING + 1
    least = min(max(widest([column.title, *cells], " "), min(line, _PROSE_WIDTH)), WIDTH / 3)
    natural = max(least, line, widest([column.title], "\n") / 2)
    return _Measured(column.title, cells, column.alignment, least + padding, natural + padding)


def _parts(columns: list[_Measured], frozen: int) -> list[list[_Measured]]:
    labels, rest = columns[:frozen], columns[frozen:]
    sizes = (ceil(len(rest) / count) for count in range(1, len(rest) + 1))
    cuts = ([labels + rest[start : start + size] for start in range(0, len(rest), size)] for size in sizes)
    return next((cut for cut in cuts if all(sum(each.least for each in part) <= WIDTH for part in cut)), [columns])


def _widths(columns: Sequence[_Measured]) -> list[float]:
    """What is spare goes first to room for a wider font, then to the columns that would wrap, then to all alike."""
    stretch = min(_WIDER_FONT, WIDTH / sum(column.least for column in columns))
    floors = [stretch * column.least for column in columns]
    wants = [max(_WIDER_FONT * column.natural - floor, 0) for column, floor in zip(columns, floors, strict=True)]
    share = min(max(WIDTH - sum(floors), 0) / (sum(wants) or 1), 1)
    widths = [floor + share * want for floor, want in zip(floors, wants, strict=True)]
    return [width + (WIDTH - sum(widths)) / len(widths) for width in widths]


def _part(block: Table, columns: Sequence[_Measured], *, is_first: bool) -> list[Element]:
    widths = _widths(columns)

    def cells(texts: Sequence[Text], style: str, *, total: bool = False) -> list[Element]:
        return [
            _cell(
                width,
                paragraph(style, *runs(text, bold=total), align=column.align),
                *([element("w:tcBorders", rule("top", NAVY, 0.6))] if total else []),
            )
            for text, column, width in zip(texts, columns, widths, strict=True)
        ]

    rows, titles = [], [column.title for column in columns]
    if any(titles):
        rows.append(_row(cells(titles, "TableHeading"), header=True))
    style, count = "TableCompact" if block.compact else "TableText", len(block.rows)
    for index, total in enumerate(block.totals):
        texts = [column.cells[index] for column in columns]
        # The later blocks of a triangle have nothing to show for its younger years.
        if is_first or any(text != "" for text in texts[block.frozen :]):
            keep = index < count - 1 and (count <= _SHORT_TABLE or index in (0, count - 2))
            rows.append(_row(cells(texts, style, total=total), keep=keep))
    return _table(widths, rows, has_header=any(titles)) if rows else []


def _cell(width: float, content: Element, *look: Element) -> Element:
    return element("w:tc", element("w:tcPr", element("w:tcW", w=twips(width), type="dxa"), *look), content)


def _row(cells: Sequence[Element], *, header: bool = False, keep: bool = False) -> Element:
    for cell in cells if keep else ():
        cell[-1][0].insert(1, element("w:keepNext"))
    return element("w:tr", element("w:trPr", element("w:cantSplit"), *[element("w:tblHeader")] * header), *cells)


def _table(
    widths: Sequence[float], rows: Sequence[Element], *, style: str = TABLE_STYLE, has_header: bool = False
) -> list[Element]:
    look = element(
        "w:tblPr",
        element("w:tblStyle", val=style),
        element("w:tblW", w=twips(WIDTH), type="dxa"),
        element("w:tblLayout", type="fixed"),
        element("w:tblLook", val="0020" if has_header else "0000", firstRow=int(has_header)),
    )
    grid = element("w:tblGrid", *(element("w:gridCol", w=twips(width)) for width in widths))
    # Two tables with no paragraph between them become one.
    return [element("w:tbl", look, grid, *rows), paragraph("AfterTable")]
