"""What every renderer does first: choose among alternatives, then number and anchor what is left."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from string import ascii_uppercase

from uspcal.language import _, format_value
from uspcal.reporting.document.blocks import Alternatives, Block, Heading, Together
from uspcal.reporting.document.charts import Figure
from uspcal.reporting.document.picture import Picture
from uspcal.reporting.document.tables import Table

Fits = Callable[[Sequence[Block]], bool]


def settle(blocks: Sequence[Block], fits: Fits = lambda version: True) -> tuple[Block, ...]:
    """The blocks with their numbers, in the active language, and with an anchor for each chapter and section.

    Each `Alternatives` becomes a `Together` of the first version that `fits`, or else of the last.
    """
    settled = _Numbering(fits).of(blocks)
    anchors = Counter(each.anchor for each in walk(settled) if isinstance(each, Heading | Table | Figure))
    if twice := [anchor for anchor, count in anchors.items() if anchor and count > 1]:
        raise ValueError(f"the anchor {twice[0]!r} is used twice")
    return settled


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    """Settled blocks in reading order, with each group opened."""
    for block in blocks:
        yield from walk(block.blocks) if isinstance(block, Together) else [block]


class _Numbering:
    def __init__(self, fits: Fits, counts: Counter[str] | None = None, chapter: str = "") -> None:
        self._fits = fits
        self._counts = Counter(counts)
        self._chapter = chapter

    def of(self, blocks: Sequence[Block]) -> tuple[Block, ...]:
        return tuple(map(self._numbered, blocks))

    def _numbered(self, block: Block) -> Block:
        match block:
            case Alternatives(versions):
                return Together(self.of(next(filter(self._would_fit, versions[:-1]), versions[-1])), apart=True)
            case Together():
                return replace(block, blocks=self.of(block.blocks))
            case Heading() if block.level < 2:
                number = self._heading_number(block)
                return replace(block, number=number, anchor=block.anchor or f"heading {number}")
            case Table() if block.caption:
                return replace(block, number=_("Table {number}", number=self._next("table")))
            case Figure() | Picture() if isinstance(block, Figure) or block.caption:
                return replace(block, number=_("Figure {number}", number=self._next("figure")))
        return block

    def _would_fit(self, version: Sequence[Block]) -> bool:
        # On a copy of the counts, so that a version that is passed over uses up no number.
        return self._fits(_Numbering(self._fits, self._counts, self._chapter).of(version))

    def _heading_number(self, heading: Heading) -> str:
        if heading.level:
            return f"{self._chapter}.{format_value(self._next(f'section of {self._chapter}'))}"
        self._chapter = (
            ascii_uppercase[self._next("annex") - 1] if heading.annex else format_value(self._next("chapter"))
        )
        return self._chapter

    def _next(self, counter: str) -> int:
        self._counts[counter] += 1
        return self._counts[counter]
