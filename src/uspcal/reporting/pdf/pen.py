"""The one place that draws on reportlab's canvas. Text reaches it as glyphs, so nothing is ever read as markup."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache

from reportlab.pdfgen.canvas import Canvas

from uspcal.reporting.document.marks import Point
from uspcal.reporting.document.palette import INK, Colour
from uspcal.reporting.document.text import Align
from uspcal.reporting.pdf.fonts import load_font, runs
from uspcal.reporting.pdf.theme import PAGE_HEIGHT, Style

_SHARE_BEFORE: dict[Align, float] = {"left": 0.0, "centre": 0.5, "right": 1.0}
# Four Bézier curves, whose handles of this length make them a circle.
_UNIT_CIRCLE = "1 0 m 1 h h 1 0 1 c -h 1 -1 h -1 0 c -1 -h -h -1 0 -1 c h -1 1 -h 1 0 c".replace("h", ".5523")


def indent(align: Align, spare: float) -> float:
    """How much of the `spare` width goes before something so aligned."""
    return _SHARE_BEFORE[align] * spare


class Pen:
    """Draws with y running down from the top of the page. `pages` gives the page of every anchor."""

    def __init__(self, canvas: Canvas, pages: Mapping[str, int]) -> None:
        self.canvas = canvas
        self.pages = pages
        self._operators: dict[tuple[str, Style], str] = {}

    def text(self, x: float, baseline: float, text: str, style: Style, align: Align = "left") -> None:
        if not text:
            return
        if align != "left":
            x -= indent(align, style.width(text))
        if (shown := self._operators.get((text, style))) is None:
            shown = self._operators[text, style] = self._showing(text, style)
        self.canvas.addLiteral(f"q BT 1 0 0 1 {x:.2f} {PAGE_HEIGHT - baseline:.2f} Tm {shown} ET Q")

    def upright_text(self, x: float, middle: float, text: str, style: Style) -> None:
        """Text that reads from bottom to top."""
        self.canvas.addLiteral(f"q 0 1 -1 0 {_at((x, middle))} cm")
        self.text(0, PAGE_HEIGHT, text, style, "centre")
        self.canvas.addLiteral("Q")

    def line(
        self, points: Sequence[Point], colour: Colour = INK, weight: float = 0.5, dash: Sequence[float] = ()
    ) -> None:
        pattern = " ".join(map(str, dash))
        self.canvas.addLiteral(f"q {_rgb(colour)} RG {weight:.2f} w 1 j [{pattern}] 0 d {_polyline(points)} S Q")

    def rule(self, x: float, y: float, width: float, colour: Colour = INK, weight: float = 0.5) -> None:
        self.line([(x, y), (x + width, y)], colour, weight)

    def polygon(self, points: Sequence[Point], fill: Colour, edge: Colour | None = None) -> None:
        self._paint(_polyline(points), fill, edge)

    def box(self, x: float, y: float, width: float, height: float, fill: Colour, edge: Colour | None = None) -> None:
        self.polygon([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], fill, edge)

    def curves(self, points: Sequence[Point], fill: Colour) -> None:
        """A closed shape: a start, then two handles and an end for each Bézier curve."""
        path = [f"{' '.join(map(_at, points[i : i + 3]))} c" for i in range(1, len(points), 3)]
        self._paint(f"{_at(points[0])} m {' '.join(path)}", fill, None)

    def disc(self, x: float, y: float, radius: float, fill: Colour) -> None:
        self._paint(f"{radius:g} 0 0 {radius:g} {_at((x, y))} cm {_UNIT_CIRCLE}", fill, None)

    def link(self, x: float, y: float, width: float, height: float, anchor: str) -> None:
        if anchor not in self.pages:
            raise KeyError(f"a link leads to {anchor!r}, which is nowhere in the document")
        self.canvas.linkRect("", anchor, (x, PAGE_HEIGHT - y - height, x + width, PAGE_HEIGHT - y), thickness=0)

    @contextmanager
    def clipped(self, x: float, y: float, width: float, height: float) -> Iterator[None]:
        self.canvas.addLiteral(f"q {_at((x, y + height))} {width:.2f} {height:.2f} re W n")
        yield
        self.canvas.addLiteral("Q")

    def _showing(self, text: str, style: Style) -> str:
        """The operators that show `text` wherever it is put. ReportLab's text object is much slower."""
        document = self.canvas._doc  # type: ignore[attr-defined]
        operators = [f"{_rgb(style.colour)} rg"]
        for run in runs(text, style.face):
            font, size = load_font(run.font), style.size * run.scale
            for subset, glyphs in font.splitString(run.text, document):
                name = font.getSubsetInternalName(subset, document)
                operators.append(f"{name} {size:g} Tf {100 * run.stretch:g} Tz <{glyphs.hex()}> Tj")
        return " ".join(operators)

    def _paint(self, path: str, fill: Colour, edge: Colour | None) -> None:
        stroke, operator = (f"{_rgb(edge)} RG 0.6 w ", "b") if edge else ("", "f")
        self.canvas.addLiteral(f"q {_rgb(fill)} rg {stroke}{path} {operator} Q")


def _at(point: Point) -> str:
    return f"{point[0]:.2f} {PAGE_HEIGHT - point[1]:.2f}"


def _polyline(points: Sequence[Point]) -> str:
    return " ".join(f"{_at(point)} {'l' if index else 'm'}" for index, point in enumerate(points))


@cache
def _rgb(colour: Colour) -> str:
    return "{:g} {:g} {:g}".format(*colour)
