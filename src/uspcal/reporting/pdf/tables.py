"""Tables that measure their content. One too wide for the page is set smaller, then cut into blocks of columns."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from uspcal.language import _
from uspcal.reporting.document import palette
from uspcal.reporting.document.tables import Column, Table
from uspcal.reporting.document.text import Align, Inline, Text, muted, strong
from uspcal.reporting.layout.paper import Measured, Part, parts_of
from uspcal.reporting.pdf import blocks, theme
from uspcal.reporting.pdf.flow import Strip, as_block, as_whole, height_of
from uspcal.reporting.pdf.pen import Pen
from uspcal.reporting.pdf.text import Line, extent, wrap
from uspcal.reporting.pdf.theme import CELL, LEFT, WIDTH, Style

_GUTTER = 8.0
_COMPACT_SPACING = 1.2
_SMALL_SIZE = 6.8
_WIDEST_WORD = WIDTH / 3  # a longer one is broken
_PROSE_WIDTH = 90.0  # text is not squeezed below this
_LINES_PER_STRIP = 8  # a taller row may break across pages
_FEWEST_LAST_LINES = 4
_SHORT_TABLE = 140.0  # rows that are no taller in all stay on one page, unless that would leave much of one empty
_TALL_ROW = 45.0  # may stand alone at a page break, since moving two would leave a gap
_AFTER_NUMBERS = 6.0  # more air between flush-right numbers and the flush-left text beside them


def table(block: Table) -> list[Strip]:
    totals = block.totals
    columns = list(zip(block.columns, block.written_columns(), strict=True))
    normal = CELL._replace(spacing=_COMPACT_SPACING) if block.compact else CELL
    for style in (normal, normal.sized(_SMALL_SIZE)):
        measured = [_measure(column, cells, totals, style) for column, cells in columns]
        if _least_width(measured) <= WIDTH:
            break
    strips: list[Strip] = []
    for part in parts_of(block, measured, lambda columns: _least_width(columns) <= WIDTH):
        rows = _part(block.number, part, totals, style)
        strips += as_whole(rows, at_any_cost=False) if block.is_triangle else rows
    return strips


def caption_lines(number: str, caption: Inline) -> list[Strip]:
    if not number:
        return []
    strips = blocks.lines([strong(number), "\N{EN SPACE}", caption], theme.CAPTION)
    strips[-1].height += 3
    return blocks.kept(strips)


def continuation(number: str) -> list[Strip]:
    """What stands for the caption on a later page."""
    return caption_lines(number, muted(_("continued")))


def _measure(column: Column, cells: list[Text], totals: Sequence[bool], style: Style) -> Measured:
    bold = _bold(style)
    extents = [extent(cell, bold if total else style) for cell, total in zip(cells, totals, strict=True)]
    title_word, title_line = extent(column.title, bold)
    word = max((widest for widest, _line in extents), default=0.0)
    line = max((longest for _word, longest in extents), default=0.0)
    least = min(max(title_word, word, min(line, _PROSE_WIDTH)), _WIDEST_WORD)
    return Measured(
        column.title, cells, column.alignment, least, max(least, line, min(title_line, 0.5 * title_line + 20))
    )


def _gutters(columns: Sequence[Measured]) -> list[float]:
    return [_GUTTER + _AFTER_NUMBERS * ((a.align, b.align) == ("right", "left")) for a, b in pairwise(columns)]


def _least_width(columns: Sequence[Measured]) -> float:
    return sum(column.least for column in columns) + sum(_gutters(columns))


def _widths(columns: Sequence[Measured]) -> list[float]:
    """Short columns get all they ask for; long ones share the rest."""
    widths = [column.least for column in columns]
    spare = WIDTH - _least_width(columns)
    wants = {i: column.natural - column.least for i, column in enumerate(columns)}
    for index in sorted(wants, key=wants.__getitem__):
        share = max(spare, 0) * wants[index] ** 0.5 / (sum(want**0.5 for want in wants.values()) or 1)
        granted = min(wants.pop(index), share)
        widths[index] += granted
        spare -= granted
    return [width + spare / len(columns) for width in widths]


def _part(number: str, part: Part, totals: list[bool], style: Style) -> list[Strip]:
    columns = part.columns
    widths, bold = _widths(columns), _bold(style)
    lefts = list(accumulate(map(sum, zip(widths, _gutters(columns), strict=False)), initial=LEFT))
    places = list(zip(lefts, widths, (column.align for column in columns), strict=True))

    def row(cells: Sequence[Text], style: Style) -> list[list[Line]]:
        return [wrap(cell, style, width) for cell, width in zip(cells, widths, strict=True)]

    header: list[Strip] = []
    if any(column.title for column in columns):
        titles = row([column.title for column in columns], bold.coloured(palette.NAVY))
        depth = max(map(len, titles))
        header = _row([[Line(style)] * (depth - len(lines)) + lines for lines in titles], places, style, True, True)
    repeated = [*continuation(number), *header[:1]]
    body: list[Strip] = []
    for index in part.rows:
        cells, total = [column.cells[index] for column in columns], totals[index]
        ruled = total or not (body or header)
        body += _row(row(cells, bold if total else style), places, style, ruled, total)
    for strip in body:
        strip.heading = repeated
    fewest_together = 1 if any(strip.height > _TALL_ROW for strip in body) else 2
    as_block(body, 0, together=fewest_together)
    if height_of(body) <= _SHORT_TABLE:
        as_whole(body, at_any_cost=False)
    return as_block([*caption_lines(number, part.caption), *blocks.kept(header), *body], 11, together=1)


def _row(
    cells: list[list[Line]], places: list[tuple[float, float, Align]], style: Style, ruled: bool, closed: bool
) -> list[Strip]:
    depth = max(map(len, cells))
    padding = 0.75 * (style.leading - style.size)

    def strip(start: int, stop: int) -> Strip:
        above, below = padding * (start == 0), padding * (stop == depth)
        height = above + (stop - start) * style.leading + below

        def draw(pen: Pen, top: float) -> None:
            if ruled and above:
                pen.rule(LEFT, top, WIDTH, palette.NAVY, 0.6)
            for lines, (left, width, align) in zip(cells, places, strict=True):
                for index, line in enumerate(lines[start:stop]):
                    line.draw(pen, left, top + above + index * style.leading, width, align)
            if below:
                pen.rule(LEFT, top + height, WIDTH, palette.NAVY if closed else palette.RULE, 0.6 if closed else 0.3)

        return Strip(height, draw)

    # The last strip takes the remainder, so that no page opens on a row's last line or two.
    starts = range(0, max(depth - _FEWEST_LAST_LINES + 1, 1), _LINES_PER_STRIP)
    return [strip(start, end) for start, end in zip(starts, [*starts[1:], depth], strict=True)]


def _bold(style: Style) -> Style:
    return style._replace(face=theme.SANS_BOLD)
