"""Figures as SVG, drawn directly: matplotlib takes a tenth of a second for each, too long for a screen."""

from collections.abc import Iterator, Sequence
from textwrap import wrap
from xml.etree.ElementTree import Element

from uspcal.reporting.document import palette
from uspcal.reporting.document.charts import Chart, Figure
from uspcal.reporting.document.marks import Mark
from uspcal.reporting.html.markup import colour, element
from uspcal.reporting.layout.charts import Plot, row_height, thinned
from uspcal.reporting.layout.shapes import KEY_WIDTH, Disc, Drawn, Line, Polygon, key_of, shapes_of

# Lengths are pixels, at the width of a column of text.
_WIDTH, _PER_POINT = 760.0, 1.6
_SIZE = 11.5
_CHARACTER, _LINE = 0.58 * _SIZE, 1.25 * _SIZE  # on average
_RIGHT = 22.0  # for half of the last tick's label


def charts_and_legend(figure: Figure) -> list[Element]:
    width, height = _WIDTH / figure.columns, _PER_POINT * row_height(figure)
    rows = [figure.charts[start : start + figure.columns] for start in range(0, len(figure.charts), figure.columns)]
    drawn = [_row(row, width, height, figure.caption) for row in rows]
    keys = [element("li", _key(mark), label) for label, mark in figure.legend.items()]
    return [*drawn, element("ul", *keys, class_="legend")] if keys else drawn


def _row(charts: Sequence[Chart], width: float, height: float, caption: str) -> Element:
    titles = [_lines(chart.title, width - _RIGHT) for chart in charts]
    top = _LINE * max(map(len, titles)) + 8
    depths = ([len(_lines(name, width / 2)) for name in chart.y.categories] for chart in charts)
    height = top + max(height, *((len(each) * (max(each, default=0) + 0.5) + 4) * _LINE for each in depths))
    panels = (
        element(
            "g",
            *_label(title, 0.0, _LINE * len(title) / 2, "start", palette.INK),
            *_chart(chart, width, top, height),
            transform=f"translate({index * width:.1f})",
        )
        for index, (chart, title) in enumerate(zip(charts, titles, strict=True))
    )
    box = f"0 0 {_WIDTH:.0f} {height:.0f}"
    return element("svg", *panels, viewBox=box, role="img", aria_label=caption, font_size=_SIZE, class_="chart")


def _chart(chart: Chart, width: float, top: float, bottom: float) -> Iterator[Element]:
    x_label = _lines(chart.x.label, width - 2 * _RIGHT)
    height = bottom - top - _LINE * (1.7 + len(x_label))
    y = chart.y_scale(max(5, int(height / 30)))
    y_label = _lines(y.label, height + 2 * _LINE)
    y_ticks = [(value, _lines(text, width / 2)) for value, text in y.ticks]
    widest = max((len(text) for _value, lines in y_ticks for text in lines), default=0)
    left = _LINE * len(y_label) + _CHARACTER * widest + 16
    room = width - left - _RIGHT
    x = thinned(chart.x_scale(max(5, int(room / 60))), room, lambda text: _CHARACTER * len(text) + 6)
    plot = Plot(0, 0, room, height, x, y)

    axes = [_shape(Line([(0, 0), (0, height), (room, height)], palette.GREY, 0.6))]
    for value, lines in y_ticks:
        at = plot.down(value)
        axes += [] if chart.y.categories else [_shape(Line([(0, at), (room, at)], palette.MIST, 0.7))]
        axes += _label(lines, -6.0, at, "end")
    for value, text in x.ticks:
        at = plot.across(value)
        axes += [_shape(Line([(at, 0), (at, height)], palette.MIST, 0.7))] if chart.y.categories else []
        axes += [_shape(Line([(at, height), (at, height + 4)], palette.GREY, 0.6)), *_label([text], at, height + _LINE)]
    middle = min(room / 2, room + _RIGHT - _CHARACTER * max(map(len, x_label), default=0) / 2)
    axes += _label(x_label, middle, height + _LINE * (1.6 + len(x_label) / 2))
    axes.append(element("g", *_label(y_label, -height / 2, _LINE * len(y_label) / 2 - left), transform="rotate(-90)"))
    # An inner svg clips what it holds.
    drawn = (_shape(shape) for mark in chart.marks for shape in shapes_of(mark, plot, _PER_POINT))
    marks = element("svg", *drawn, width=room, height=height)
    yield element("g", *axes, marks, transform=f"translate({left:.1f} {top:.1f})")


def _key(mark: Mark) -> Element:
    width, height = _PER_POINT * KEY_WIDTH + 2, 12.0
    shape = _shape(key_of(mark, 1.0, height / 2, _PER_POINT))
    return element("svg", shape, width=width, height=height, aria_hidden="true")


def _shape(shape: Drawn) -> Element:
    if isinstance(shape, Disc):
        return element("circle", cx=shape.x, cy=shape.y, r=shape.radius, fill=colour(shape.fill))
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
    if isinstance(shape, Polygon):
        return element("polygon", points=points, fill=colour(shape.fill), stroke=shape.edge and colour(shape.edge))
    ink, dashes = colour(shape.colour), " ".join(f"{length:g}" for length in shape.dashes)
    return element(
        "polyline", points=points, fill="none", stroke=ink, stroke_width=shape.weight, stroke_dasharray=dashes
    )


def _label(
    lines: Sequence[str], x: float, middle: float, anchor: str = "middle", ink: palette.Colour = palette.GREY
) -> Iterator[Element]:
    for index, text in enumerate(lines):
        baseline = middle + (index - (len(lines) - 1) / 2) * _LINE + 0.35 * _SIZE
        yield element("text", text, x=x, y=baseline, text_anchor=anchor, fill=colour(ink))


def _lines(text: str, width: float) -> list[str]:
    return wrap(text, max(12, int(width / _CHARACTER)))
