"""Where the tables of a sheet lie, and the titles above each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from uspcal.drafting.labels import tell_columns_apart
from uspcal.reading.cells import MERGED, Cell, Grid, column_letters, text_of
from uspcal.reading.tables.tiers import upper_labels
from uspcal.reading.values.dates import date_readings
from uspcal.reading.values.development import development_label
from uspcal.reading.values.headers import Naming
from uspcal.reading.values.numbers import is_number
from uspcal.reading.values.periods import period_in

_ROWS_SEARCHED = 3000  # a table that runs past them is taken to run to the end
_FEWEST_LABELS = 3
_FIRST_LABELS = (0, 1, 3, 6, 12)

Rows = list[list[Cell]]


@dataclass(frozen=True)
class Block:
    """Positions in the grid, both ends included. `top` is the header."""

    top: int
    bottom: int
    left: int
    right: int
    titles: tuple[str, ...] = ()  # from the nearest
    upper: tuple[str, ...] = ()  # of a header on two rows, the label over each column

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    def cells(self, grid: Grid) -> str:
        first, last = grid.lines[self.top - bool(self.upper)], grid.lines[self.bottom]
        return f"{column_letters(self.left)}{first}:{column_letters(self.right)}{last}"

    def is_over(self, other: "Block") -> bool:
        return self.top < other.top and self.left <= other.right and other.left <= self.right


def blocks_in(grid: Grid) -> tuple[list[Block], list[str]]:
    """The tables, and the cells of the figures that lie in none."""
    rows = [grid.row(row) for row in range(min(len(grid), _ROWS_SEARCHED))]
    heads = list(_headers(rows))
    blocks = [replace(head, bottom=_bottom(rows, head, heads, len(grid))) for head in heads]
    blocks = [block for block in blocks if block.bottom > block.top]
    blocks = [replace(block, upper=_upper(rows, block)) for block in blocks]
    for block in blocks:  # what remains is titles, notes and stray figures
        for cells in rows[block.top - bool(block.upper) : block.bottom + 1]:
            cells[block.left : block.right + 1] = [""] * len(block.columns)
    stray = [
        f"{column_letters(column)}{grid.lines[row]}"
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if cell != "" and is_number(cell) and not period_in(cell)
    ]
    return [replace(block, titles=_titles(rows, block, blocks)) for block in blocks], stray


def is_figure(cell: Cell) -> bool:
    return cell != "" and bool(is_number(cell) or date_readings(cell) or period_in(cell))


def counts_periods(cells: list[Cell]) -> bool:
    """Whether these cells are titles, then years or development periods in even steps."""
    start = next((at for at, cell in enumerate(cells) if is_figure(cell) or development_label(cell)), len(cells))
    labels = [label for cell in cells[start:] if (label := development_label(cell))]
    if len(labels) < _FEWEST_LABELS or any(is_figure(cell) and not development_label(cell) for cell in cells[start:]):
        return False
    steps = {after.number - before.number for before, after in pairwise(labels)}
    if all(label.scale == "calendar" for label in labels):
        return steps in ({1}, {-1}) or all(label.valued for label in labels)
    return len(steps) == 1 and min(steps) in _FIRST_LABELS[1:] and labels[0].number in _FIRST_LABELS


def is_wide(header: list[Cell]) -> bool:
    return counts_periods(header) or _heads_triangle(header)


def _headers(rows: Rows) -> Iterator[Block]:
    filled = [row for row, cells in enumerate(rows) if any(cell != "" for cell in cells)]
    for position, row in enumerate(filled[:-1]):
        cells, below = rows[row], rows[filled[position + 1]]
        for is_used, run in groupby(range(len(cells)), lambda at: cells[at] != "" or below[at] != ""):  # noqa: B023
            left, right = (span := list(run))[0], span[-1]
            header, first = cells[left : right + 1], below[left : right + 1]
            if not is_used or not any(map(is_figure, first)) or counts_periods(first):
                continue
            titles = [cell for cell in header if cell != "" and type(cell) not in MERGED]
            are_titles = len(titles) >= max(2, len(header) / 2) and not any(map(is_figure, titles))
            if are_titles or is_wide(header):
                yield Block(row, row, left, right)


def _heads_triangle(cells: list[Cell]) -> bool:
    """Whether it says so itself, so that the reader can tell what is wrong with its development periods."""
    is_origin = Naming("triangle", {}).matches("origin", [text_of(cells[0])]) and not is_figure(cells[0])
    return bool(is_origin) and sum(bool(development_label(cell)) for cell in cells[1:]) >= _FEWEST_LABELS


def _upper(rows: Rows, block: Block) -> tuple[str, ...]:
    above, header = (rows[row][block.left : block.right + 1] for row in (block.top - 1, block.top))
    if not block.top or is_wide(header) or any(map(is_figure, above)) or not (labels := upper_labels(above, header)):
        return ()
    titles = [title for title in map(text_of, header) if title]
    return tuple(labels) if len(set(titles)) < len(titles) or tell_columns_apart(labels) else ()


def _bottom(rows: Rows, head: Block, heads: list[Block], length: int) -> int:
    end = min((other.top for other in heads if head.is_over(other)), default=len(rows))
    bottom, first = head.top, list[bool]()
    for row in range(head.top + 1, end):
        figures = [is_figure(cell) for cell in rows[row][head.left : head.right + 1]]
        if not any(figures):
            continue
        first = first or figures
        # After a gap, only a row that begins as the first did is more of the same table.
        if row > bottom + 1 and figures[:2] != first[:2]:
            return bottom
        bottom = row
    return length - 1 if end == len(rows) < length else bottom


def _titles(rows: Rows, block: Block, blocks: list[Block]) -> tuple[str, ...]:
    """The lines of text just above the table, then those at the top of the sheet that head no other table."""

    def texts(row: int, start: int, stop: int | None) -> list[str]:
        return [text_of(cell) for cell in rows[row][start:stop] if cell != "" and not is_figure(cell)]

    def heading(table: Block) -> dict[int, list[str]]:
        beside = [other for other in blocks if other.top <= table.bottom and table.top <= other.bottom]
        start = table.left if any(other.right < table.left for other in beside) else 0
        ceiling = max((other.bottom for other in blocks if other.is_over(table)), default=-1)
        lines: dict[int, list[str]] = {}
        for row in range(table.top - 1 - bool(table.upper), ceiling, -1):
            if found := texts(row, start, table.right + 1):
                lines[row] = found
            elif lines:
                break
        # Text that touches the table above, and not this one, is that table's note.
        return {} if ceiling >= 0 and ceiling + 1 in lines and table.top - 1 - bool(table.upper) not in lines else lines

    highest = min(blocks, key=lambda each: each.top)
    common = range(min(heading(highest), default=highest.top) - 1, -1, -1)
    lines = [*heading(block).values(), *(texts(row, 0, None) for row in common)]
    return tuple(dict.fromkeys(text for line in lines for text in line))
