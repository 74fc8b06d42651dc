"""A chart's marks in SVG, and their keys in the legend."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import assert_never
from xml.etree.ElementTree import Element

from uspcal.reporting.document import palette
from uspcal.reporting.document.axes import Scale
from uspcal.reporting.document.marks import Band, Bars, Curve, Intervals, Mark, Point, Points, Reference, Spans
from uspcal.reporting.html.markup import colour, element

_KEY_WIDTH, _KEY_HEIGHT = 22.0, 12.0
# By variant, the corners of a marker of radius 1. The first variant is a disc.
_CORNERS = {
    1: ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    2: ((-1.5, 0), (0, -1.5), (1.5, 0), (0, 1.5)),
    3: ((-1.5, 1), (0, -1.5), (1.5, 1)),
}


@dataclass(frozen=True)
class Area:
    """Where the marks go, in pixels from its own top left corner."""

    width: float
    height: float
    x: Scale
    y: Scale

    def across(self, value: float) -> float:
        return self.width * self.x.share(value)

    def down(self, value: float) -> float:
        return self.height * (1 - self.y.share(value))

    def at(self, points: Iterable[Point]) -> list[Point]:
        return [(self.across(x), self.down(y)) for x, y in points]


def shapes(mark: Mark, area: Area) -> Iterator[Element]:
    match mark:
        case Points():
            points = area.at(mark.reach())
            yield from (_marker(point, mark.variant, 3.0 if len(points) <= 30 else 2.0) for point in points)
        case Curve():
            yield _stroke(area.at(mark.reach()), mark.variant)
        case Bars() | Spans():
            yield from (_bar(area.at(outline), mark.variant) for outline in mark.outlines())
        case Band():
            yield _band(area.at(mark.reach()))
        case Intervals():
            yield from (_whisker(area.across(low), area.across(high), area.down(y)) for low, high, y in mark.ranges())
        case Reference():
            if mark.x is not None:
                yield _stroke([(area.across(mark.x), y) for y in (0, area.height)], mark.variant)
            if mark.y is not None:
                yield _stroke([(x, area.down(mark.y)) for x in (0, area.width)], mark.variant)
        case _:
            assert_never(mark)


def key(mark: Mark) -> Element:
    middle, right = _KEY_HEIGHT / 2, _KEY_WIDTH - 1
    box = [(1, middle - 4), (right, middle - 4), (right, middle + 4), (1, middle + 4)]
    match mark:
        case Points():
            shape = _marker((_KEY_WIDTH / 2, middle), mark.variant, 3.0)
        case Curve() | Reference():
            shape = _stroke([(0, middle), (_KEY_WIDTH, middle)], mark.variant)
        case Bars() | Spans():
            shape = _bar(box, mark.variant)
        case Band():
            shape = _band(box)
        case Intervals():
            shape = _whisker(1, right, middle)
        case _:
            assert_never(mark)
    return element("svg", shape, width=_KEY_WIDTH, height=_KEY_HEIGHT, aria_hidden="true")


def line(points: Iterable[Point], ink: palette.Colour, weight: float, dashes: Iterable[float] = ()) -> Element:
    pattern = " ".join(f"{1.5 * length:g}" for length in dashes)
    return element(
        "polyline",
        points=_listed(points),
        fill="none",
        stroke=colour(ink),
        stroke_width=weight,
        stroke_dasharray=pattern,
    )


def _stroke(points: Iterable[Point], variant: int) -> Element:
    return line(points, palette.COLOURS[variant % 4], 1.2 if variant else 1.5, palette.DASHES[variant % 4])


def _whisker(left: float, right: float, y: float) -> Element:
    return line(
        [(left, y - 4), (left, y + 4), (left, y), (right, y), (right, y - 4), (right, y + 4)], palette.NAVY, 1.2
    )


def _bar(corners: Iterable[Point], variant: int) -> Element:
    fill, edge = colour(palette.FILLS[variant % 4]), colour(palette.NAVY)
    return element("polygon", points=_listed(corners), fill=fill, stroke=edge, stroke_width=0.8)


def _band(corners: Iterable[Point]) -> Element:
    return element("polygon", points=_listed(corners), fill=colour(palette.MIST))


def _marker(centre: Point, variant: int, radius: float) -> Element:
    (x, y), ink = centre, colour(palette.COLOURS[variant % 4])
    if variant % 4 == 0:
        return element("circle", cx=x, cy=y, r=radius, fill=ink)
    corners = ((x + radius * across, y + radius * down) for across, down in _CORNERS[variant % 4])
    return element("polygon", points=_listed(corners), fill=colour(palette.WHITE) if variant % 2 else ink, stroke=ink)


def _listed(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
