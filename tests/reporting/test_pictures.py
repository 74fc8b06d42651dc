"""The matplotlib renderer of the document's figures."""

from io import BytesIO
from typing import get_args

import matplotlib
import pytest

from uspcal.reporting.document import Axis, Band, Bars, Chart, Curve, Figure, Intervals, Mark, Points, Reference, Spans
from uspcal.reporting.pictures import draw

MARKS = {
    Points: (Points([1, 2, 3], [4, None, 6], label="key"), {(1, 4), (3, 6)}),
    Curve: (Curve([1, 2], [4, 5], label="key", variant=3), {(1, 4), (2, 5)}),
    Bars: (Bars([2], [5], label="key", thickness=1), {(1.5, 0), (1.5, 5), (2.5, 5), (2.5, 0)}),
    Band: (Band([1, 2], [3, 4], [5, 6], "key"), {(1, 3), (2, 4), (2, 6), (1, 5)}),
    Intervals: (Intervals([1], [3], [2], "key"), {(1, 2), (3, 2)}),
    Spans: (Spans([1], [3], [0], "key"), {(1, -0.33), (3, -0.33), (3, 0.33), (1, 0.33)}),
    Reference: (Reference(y=7, label="key"), {(0, 7), (1, 7)}),  # across the axes, from 0 to 1
}


@pytest.mark.parametrize("kind", get_args(Mark))
def test_each_mark_is_drawn_at_its_values_and_enters_the_legend(kind):
    mark, corners = MARKS[kind]
    picture = draw(Figure("Caption", [Chart(Axis(), Axis(), [mark])]))
    (axes,) = picture.axes
    outlines = [*(line.get_xydata() for line in axes.lines), *(patch.get_xy() for patch in axes.patches)]
    assert {tuple(point) for outline in outlines for point in outline} == corners
    assert [text.get_text() for text in picture.subfigs[0].legends[0].get_texts()] == ["key"]


def test_the_axes_are_those_of_the_document():
    chart = Chart(Axis("Amount", log=True), Axis(categories=["first", "second"]), [Points([10, 1000], [0, 1])])
    (axes,) = draw(Figure("Caption", [chart])).axes
    assert (axes.get_xscale(), axes.yaxis_inverted()) == ("log", True)
    assert axes.get_xlim()[0] < 10 and 1000 < axes.get_xlim()[1] < 2000
    assert "1,000" in [label.get_text() for label in axes.get_xticklabels()]


@pytest.mark.parametrize("form", ["png", "svg"])
def test_text_is_never_a_formula_and_no_setting_changes(form):
    text, settings, file = r"_From $\oops to $", repr(matplotlib.rcParams), BytesIO()
    chart = Chart(Axis(text), Axis(categories=[text]), [Points([1], [0], label=text)], text)
    picture = draw(Figure(text, [chart]))
    picture.savefig(file, format=form)
    assert file.tell() > 1000 and picture.subfigs[0].legends[0].get_texts()[0].get_text() == text
    assert repr(matplotlib.rcParams) == settings
