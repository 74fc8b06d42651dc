"""Draws a chart's marks, and their keys in the legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never

from uspcal.reporting.document import palette
from uspcal.reporting.document.axes import Scale
from uspcal.reporting.document.marks import Band, Bars, Curve, Intervals, Mark, Points, Reference, Spans
from uspcal.reporting.pdf.pen import Pen, Point

KEY_WIDTH = 12.0


@dataclass(frozen=True)
class Plot:
    """The rectangle that holds the marks."""

    left: float
    top: float
    width: float
    height: float
    x: Scale
    y: Scale

    def at(self, x: float, y: float) -> Point:
        return self.across(x), self.down(y)

    def across(self, x: float) -> float:
        return self.left + self.width * self.x.share(x)

    def down(self, y: float) -> float:
        return self.top + self.height * (1 - self.y.share(y))


def draw_mark(pen: Pen, mark: Mark, plot: Plot) -> None:
    match mark:
        case Points():
            points = mark.reach()
            for point in points:
                _marker(pen, *plot.at(*point), mark.variant, 1.9 if len(points) <= 30 else 1.3)
        case Curve():
            if points := [plot.at(*point) for point in mark.reach()]:
                _stroke(pen, points, mark.variant)
        case Bars() | Spans():
            for bar in mark.outlines():
                pen.polygon([plot.at(*corner) for corner in bar], palette.FILLS[mark.variant % 4], palette.NAVY)
        case Band():
            if outline := [plot.at(*point) for point in mark.reach()]:
                pen.polygon(outline, palette.MIST)
        case Intervals():
            for low, high, y in mark.ranges():
                _whisker(pen, plot.across(low), plot.across(high), plot.down(y))
        case Reference():
            if mark.x is not None:
                _stroke(pen, [(plot.across(mark.x), y) for y in (plot.top, plot.top + plot.height)], mark.variant)
            if mark.y is not None:
                _stroke(pen, [(x, plot.down(mark.y)) for x in (plot.left, plot.left + plot.width)], mark.variant)
        case _:
            assert_never(mark)


def draw_key(pen: Pen, mark: Mark, x: float, y: float) -> None:
    match mark:
        case Points():
            _marker(pen, x + KEY_WIDTH / 2, y, mark.variant, 1.9)
        case Curve() | Reference():
            _stroke(pen, [(x, y), (x + KEY_WIDTH, y)], mark.variant)
        case Bars() | Spans():
            pen.box(x + 2, y - 2.5, KEY_WIDTH - 4, 5, palette.FILLS[mark.variant % 4], palette.NAVY)
        case Band():
            pen.box(x, y - 3, KEY_WIDTH, 6, palette.MIST)
        case Intervals():
            _whisker(pen, x, x + KEY_WIDTH, y)
        case _:
            assert_never(mark)


def _stroke(pen: Pen, points: Sequence[Point], variant: int) -> None:
    pen.line(points, palette.COLOURS[variant % 4], 0.8 if variant else 1.0, palette.DASHES[variant % 4])


def _whisker(pen: Pen, left: float, right: float, y: float) -> None:
    ends = [(left, y - 2.5), (left, y + 2.5), (left, y), (right, y), (right, y - 2.5), (right, y + 2.5)]
    pen.line(ends, palette.NAVY, 0.8)


def _marker(pen: Pen, x: float, y: float, variant: int, radius: float) -> None:
    colour, far = palette.COLOURS[variant % 4], 1.5 * radius
    match variant % 4:
        case 0:
            pen.disc(x, y, radius, colour)
        case 1:
            pen.box(x - radius, y - radius, 2 * radius, 2 * radius, palette.WHITE, colour)
        case 2:
            pen.polygon([(x - far, y), (x, y - far), (x + far, y), (x, y + far)], colour)
        case _:
            pen.polygon([(x - far, y + radius), (x, y - far), (x + far, y + radius)], palette.WHITE, colour)
