"""The summary page's tables and chart of parameters and methods."""

from collections.abc import Iterable

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.document import (
    PLACES,
    Axis,
    Bars,
    Cell,
    Chart,
    Column,
    Document,
    Intervals,
    PlaceOf,
    Points,
    link,
    muted,
    strong,
)
from uspcal.reporting.wording import interval_of, risk_name, segment_name, tests_outcome
from uspcal.results import ParameterResult, Results, Risk


def compared(results: Results) -> list[tuple[str, Risk, ParameterResult]]:
    """The parameters for which the page has more to say than the chosen figure."""
    return [
        (key, risk, parameter)
        for key, risk, parameter in results.parameters()
        if parameter.methods.keys() - {parameter.used} or (parameter.methods and len(results.segments) == 1)
    ]


def write_parameters(doc: Document, results: Results) -> None:
    def cells(parameter: ParameterResult) -> list[Cell]:
        if parameter.method is None:
            failed = parameter.chosen_by == "fallback"
            return [
                parameter.standard_sigma,
                parameter.sigma,
                strong(_("not calibrated"), "error") if failed else muted(_("no USP")),
            ]
        return [
            parameter.standard_sigma,
            strong(format_value(parameter.sigma, "pct1")),
            tests_outcome(parameter.method),
        ]

    columns = [
        Column(_("Segment")),
        Column(_("Premium,\nstandard"), "pct1"),
        Column(_("Premium,\nchosen"), "pct1"),
        Column(_("Tests")),
        Column(_("Reserve,\nstandard"), "pct1"),
        Column(_("Reserve,\nchosen"), "pct1"),
        Column(_("Tests")),
    ]
    rows = (
        [
            link(str(segment.name), anchors.of_segment(key))
            if segment.premium.methods or segment.reserve.methods
            else str(segment.name),
            *cells(segment.premium),
            *cells(segment.reserve),
        ]
        for key, segment in results.segments.items()
    )
    doc.table(_("Net standard deviations: standard and chosen"), columns, rows, compact=len(results.segments) > 8)
    covers = (segment.adverse_development_cover for segment in results.segments.values())
    if any(cover and cover.status == "recognised" for cover in covers):
        doc.note(_("The standard figures for reserve risk are after any adverse development cover."))


def write_methods(doc: Document, results: Results) -> None:
    rows: list[list[Cell]] = []
    for key, risk, parameter in compared(results):
        place = risk_name(risk)
        if len(results.segments) > 1:
            place = _("{segment}: {risk}", segment=segment_name(results, key), risk=place)
        for index, (name, method) in enumerate(parameter.methods.items()):
            title = strong(_("{method} (chosen)", method=method.title)) if name == parameter.used else str(method.title)
            outcome = tests_outcome(method) if method.status == "ok" else muted(_("not applicable"))
            where = PlaceOf(anchors.of_method(key, risk, name))
            rows.append(
                ["" if index else place, title, method.years, method.sigma, interval_of(method), outcome, where]
            )
    columns = [
        Column(_("Parameter")),
        Column(_("Method")),
        Column(_("Years"), "num0"),
        Column(_("Net deviation"), "pct1"),
        Column(_("90% interval"), align="right"),
        Column(_("Tests")),
        PLACES,
    ]
    doc.table(_("What each method gives, after credibility"), columns, rows)


def write_method_chart(
    doc: Document, results: Results, parameters: Iterable[tuple[str, Risk, ParameterResult]], fewest: int = 2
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
    if len(names) < fewest:
        return
    places = range(len(names))
    marks = (
        Bars(chosen, places, label=_("Chosen"), variant=2, horizontal=True, thickness=0.55),
        Bars(others, places, label=_("Not chosen"), variant=3, horizontal=True, thickness=0.55),
        Intervals([low for low, _high in ends], [high for _low, high in ends], places, _("90% interval")),
        Points(standards, places, label=_("Standard parameter"), variant=2),
    )
    chart = Chart(Axis(_("Net deviation"), "percent", from_zero=True), Axis(categories=names), marks)
    doc.figure(_("Net deviations against the standard parameter"), chart, shape="rows")
