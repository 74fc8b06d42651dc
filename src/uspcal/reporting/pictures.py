"""The document's figures as pictures, drawn by matplotlib without pyplot, and so without a display."""

from collections.abc import Sequence
from io import BytesIO
from math import ceil
from textwrap import fill
from typing import Any, assert_never

import matplotlib.figure
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend_handler import HandlerLine2D
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import NullLocator

from uspcal.reporting.document import (
    Band,
    Bars,
    Chart,
    Curve,
    Figure,
    Intervals,
    Mark,
    Points,
    Reference,
    Spans,
    palette,
)
from uspcal.reporting.document.axes import Scale
from uspcal.reporting.layout.charts import row_height, thinned
from uspcal.reporting.layout.shapes import MOST_LARGE_MARKERS

# Lengths are points, as on the dossier's page.
_WIDTH, _INCH = 475.0, 72.0
_SIZE, _TITLE_SIZE, _CAPTION_SIZE = 6.4, 7.0, 7.6
_CHARACTER, _LINE = 0.56 * _SIZE, 1.3 * _SIZE  # on average
_DOTS_PER_INCH = 150
_FONTS = ["DejaVu Sans", "STIXGeneral"]
_MARKERS = ("o", "s", "D", "^")


class Picture(matplotlib.figure.Figure):
    """A matplotlib figure that Jupyter shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png", dpi="figure")
        return image.getvalue()


def draw(*figures: Figure, captions: bool = True) -> Picture:
    """One below the other, in the active language. Leave out the captions where a document sets its own."""
    heights = [_height(figure) + 2 * _LINE * captions for figure in figures]
    picture = Picture((_WIDTH / _INCH, sum(heights) / _INCH), _DOTS_PER_INCH, facecolor="white", layout="constrained")
    places = picture.add_gridspec(len(figures), height_ratios=heights)
    for row, figure in enumerate(figures):
        panel, columns = picture.add_subfigure(places[row]), figure.columns
        if captions:
            caption = _wrapped(figure.caption, _WIDTH * _SIZE / _CAPTION_SIZE)
            panel.suptitle(caption, x=0.005, ha="left", **_type(_CAPTION_SIZE, palette.NAVY))
        grid = panel.add_gridspec(ceil(len(figure.charts) / columns), columns)
        keys: dict[str, Artist] = {}
        for index, chart in enumerate(figure.charts):
            keys |= _draw_chart(panel.add_subplot(grid[index]), chart, _WIDTH / columns, _row_height(figure))
        if keys:
            _add_legend(panel, keys)
    return picture


def _row_height(figure: Figure) -> float:
    """It grows until the labels of categories do not touch."""
    width = _WIDTH / figure.columns / 2
    depths = [[_wrapped(name, width).count("\n") + 1 for name in chart.y.categories] for chart in figure.charts]
    return max(row_height(figure) + 2 * _LINE, *((len(each) * max(each, default=0) + 6) * _LINE for each in depths))


def _height(figure: Figure) -> float:
    labels = list(figure.legend)
    legend_rows = ceil(len(labels) / _legend_columns(labels)) if labels else 0
    return ceil(len(figure.charts) / figure.columns) * _row_height(figure) + 1.6 * _LINE * legend_rows


def _draw_chart(axes: Axes, chart: Chart, width: float, height: float) -> dict[str, Artist]:
    """Returns the legend's keys."""
    plot_width = width / 2 if chart.y.categories else width - 45
    x = thinned(chart.x_scale(max(5, int(plot_width / 36))), plot_width, lambda text: _CHARACTER * len(text) + 4)
    y = chart.y_scale(max(5, int((height - 5 * _LINE) / 18)))
    # Before the ticks, which a change of scale resets.
    axes.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear", facecolor="white")
    drawn = [(mark.label, _draw_mark(axes, mark)) for mark in chart.marks if mark.reach()]
    for order, artist in enumerate(artist for _label, artists in drawn for artist in artists):
        artist.set_zorder(2 + order)  # as listed, where matplotlib would put every line above every area

    for axis, scale, room in ((axes.xaxis, x, width), (axes.yaxis, y, height)):
        labels = [_wrapped(text, width / 2) for _value, text in scale.ticks]
        axis.set_ticks([value for value, _text in scale.ticks], labels, **_type())
        axis.set_minor_locator(NullLocator())
        axis.set_label_text(_wrapped(scale.label, room - 4 * _LINE), **_type())
    axes.set(xlim=_limits(x), ylim=_limits(y), axisbelow=True)
    axes.set_title(_wrapped(chart.title, width - 45), loc="left", **_type(_TITLE_SIZE, palette.INK))
    axes.tick_params(color=palette.GREY, width=0.4, length=2.5, pad=2, left=False)
    axes.grid(False)
    axes.grid(True, axis="x" if chart.y.categories else "y", color=palette.MIST, linewidth=0.4)
    for side, spine in axes.spines.items():
        spine.set(visible=side in ("left", "bottom"), edgecolor=palette.GREY, linewidth=0.4)
    return {label: artists[0] for label, artists in drawn if label}


def _limits(scale: Scale) -> tuple[float, float]:
    return (10**scale.low, 10**scale.high) if scale.log else (scale.low, scale.high)


def _draw_mark(axes: Axes, mark: Mark) -> Sequence[Artist]:
    style: dict[str, Any]
    match mark:
        case Points():
            points, look = mark.reach(), mark.variant % 4
            return axes.plot(
                *zip(*points, strict=True),
                linestyle="none",
                marker=_MARKERS[look],
                markersize=3.4 if len(points) <= MOST_LARGE_MARKERS else 2.2,
                markeredgewidth=0.6,
                color=palette.COLOURS[look],
                markerfacecolor="white" if look % 2 else palette.COLOURS[look],
            )
        case Curve():
            return axes.plot(*zip(*mark.reach(), strict=True), **_stroke(mark.variant))
        case Reference():
            lines = ((axes.axvline, mark.x), (axes.axhline, mark.y))
            return [line(at, **_stroke(mark.variant)) for line, at in lines if at is not None]
        case Band():
            return [axes.add_patch(Polygon(mark.reach(), facecolor=palette.MIST, linewidth=0))]
        case Bars() | Spans():
            style = {"facecolor": palette.FILLS[mark.variant % 4], "edgecolor": palette.NAVY, "linewidth": 0.6}
            return [axes.add_patch(Polygon(outline, **style)) for outline in mark.outlines()]
        case Intervals():
            style = {"color": palette.NAVY, "linewidth": 0.8, "marker": "|", "markersize": 5, "markeredgewidth": 0.8}
            return [axes.add_line(Line2D([low, high], [y, y], **style)) for low, high, y in mark.ranges()]
        case unknown:
            assert_never(unknown)


def _stroke(variant: int) -> dict[str, Any]:
    weight = 0.8 if variant else 1.0
    dashes = tuple(length / weight for length in palette.DASHES[variant % 4])  # matplotlib scales them by the weight
    return {"color": palette.COLOURS[variant % 4], "linewidth": weight, "linestyle": (0, dashes) if dashes else "-"}


def _legend_columns(labels: Sequence[str]) -> int:
    widths = [_CHARACTER * len(label) + 30 for label in labels]
    return len(labels) if sum(widths) <= _WIDTH else max(1, int(_WIDTH / max(widths)))


def _add_legend(panel: matplotlib.figure.SubFigure, keys: dict[str, Artist]) -> None:
    whiskers = [key for key in keys.values() if isinstance(key, Line2D) and key.get_marker() == "|"]
    legend = panel.legend(
        list(keys.values()),
        [_wrapped(label, _WIDTH - 30) for label in keys],
        loc="outside lower left",
        ncols=_legend_columns(list(keys)),
        handler_map=dict.fromkeys(whiskers, HandlerLine2D(marker_pad=0, numpoints=2)),
        frameon=False,
        fontsize=_SIZE,
    )
    for text in legend.get_texts():
        text.set(**_type())


def _type(size: float = _SIZE, colour: palette.Colour = palette.GREY) -> dict[str, Any]:
    """Text is plain: a dollar sign in a user's name for something opens no formula."""
    return {"fontfamily": _FONTS, "fontsize": size, "color": colour, "parse_math": False, "usetex": False}


def _wrapped(text: str, width: float) -> str:
    return fill(text, max(12, int(width / _CHARACTER)))
