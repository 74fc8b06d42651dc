"""The builder that chapters write to."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from uspcal.language import active_language
from uspcal.reporting.document.blocks import (
    Alternatives,
    Block,
    Bullets,
    Callout,
    Content,
    Cover,
    Equation,
    Heading,
    KeyFigure,
    KeyFigures,
    Note,
    Paragraph,
    Together,
)
from uspcal.reporting.document.charts import Chart, Figure, Shape
from uspcal.reporting.document.picture import Picture
from uspcal.reporting.document.tables import Column, Row, Table
from uspcal.reporting.document.text import Text, Tone, in_one_colour


class Document:
    """Collects blocks in reading order.

    An `anchor` names a heading, table or figure, so that `link` and `PlaceOf` can lead to it from anywhere.
    """

    def __init__(self) -> None:
        self._blocks: list[Block] = []

    @property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(self._blocks)

    def content(self, cover: Cover) -> Content:
        """What was written, for a renderer."""
        return Content(cover, self.blocks, active_language())

    def chapter(self, title: str, *, anchor: str | None = None) -> None:
        """Open a numbered chapter."""
        self._blocks.append(Heading(0, title, anchor or ""))

    def annex(self, title: str, *, anchor: str | None = None) -> None:
        """Open a lettered chapter."""
        self._blocks.append(Heading(0, title, anchor or "", annex=True))

    def section(self, title: str, *, anchor: str | None = None, minor: bool = False) -> None:
        """A numbered section. The `minor` ones are the first to leave contents that would be too long."""
        self._blocks.append(Heading(1, title, anchor or "", minor=minor))

    def subheading(self, title: str, *, anchor: str | None = None) -> None:
        """A small heading that has no number and is not in the contents."""
        self._blocks.append(Heading(2, title, anchor or ""))

    @contextmanager
    def together(self) -> Iterator[None]:
        """What is written within stays together, if it can."""
        start = len(self._blocks)
        yield
        self._blocks[start:] = [Together(self.blocks[start:])]

    def alternatives(self, versions: Iterable["Document"]) -> None:
        """A part to be taken in at a glance, from its fullest version to its barest. The renderer shows one."""
        self._blocks.append(Alternatives(tuple(version.blocks for version in versions)))

    def paragraph(self, text: Text, *, keep_with_next: bool = False) -> None:
        self._blocks.append(Paragraph(in_one_colour(text), keep_with_next))

    def note(self, text: Text) -> None:
        """A remark, which stays with what it follows."""
        self._blocks.append(Note(in_one_colour(text)))

    def bullets(self, items: Iterable[Text], *, small: bool = False) -> None:
        if listed := tuple(map(in_one_colour, items)):
            self._blocks.append(Bullets(listed, small))

    def callout(self, title: str, text: Text, tone: Tone = "neutral") -> None:
        """A tinted box. Let the title carry the message, since the tone is lost in greyscale."""
        self._blocks.append(Callout(title, in_one_colour(text), tone))

    def key_figures(self, *figures: KeyFigure) -> None:
        """Up to four large figures, side by side."""
        self._blocks.append(KeyFigures(figures))

    def formula(self, source: str, reference: str = "") -> None:
        """A formula beside its legal reference. `Math` gives the notation."""
        self._blocks.append(Equation(source, reference))

    def table(
        self,
        caption: str,
        columns: Sequence[Column],
        rows: Iterable[Row],
        *,
        frozen: int = 1,
        compact: bool = False,
        anchor: str | None = None,
    ) -> None:
        """A table, numbered if it has a caption.

        A number is written by its column's spec, None is a dash and "" is blank. If the columns must be cut into
        blocks, the first `frozen` are repeated in each. `compact` tightens the rows of a long table.
        """
        self._blocks.append(Table(caption, tuple(columns), tuple(rows), frozen, compact, anchor))

    def figure(
        self, caption: str, *charts: Chart, columns: int = 3, shape: Shape = "regular", anchor: str | None = None
    ) -> None:
        """Charts in rows of at most `columns`, above one legend."""
        self._blocks.append(Figure(caption, charts, min(columns, len(charts)), shape, anchor))

    def picture(self, content: bytes, caption: str = "") -> None:
        """A PNG or JPEG image."""
        self._blocks.append(Picture(content, caption))
