"""What a chart can show. Series differ by shape, dash or lightness, so they stay apart in greyscale.

A mark with a `label` enters the legend. `variant` picks its look: 0 for the subject, 1 and up for what it is set
against. Values that are None are left out.
"""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

Values = Iterable[float | None]
Point = tuple[float, float]


@dataclass(frozen=True)
class _Series:
    x: Values
    y: Values
    _: KW_ONLY
    label: str = ""
    variant: int = 0

    def reach(self) -> list[Point]:
        """The points that the axes must take in."""
        return [(x, y) for x, y in _complete(self.x, self.y)]


class Points(_Series):
    """A marker at each point."""


class Curve(_Series):
    """A line through the points."""

    @classmethod
    def straight(cls, intercept: float, slope: float, span: Point, label: str = "", variant: int = 0) -> "Curve":
        """A straight line between two values of x."""
        return cls(span, [intercept + slope * x for x in span], label=label, variant=variant)


@dataclass(frozen=True)
class Bars(_Series):
    """Bars from zero to `y`, or to `x` if `horizontal`. `shift` and `thickness` set several series side by side."""

    horizontal: bool = False
    thickness: float = 0.7
    shift: float = 0.0

    def reach(self) -> list[Point]:
        return [corner for bar in self.outlines() for corner in bar]

    def outlines(self) -> list[list[Point]]:
        near, far = self.shift - self.thickness / 2, self.shift + self.thickness / 2
        if self.horizontal:
            return [[(0, y + near), (x, y + near), (x, y + far), (0, y + far)] for x, y in super().reach()]
        return [[(x + near, 0), (x + near, y), (x + far, y), (x + far, 0)] for x, y in super().reach()]


@dataclass(frozen=True)
class Band:
    """The area between `low` and `high`. List it first, so that it lies behind."""

    x: Values
    low: Values
    high: Values
    label: str = ""

    def reach(self) -> list[Point]:
        rows = _complete(self.x, self.low, self.high)
        return [(x, low) for x, low, _high in rows] + [(x, high) for x, _low, high in reversed(rows)]


@dataclass(frozen=True)
class Intervals:
    """Horizontal ranges from `low` to `high`, one at each `y`."""

    low: Values
    high: Values
    y: Values
    label: str = ""

    def reach(self) -> list[Point]:
        return [(x, y) for low, high, y in self.ranges() for x in (low, high)]

    def ranges(self) -> list[list[float]]:
        return _complete(self.low, self.high, self.y)


@dataclass(frozen=True)
class Spans(Intervals):
    """Horizontal bars from `low` to `high`."""

    variant: int = 0

    def outlines(self) -> list[list[Point]]:
        return [
            [(low, y - 0.33), (high, y - 0.33), (high, y + 0.33), (low, y + 0.33)] for low, high, y in self.ranges()
        ]


@dataclass(frozen=True, kw_only=True)
class Reference:
    """A line across the whole plot, at `x` or at `y`."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    variant: int = 1

    def reach(self) -> list[tuple[float | None, float | None]]:
        return [(self.x, self.y)]


Mark = Points | Curve | Bars | Band | Intervals | Spans | Reference


def _complete(*columns: Values) -> list[list[float]]:
    rows = ([float(value) for value in row if value is not None] for row in zip(*columns, strict=True))
    return [row for row in rows if len(row) == len(columns)]
