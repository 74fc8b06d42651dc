"""Page breaks. Content is cut into strips of known height, so one pass places everything before anything is drawn."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from uspcal.reporting.pdf.pen import Pen
from uspcal.reporting.pdf.theme import BOTTOM, HEIGHT, TOP

# A longer chain of strips is let go, since moving it whole would leave too much of a page empty.
LONGEST_KEEP = 0.42 * HEIGHT
_LONGEST_WHOLE = 0.85 * HEIGHT
_MOST_EMPTY = 0.3 * HEIGHT


@dataclass(slots=True)
class Strip:
    """A band across the page that is never split: a line, a table row, a row of charts."""

    height: float
    draw: Callable[[Pen, float], None]  # at its top
    space_before: float = 0.0
    keep_with_next: bool = False
    starts_page: bool = False
    heading: Sequence["Strip"] = ()  # repeated above it when it opens a page
    anchors: tuple[str, ...] = ()
    floats: bool = False  # part of a figure, which may wait for the next page while text fills this one
    whole: bool = False  # part of a block that is only parted if no page can hold it
    may_part: bool = False  # a whole block breaks after it rather than leave much of a page empty
    opens_block: bool = False  # a figure that waits may go before it
    opens_section: bool = False  # no figure floats past it


Page = list[tuple[float, Strip]]


def paginate(strips: Sequence[Strip]) -> list[Page]:
    sheets = _Sheets()
    waiting: list[list[Strip]] = []
    waiting_since = 0
    for group in _groups(strips):
        first = group[0]
        opens_figure = first.floats and first.opens_block
        if first.floats and not first.starts_page and (waiting or (opens_figure and not sheets.fits(group))):
            waiting_since = waiting_since if waiting else len(sheets.pages)
            waiting.append(group)
            continue
        # Figures keep their order, stay in their section, and never come within a table, a box or a paragraph.
        is_due = len(sheets.pages) > waiting_since or not sheets.fits(group)
        if first.opens_block and (is_due or any(strip.opens_section or strip.floats for strip in group)):
            while waiting:
                sheets.place(waiting.pop(0))
        for part in _parts(group) if sheets.would_waste(group) else [group]:
            sheets.place(part)
    for group in waiting:
        sheets.place(group)
    return sheets.pages


class _Sheets:
    def __init__(self) -> None:
        self.pages: list[Page] = []
        self._y = BOTTOM

    def fits(self, group: Sequence[Strip]) -> bool:
        return bool(self.pages) and not group[0].starts_page and self._y + height_of(group) <= BOTTOM

    def would_waste(self, group: Sequence[Strip]) -> bool:
        return not self.fits(group) and BOTTOM - self._y > _MOST_EMPTY

    def place(self, group: list[Strip]) -> None:
        """A group that a page break parts from the rest of its table takes the table's heading."""
        if not self.fits(group):
            self.pages.append([])
            self._y, group = TOP, [*group[0].heading, *group]
        for strip in group:
            self._y += strip.space_before if self.pages[-1] else 0.0
            self.pages[-1].append((self._y, strip))
            self._y += strip.height


def height_of(strips: Sequence[Strip]) -> float:
    return sum(strip.space_before + strip.height for strip in strips)


def as_block(strips: list[Strip], space_before: float, together: int = 2) -> list[Strip]:
    """Set `strips` off from what precedes, and keep at least `together` of them on each side of a page break."""
    for strip in strips[:-1][: together - 1] + strips[-together:-1]:
        strip.keep_with_next = True
    if strips:
        strips[0].space_before = space_before
    return strips


def as_whole(strips: list[Strip], *, at_any_cost: bool = True) -> list[Strip]:
    """Keep `strips` on one page, if a page can hold them with a heading above and a note below."""
    if height_of(strips) <= _LONGEST_WHOLE:
        for strip in strips[:-1]:
            strip.may_part = not (at_any_cost or strip.keep_with_next)
            strip.keep_with_next = strip.whole = True
    return strips


def _parts(group: list[Strip]) -> Iterator[list[Strip]]:
    ends = [end for end, strip in enumerate(group[:-1], 1) if strip.may_part]
    return (group[start:end] for start, end in pairwise([0, *ends, len(group)]))


def _groups(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    group: list[Strip] = []
    height = 0.0
    for strip in strips:
        too_long = height + strip.height > HEIGHT if any(each.whole for each in group) else height > LONGEST_KEEP
        if group and (strip.starts_page or not group[-1].keep_with_next or too_long):
            yield group
            group, height = [], 0.0
        group.append(strip)
        height += strip.space_before + strip.height
    if group:
        yield group
