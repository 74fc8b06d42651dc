"""A study's methods against the standard parameters, in one chart."""

from collections.abc import Iterable

from uspcal.language import _
from uspcal.reporting.document import Axis, Bars, Chart, Document, Intervals, Points
from uspcal.reporting.wording import segment_name
from uspcal.results import ParameterResult, Results, Risk


def write_method_chart(
    doc: Document, results: Results, parameters: Iterable[tuple[str, Risk, ParameterResult]]
) -> None:
    names: list[str] = []
    chosen, others, standards = [], [], []
    ends: list[tuple[float | None, float | None]] = []
    for key, _risk, parameter in parameters:
        for name, method in parameter.methods.items():
            if method.status == "ok":
                title = _("{segment}: {method}", segment=segment_name(results, key), method=method.title)
                names.append(title if len(results.segments) > 1 else str(method.title))
                chosen.append(method.sigma if name == parameter.used else None)
                others.append(None if name == parameter.used else method.sigma)
                standards.append(parameter.standard_sigma)
                ends.append(method.uncertainty.sigma if method.uncertainty else (None, None))
    if not names:
        return
    places = range(len(names))
    marks = (
        Bars(chosen, places, label=_("Chosen"), variant=2, horizontal=True, thickness=0.55),
        Bars(others, places, label=_("Not chosen"), variant=3, horizontal=True, thickness=0.55),
        Intervals([low for low, _high in ends], [high for _low, high in ends], places, _("90% interval")),
        Points(standards, places, label=_("Standard parameter"), variant=2),
    )
    chart = Chart(Axis(_("Net standard deviation"), "percent", from_zero=True), Axis(categories=names), marks)
    doc.figure(_("Net standard deviations against the standard parameter"), chart, shape="rows")
