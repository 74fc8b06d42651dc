"""The page and the type styles. Lengths are points; y runs down the page."""

from typing import NamedTuple

from uspcal.reporting.document.palette import GREY, INK, NAVY, Colour
from uspcal.reporting.pdf.fonts import Face, width_of

PAGE_WIDTH, PAGE_HEIGHT = 595.276, 841.89
LEFT, TOP, BOTTOM = 60.0, 72.0, 776.0
WIDTH = PAGE_WIDTH - 2 * LEFT
HEIGHT = BOTTOM - TOP


class Style(NamedTuple):
    face: Face
    size: float
    colour: Colour = INK
    spacing: float = 1.32

    @property
    def leading(self) -> float:
        return self.size * self.spacing

    @property
    def baseline(self) -> float:
        """From the top of a line to its baseline."""
        return self.leading / 2 + 0.32 * self.size

    def width(self, text: str) -> float:
        return self.size * width_of(text, self.face)

    def sized(self, size: float) -> "Style":
        return self._replace(size=size)

    def coloured(self, colour: Colour) -> "Style":
        return self._replace(colour=colour)


SERIF, SERIF_BOLD = Face("serif"), Face("serif", bold=True)
SANS, SANS_BOLD = Face("sans"), Face("sans", bold=True)

BODY = Style(SERIF, 10.5)
HEADINGS = (Style(SERIF_BOLD, 18, NAVY, 1.2), Style(SERIF_BOLD, 13.5, NAVY, 1.2), Style(SERIF_BOLD, 11, NAVY, 1.2))
CELL = Style(SANS, 7.8, spacing=1.36)
CAPTION = Style(SANS, 8, NAVY)
REMARK = Style(SERIF, 9.5, spacing=1.25)  # a note may hold a caveat, so it is neither grey nor small
NOTE = Style(SANS, 7.2, GREY, 1.4)  # labels and references
CHART = Style(SANS, 6.8, GREY)
