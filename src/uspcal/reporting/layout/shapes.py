"""A chart's marks, and their keys in the legend, as lines, polygons and discs.

`zoom` is the renderer's units to a point. It sizes what does not follow the data: markers, whiskers and weights.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, assert_never

from uspcal.reporting.document import palette
from uspcal.reporting.document.marks import Band, Bars, Curve, Intervals, Mark, Point, Points, Reference, Spans
from uspcal.reporting.document.palette import Colour
from uspcal.reporting.layout.charts import Plot

KEY_WIDTH = 12.0
MOST_LARGE_MARKERS = 30
_LARGE, _SMALL = 1.9, 1.3  # a marker's radius
# By variant, the corners of a marker of radius 1. The first variant is a disc.
_CORNERS = {
    1: ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    2: ((-1.5, 0), (0, -1.5), (1.5, 0), (0, 1.5)),
    3: ((-1.5, 1), (0, -1.5), (1.5, 1)),
}


class Line(NamedTuple):
    points: Sequence[Point]
    colour: Colour
    weight: float
    dashes: Sequence[float] = ()


class Polygon(NamedTuple):
    points: Sequence[Point]
    fill: Colour
    edge: Colour | None = None


class Disc(NamedTuple):
    x: float
    y: float
    radius: float
    fill: Colour


Drawn = Line | Polygon | Disc


def shapes_of(mark: Mark, plot: Plot, zoom: float = 1) -> Iterator[Drawn]:
    match mark:
        case Points():
            points = plot.at(mark.reach())
            radius = zoom * (_LARGE if len(points) <= MOST_LARGE_MARKERS else _SMALL)
            yield from (_marker(x, y, mark.variant, radius) for x, y in points)
        case Curve():
            if points := plot.at(mark.reach()):
                yield _stroke(points, mark.variant, zoom)
        case Bars() | Spans():
            yield from (_bar(plot.at(outline), mark.variant) for outline in mark.outlines())
        case Band():
            if points := plot.at(mark.reach()):
                yield Polygon(points, palette.MIST)
        case Intervals():
            for low, high, y in mark.ranges():
                yield _whisker(plot.across(low), plot.across(high), plot.down(y), zoom)
        case Reference():
            if mark.x is not None:
                yield _stroke([(plot.across(mark.x), plot.top + y) for y in (0, plot.height)], mark.variant, zoom)
            if mark.y is not None:
                yield _stroke([(plot.left + x, plot.down(mark.y)) for x in (0, plot.width)], mark.variant, zoom)
        case _:
            assert_never(mark)


def key_of(mark: Mark, left: float, middle: float, zoom: float = 1) -> Drawn:
    right = left + zoom * KEY_WIDTH

    def box(inset: float, depth: float) -> list[Point]:
        start, end, half = left + zoom * inset, right - zoom * inset, zoom * depth / 2
        return [(start, middle - half), (end, middle - half), (end, middle + half), (start, middle + half)]

    match mark:
        case Points():
            return _marker((left + right) / 2, middle, mark.variant, zoom * _LARGE)
        case Curve() | Reference():
            return _stroke([(left, middle), (right, middle)], mark.variant, zoom)
        case Bars() | Spans():
            return _bar(box(2, 5), mark.variant)
        case Band():
            return Polygon(box(0, 6), palette.MIST)
        case Intervals():
            return _whisker(left, right, middle, zoom)
        case _:
            assert_never(mark)


def _stroke(points: Sequence[Point], variant: int, zoom: float) -> Line:
    dashes = [zoom * length for length in palette.DASHES[variant % 4]]
    return Line(points, palette.COLOURS[variant % 4], zoom * (0.8 if variant else 1.0), dashes)


def _bar(corners: Sequence[Point], variant: int) -> Polygon:
    return Polygon(corners, palette.FILLS[variant % 4], palette.NAVY)


def _whisker(left: float, right: float, y: float, zoom: float) -> Line:
    top, bottom = y - zoom * 2.5, y + zoom * 2.5
    return Line(
        [(left, top), (left, bottom), (left, y), (right, y), (right, top), (right, bottom)], palette.NAVY, zoom * 0.8
    )


def _marker(x: float, y: float, variant: int, radius: float) -> Disc | Polygon:
    colour = palette.COLOURS[variant % 4]
    if variant % 4 == 0:
        return Disc(x, y, radius, colour)
    corners = [(x + radius * across, y + radius * down) for across, down in _CORNERS[variant % 4]]
    return Polygon(corners, palette.WHITE, colour) if variant % 2 else Polygon(corners, colour)
