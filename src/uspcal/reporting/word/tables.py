"""Tables. Word lets one run off the page, so one that is too wide is cut into blocks of columns."""

from collections.abc import Sequence

from reportlab.pdfbase.pdfmetrics import stringWidth

from uspcal.reporting.document.blocks import KeyFigure
from uspcal.reporting.document.palette import NAVY, WASH
from uspcal.reporting.document.plain_text import plain
from uspcal.reporting.document.tables import Column, Table
from uspcal.reporting.document.text import Text
from uspcal.reporting.layout.paper import Measured, Part, parts_of
from uspcal.reporting.word.markup import Element, element, twips
from uspcal.reporting.word.styles import CELL_PADDING, CELL_SIZE, TABLE_STYLE, WIDTH, rule, shading
from uspcal.reporting.word.text import anchored, caption, paragraph, runs

_PROSE_WIDTH = 66.0  # text is not squeezed below this
_WIDER_FONT = 1.22  # what stands in for Arial on a machine without it
_SHORT_TABLE = 8  # rows that stay on one page


def table(block: Table) -> list[Element]:
    columns = [_measure(column, cells) for column, cells in zip(block.columns, block.written_columns(), strict=True)]
    parts = parts_of(block, columns, lambda some: sum(column.least for column in some) <= WIDTH)
    made: list[Element] = []
    for index, part in enumerate(parts, 1):
        if block.number and index == 1:
            made.append(caption(block.number, part.caption, block.anchor))
        elif block.number:
            made.append(paragraph("Caption", *runs([block.number, "\N{EN SPACE}", part.caption])))
        elif index == 1:
            made += anchored(block.anchor)
        made += _part(block, part)
    return made


def key_figures(figures: Sequence[KeyFigure]) -> list[Element]:
    width = WIDTH / len(figures)
    lines = zip(*((each.label, each.value, each.remark) for each in figures), strict=True)
    rows = [
        _row([_cell(width, paragraph(style, *runs(text)), shading(WASH)) for text in texts], keep=rank < 2)
        for rank, (style, texts) in enumerate(zip(("TableText", "KeyFigure", "TableText"), lines, strict=True))
    ]
    return _table([width] * len(figures), rows, style="TableNormal")


def _measure(column: Column, cells: list[Text]) -> Measured:
    def widest(texts: Sequence[Text], separator: str) -> float:
        pieces = (piece for text in texts for line in plain(text).split("\n") for piece in line.split(separator))
        # Arial has Helvetica's widths.
        return max((stringWidth(piece, "Helvetica-Bold", CELL_SIZE) for piece in pieces), default=0.0)

    line, padding = widest(cells, "\n"), 2 * CELL_PADDING + 1
    least = min(max(widest([column.title, *cells], " "), min(line, _PROSE_WIDTH)), WIDTH / 3)
    natural = max(least, line, widest([column.title], "\n") / 2)
    return Measured(column.title, cells, column.alignment, least + padding, natural + padding)


def _widths(columns: Sequence[Measured]) -> list[float]:
    """What is spare goes first to room for a wider font, then to the columns that would wrap, then to all alike."""
    stretch = min(_WIDER_FONT, WIDTH / sum(column.least for column in columns))
    floors = [stretch * column.least for column in columns]
    wants = [max(_WIDER_FONT * column.natural - floor, 0) for column, floor in zip(columns, floors, strict=True)]
    share = min(max(WIDTH - sum(floors), 0) / (sum(wants) or 1), 1)
    widths = [floor + share * want for floor, want in zip(floors, wants, strict=True)]
    return [width + (WIDTH - sum(widths)) / len(widths) for width in widths]


def _part(block: Table, part: Part) -> list[Element]:
    columns, totals = part.columns, block.totals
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
    for index in part.rows:
        keep = index < count - 1 and (count <= _SHORT_TABLE or index in (0, count - 2))
        rows.append(_row(cells([column.cells[index] for column in columns], style, total=totals[index]), keep=keep))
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
