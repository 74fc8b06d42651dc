"""Figures as strips: a caption, rows of charts and a legend."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise

from uspcal.reporting.document import palette
from uspcal.reporting.document.charts import Chart, Figure
from uspcal.reporting.document.marks import Mark
from uspcal.reporting.layout import shapes
from uspcal.reporting.layout.charts import Plot, row_height, thinned
from uspcal.reporting.layout.shapes import KEY_WIDTH
from uspcal.reporting.pdf.blocks import draw_lines
from uspcal.reporting.pdf.flow import Strip, as_block, as_whole
from uspcal.reporting.pdf.pen import Pen
from uspcal.reporting.pdf.tables import caption_lines, continuation
from uspcal.reporting.pdf.text import Line, shorten, wrap
from uspcal.reporting.pdf.theme import CHART, HEIGHT, LEFT, WIDTH

_GAP = 14.0
_CATEGORY = CHART._replace(spacing=1.1)
_CATEGORY_SHARE = 0.5  # of a chart's width, for the labels of its categories
_TITLE = CHART.sized(7.4).coloured(palette.INK)


def figure(block: Figure) -> list[Strip]:
    charts, columns = block.charts, block.columns
    width = (WIDTH - _GAP * (columns - 1)) / columns
    height = min(row_height(block), 0.8 * HEIGHT)
    rows = [_row(charts[i : i + columns], width, height) for i in range(0, len(charts), columns)]
    legend = _legend(block.legend)
    for strip in [rows[-1], *legend][:-1]:
        strip.keep_with_next = True
    for strip in rows + legend:
        strip.heading = continuation(block.number)
    strips = as_block([*caption_lines(block.number, block.caption), *rows, *legend], 11, together=1)
    for strip in strips:
        strip.floats = True
    return as_whole(strips)


def _row(charts: Sequence[Chart], width: float, height: float) -> Strip:
    titles = [wrap(chart.title, _TITLE, width) if chart.title else [] for chart in charts]
    above = max(map(len, titles)) * _TITLE.leading + 3
    needed = max(_categories_height(chart, width) for chart in charts) + above + 4
    height = min(max(height, needed), 0.9 * HEIGHT)

    def draw(pen: Pen, top: float) -> None:
        for index, (chart, title) in enumerate(zip(charts, titles, strict=True)):
            left = LEFT + index * (width + _GAP)
            draw_lines(pen, title, left, top)
            _draw_chart(pen, chart, left, top + above, width, height - above - 4)

    return Strip(height, draw)


def _category_lines(text: str, width: float) -> list[Line]:
    return wrap(text, _CATEGORY, _CATEGORY_SHARE * width)


def _categories_height(chart: Chart, width: float) -> float:
    """Long labels wrap, and the chart grows until neighbours do not touch."""
    depths = [len(_category_lines(text, width)) for text in chart.y.categories]
    if not depths:
        return 0.0
    pitch = max((upper + lower) / 2 for upper, lower in pairwise([depths[0], *depths, depths[-1]]))
    return (len(depths) + 0.2) * (pitch * _CATEGORY.leading + 1.5) + 2.3 * CHART.leading


def _draw_chart(pen: Pen, chart: Chart, left: float, top: float, width: float, height: float) -> None:
    label = chart.x.label
    x_label_depth = len(wrap(label, CHART, width)) if label else 0
    plot_height = height - CHART.leading * (1.3 + x_label_depth)
    y = chart.y_scale(max(5, int(plot_height / 18)))
    y_label = wrap(y.label, CHART, height) if y.label else []
    y_ticks = [(value, _category_lines(text, width)) for value, text in y.ticks]
    widest = max((line.width for _value, lines in y_ticks for line in lines), default=0)
    margin = widest + 5 + CHART.leading * len(y_label) + 2
    plot_width = width - margin - 4
    x = chart.x_scale(max(5, int(plot_width / 36)))
    plot = Plot(
        left + margin, top, plot_width, plot_height, thinned(x, plot_width, lambda text: CHART.width(text) + 3), y
    )
    for index, line in enumerate(y_label):
        middle = top + max(plot_height, line.width) / 2
        pen.upright_text(left + CHART.size + index * CHART.leading, middle, line.plain, CHART)
    _draw_axes(pen, plot, upright_grid=bool(chart.y.categories))
    for value, lines in y_ticks:
        for index, line in enumerate(lines):
            line.draw(pen, left, plot.down(value) + (index - len(lines) / 2) * _CATEGORY.leading, margin - 4, "right")
    for index, line in enumerate(reversed(wrap(x.label, CHART, width))):
        centre = min(plot.left + plot_width / 2, left + width - line.width / 2)
        pen.text(centre, top + height - 1 - index * CHART.leading, line.plain, CHART, "centre")
    with pen.clipped(plot.left, top, plot_width, plot_height):
        for mark in chart.marks:
            for shape in shapes.shapes_of(mark, plot):
                _draw(pen, shape)


def _draw(pen: Pen, shape: shapes.Drawn) -> None:
    if isinstance(shape, shapes.Line):
        pen.line(*shape)
    elif isinstance(shape, shapes.Polygon):
        pen.polygon(*shape)
    else:
        pen.disc(*shape)


def _draw_axes(pen: Pen, plot: Plot, upright_grid: bool) -> None:
    bottom = plot.top + plot.height
    for value, _text in () if upright_grid else plot.y.ticks:
        pen.rule(plot.left, plot.down(value), plot.width, palette.MIST, 0.4)
    for value, text in plot.x.ticks:
        x = plot.across(value)
        if upright_grid:
            pen.line([(x, plot.top), (x, bottom)], palette.MIST, 0.4)
        pen.line([(x, bottom), (x, bottom + 2.5)], palette.GREY, 0.4)
        centre = min(x, plot.left + plot.width + 4 - CHART.width(text) / 2)
        pen.text(centre, bottom + 3 + CHART.size, text, CHART, "centre")
    pen.line([(plot.left, plot.top), (plot.left, bottom), (plot.left + plot.width, bottom)], palette.GREY, 0.4)


def _legend(marks: Mapping[str, Mark]) -> list[Strip]:
    rows: list[list[tuple[float, str, Mark]]] = []
    x = WIDTH
    for label, mark in marks.items():
        label = shorten(label, CHART, WIDTH - 2 * KEY_WIDTH)
        width = KEY_WIDTH + 4 + CHART.width(label)
        if x + width > WIDTH:
            rows.append([])
            x = 0.0
        rows[-1].append((LEFT + x, label, mark))
        x += width + _GAP

    def draw(row: list[tuple[float, str, Mark]], pen: Pen, top: float) -> None:
        for left, label, mark in row:
            _draw(pen, shapes.key_of(mark, left, top + 6))
            pen.text(left + KEY_WIDTH + 4, top + 6 + 0.35 * CHART.size, label, CHART)

    return [Strip(11, partial(draw, row)) for row in rows]
