"""Scales and legends, which every renderer shares."""

from itertools import pairwise

import pytest

from uspcal.reporting.document import Axis, Bars, Chart, Figure, Points, Reference
from uspcal.reporting.document.axes import fit_scale


@pytest.mark.parametrize(
    ("axis", "values", "label", "ticks"),
    [
        (Axis("Loss", from_zero=True), [3e3, 4.1e4], "Loss", ["0", "10,000", "20,000", "30,000", "40,000"]),
        (Axis(kind="percent"), [0.049, 0.064], "", ["5.0%", "5.5%", "6.0%"]),
        (Axis(kind="whole"), [2010, 2012], "", ["2010", "2011", "2012"]),
        (Axis(), [-1.1, 1.1], "", ["−1.0", "−0.5", "0.0", "0.5", "1.0"]),
        (Axis(log=True), [1, 1000], "", ["1", "10", "100", "1,000"]),
    ],
)
def test_ticks_are_round(axis, values, label, ticks):
    scale = fit_scale(axis, values, 5)
    assert (scale.label, [text for _value, text in scale.ticks]) == (label, ticks)
    assert all(0 <= scale.share(value) <= 1 for value in values)
    assert all(scale.share(a) < scale.share(b) for (a, _a), (b, _b) in pairwise(scale.ticks))


def test_scales_take_in_every_mark_and_categories_run_downwards():
    chart = Chart(Axis(), Axis(categories=["a", "b"]), [Bars([3, 5], [0, 1], horizontal=True), Reference(x=9)])
    x, y = chart.x_scale(5), chart.y_scale(5)
    assert 0 < x.share(0) < x.share(9) < 1
    assert 1 > y.share(0) > y.share(1) > 0


def test_the_legend_names_once_each_label_that_is_drawn():
    marks = [Points([1], [1], label="drawn"), Points([1], [None], label="absent"), Points([2], [2])]
    assert list(Figure("", [Chart(Axis(), Axis(), marks)] * 2).legend) == ["drawn"]
