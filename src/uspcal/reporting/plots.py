"""Which charts a result's `plot()` shows."""

from collections.abc import Iterator
from dataclasses import replace

from uspcal.findings import InputError, did_you_mean
from uspcal.language import _, active_language, languages, speaking
from uspcal.reporting.chapters.cross_checks.charts import distribution_chart, write_side_by_side
from uspcal.reporting.document import Axis, Bars, Chart, Document, Figure, Intervals, Mark, Points
from uspcal.reporting.methods import pages_of
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.methods.revision import write_diagnostics
from uspcal.reporting.pictures import Picture, draw
from uspcal.reporting.wording import segment_name
from uspcal.results import MethodResult, Results
from uspcal.results.cross_checks import CrossCheck
from uspcal.results.revision import RevisionDiagnostics, RevisionEstimate, RevisionResult


def plot(result: object, language: str | None = None) -> Picture:
    if language is None:
        language = result.study.language if isinstance(result, Results) else active_language()
    if language not in languages():
        raise InputError.at("language", f"{language!r} is not a language.", did_you_mean(language, languages()))
    doc = Document()
    with speaking(language):
        _write(doc, result)
        if figures := [block for block in doc.blocks if isinstance(block, Figure)]:
            return draw(*figures)
    reason = getattr(result, "reason", None)
    cause = f"The method is not applicable, because {reason}." if reason else "No method gave anything to draw."
    raise InputError.at("plot", cause, "Plot a result that has figures.")


def _write(doc: Document, result: object) -> None:
    match result:
        case Results():
            _write_study(doc, result)
        case MethodResult(status="ok"):
            pages = pages_of(result)
            if pages.show_data:
                pages.show_data(doc, result)
            pages.examine(doc, result)
        case RevisionResult(status="ok"):
            fit, evidence = expect(RevisionEstimate, result.details), expect(RevisionDiagnostics, result.diagnostics)
            write_diagnostics(doc, fit, evidence)
        case CrossCheck(status="ok"):
            doc.figure(str(result.title), *_cross_check_charts(result), shape="tall")


def _write_study(doc: Document, results: Results) -> None:
    """Its deviations; or, if it calibrates none, whatever else it has."""
    _write_methods(doc, results)
    if doc.blocks:
        return
    for revision in results.revision.values():
        _write(doc, revision)
    for segment in results.segments.values():
        if (summary := segment.cross_check_summary) and summary.rows:
            write_side_by_side(doc, segment, summary)


def _write_methods(doc: Document, results: Results) -> None:
    """Every applicable method against its standard parameter."""
    names: list[str] = []
    chosen, others, standards = [], [], []
    ends: list[tuple[float | None, float | None]] = []
    for key, _risk, parameter in results.parameters():
        for name, method in parameter.methods.items():
            if method.status == "ok":
                title = _("{segment}: {method}", segment=segment_name(key), method=method.title)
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


def _cross_check_charts(result: CrossCheck) -> Iterator[Chart]:
    reserves = [ultimate - result.latest[year] for year, ultimate in result.ultimates.items()]
    if reserves:
        places = range(len(reserves))
        marks: list[Mark] = [Bars(reserves, places, variant=2, horizontal=True)]
        if errors := list(result.standard_errors.values()):
            pairs = list(zip(reserves, errors, strict=True))
            low, high = ([reserve + side * error for reserve, error in pairs] for side in (-1, 1))
            marks.append(Intervals(low, high, places, _("One standard error on each side")))
        years = Axis(_("Accident year"), categories=[str(year) for year in result.ultimates])
        yield Chart(Axis(_("Reserve"), from_zero=True), years, marks)
    if result.distribution or result.one_year_distribution:
        yield replace(distribution_chart(result), title="")
