"""How sure and how stable one method's figure is: its interval, its sensitivities and its back-test."""

from uspcal.language import _
from uspcal.reporting.chapters.sensitivities import write_sensitivity_charts, write_sensitivity_table
from uspcal.reporting.document import Axis, Bars, Cell, Chart, Column, Curve, Document, Points, muted
from uspcal.results import MethodResult, Variant


def write_sensitivity_summary(doc: Document, method: MethodResult) -> None:
    write_sensitivity_table(doc, method.sensitivities, method.sigma or 0.0, _("Net deviation"))


def write_stability_working(doc: Document, method: MethodResult, standard_sigma: float) -> None:
    """For an annex: every variant behind the summary."""
    write_sensitivity_charts(doc, method.sensitivities, method.sigma or 0.0, standard_sigma, _("Net deviation"))
    _by_year(doc, method)


def write_interval(doc: Document, method: MethodResult) -> None:
    if method.interval is None or method.uncertainty is None:
        return
    (low, high), uncertainty = method.interval, method.uncertainty
    figures = _(
        "The 90% interval of the estimate runs from {low:pct2} to {high:pct2}. After credibility, the USP runs from "
        "{lowest:pct2} to {highest:pct2}.",
        low=low,
        high=high,
        lowest=uncertainty.usp[0],
        highest=uncertainty.usp[1],
    )
    if method.credibility == 1:
        figures = _(
            "The 90% interval of the estimate, and so of the USP, runs from {low:pct2} to {high:pct2}.",
            low=low,
            high=high,
        )
    standard = (
        _(
            "The standard parameter, {standard:pct2}, lies inside the estimate's interval: these data do not set the "
            "undertaking apart from it.",
            standard=method.standard,
        )
        if uncertainty.standard_inside
        else _(
            "The standard parameter, {standard:pct2}, lies outside the estimate's interval.", standard=method.standard
        )
    )
    caution = [_("The interval assumes the method's model, which the data reject.")] if method.rejected else []
    doc.paragraph(" ".join([figures, standard, *caution]))
    doc.note(str(uncertainty.procedure))


def write_back_test(doc: Document, method: MethodResult) -> None:
    if (test := method.back_test) is None:
        return
    if not test.closings:
        doc.paragraph(_("There is no back-test: no earlier closing has both a calibration and the year that followed."))
        return
    counts = {"years": len(test.closings), **test.exceeded}
    setting = _(
        "Back-test: at each earlier closing, the method is calibrated on what was known then and set against "
        "{outcome}.",
        outcome=test.outcome,
    )
    if test.is_capital:
        verdict = _(
            "Years tested: {years}. Losses beyond three deviations: {estimate} for the estimate, {usp} for the USP and "
            "{standard} for the standard parameter.",
            **counts,
        )
        verdict += " " + (
            _("Three deviations stand for a loss of one year in 200, so even one such year counts against the USP.")
            if test.failed
            else _("Three deviations stand for a loss of one year in 200, so a count of 0 proves little.")
        )
        labels = _("Three times the USP"), _("Three times the standard")
    else:
        verdict = _(
            "Years tested: {years}. The year's factor was above the estimate in {estimate}, above the USP in {usp} and "
            "above the standard parameter in {standard}. One year's factor turns on its few largest claims, so these "
            "counts are weak evidence.",
            **counts,
        )
        labels = _("USP"), _("Standard")
    doc.paragraph([setting, " ", verdict, " ", muted(str(test.hindsight or ""))])
    years = [closing.year for closing in test.closings]
    usp, standard = ([closing.limits[name] for closing in test.closings] for name in ("usp", "standard"))
    limit = Curve if len(years) > 1 else Points
    marks = (
        Bars(
            years,
            [closing.outcome for closing in test.closings],
            label=_("Next year's outcome"),
            variant=2,
            thickness=0.5,
        ),
        limit(years, usp, label=labels[0]),
        limit(years, standard, label=labels[1], variant=2),
    )
    doc.figure(_("Back-test"), Chart(Axis(_("Closing"), "whole"), Axis(_("Outcome"), "percent"), marks), shape="low")


def _by_year(doc: Document, method: MethodResult) -> None:
    def variants(identifier: str) -> dict[float | None, Variant]:
        return {v.position: v for each in method.sensitivities if each.id == identifier for v in each.variants}

    if method.last_year is None or not method.sensitivities:
        return
    without = variants("year_out")
    since = {method.last_year + 1 - int(length or 0): v for length, v in variants("history_length").items()}
    closings = {closing.year: closing for closing in method.back_test.closings} if method.back_test else {}
    rows: list[list[Cell]] = []
    for year in sorted({*(int(year or 0) for year in without), *since, *closings}):
        shorter, closing = since.get(year), closings.get(year)
        rows.append(
            [
                str(year),
                without[year].estimate if year in without else "",
                *([shorter.estimate, shorter.credibility, shorter.usp] if shorter else [""] * 3),
                *([closing.estimate, closing.usp, closing.outcome] if closing else [""] * 3),
            ]
        )
    columns = [
        Column(_("Year")),
        Column(_("Without it:\nestimate"), "pct2"),
        Column(_("From it on:\nestimate"), "pct2"),
        Column(_("Credibility"), "pct0"),
        Column(_("USP"), "pct2"),
        Column(_("At its closing:\nestimate"), "pct2"),
        Column(_("USP"), "pct2"),
        Column(_("Next year's\noutcome"), "pct2"),
    ]
    caption = _("Each year left out, each length of history, and the back-test")
    if not closings:
        caption = _("Each year left out, and each length of history")
        columns, rows = columns[:-3], [row[:-3] for row in rows]
    doc.table(caption, columns, rows, compact=True)
