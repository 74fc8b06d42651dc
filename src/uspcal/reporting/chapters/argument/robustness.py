"""The robustness of one method's figure: its interval, its sensitivities and its back-test."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.reporting.chapters.argument.sensitivities import write_sensitivity_charts, write_sensitivity_table
from uspcal.reporting.document import Axis, Bars, Chart, Column, Curve, Document
from uspcal.reporting.document.charts import FEWEST_CHARTED
from uspcal.results import MerzWuthrichEstimate, MethodResult, is_rejected_overall
from uspcal.results.evidence import BackTest
from uspcal.results.revision import RevisionResult


def write_sensitivity_summary(doc: Document, method: MethodResult) -> None:
    write_sensitivity_table(doc, method.sensitivities, method.sigma or 0.0, _("Net standard deviation"))
    shown, notes = {each.id for each in method.sensitivities if each.lowest}, []
    if shown and method.sigma != method.estimate:
        notes.append(
            _(
                "The table gives the figure that enters the SCR, whereas the text quotes the method's own estimate, "
                "which is {estimate:pct2}.",
                estimate=method.estimate,
            )
        )
    if "paid_against_incurred" in shown and isinstance(method.details, MerzWuthrichEstimate):
        notes.append(
            _("Annex XVII D allows only payments, so the figure on incurred amounts does not enter the conclusion.")
        )
    if notes:
        doc.note(" ".join(notes))


def write_stability_working(doc: Document, method: MethodResult, standard_sigma: float) -> None:
    """For an annex: every variant behind the summary."""
    write_sensitivity_charts(
        doc, method.sensitivities, method.sigma or 0.0, standard_sigma, _("Net standard deviation")
    )
    _by_year(doc, method)
    if method.back_test and len(method.back_test.closings) >= FEWEST_CHARTED:
        _back_test_chart(doc, method.back_test)


def is_model_rejected(method: MethodResult | RevisionResult) -> bool:
    return bool(method.rejected) or is_rejected_overall(method.overall_p_value)


def write_interval(doc: Document, method: MethodResult | RevisionResult) -> None:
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
    caution = (
        [_("The interval assumes the method's model, which the data reject.")] if is_model_rejected(method) else []
    )
    doc.paragraph(" ".join([figures, str(uncertainty.procedure), *caution]))


def write_back_test(doc: Document, method: MethodResult) -> None:
    if (test := method.back_test) is None:
        return
    if not test.closings:
        doc.paragraph(
            _(
                "No back-test is possible, because no earlier valuation date has both a calibration and the year that "
                "followed."
            )
        )
        return
    setting = _(
        "The back-test calibrates the method at each earlier valuation date and compares the result with {outcome}.",
        outcome=test.outcome,
    )
    verdict = _losses_beyond(test) if test.is_capital else _factors_beyond(test)
    doc.paragraph([setting, " ", " ".join(verdict), " ", str(test.hindsight or "")])


def _losses_beyond(test: BackTest) -> Iterator[str]:
    years = len(test.closings)
    passed, held = _counts(
        test,
        usp=_("three times the USP"),
        estimate=_("three times the estimate"),
        standard=_("three times the standard parameter"),
    )
    if passed:
        yield _("Over {years:# year|# years} tested, the loss exceeded {limits}.", years=years, limits=passed)
        if held:
            yield _("The loss never exceeded {limits}.", limits=held)
    else:
        yield _(
            "Over {years:# year|# years} tested, the loss never exceeded three times the USP, the estimate or the "
            "standard parameter.",
            years=years,
        )
    if test.failed:
        yield _(
            "A loss beyond three times the USP is expected once in 200 years, so even one occurrence counts against "
            "the USP."
        )
    else:
        yield _("A loss beyond three times the USP is expected once in 200 years, so its absence proves little.")


def _factors_beyond(test: BackTest) -> Iterator[str]:
    years = len(test.closings)
    passed, held = _counts(test, usp=_("the USP"), estimate=_("the estimate"), standard=_("the standard parameter"))
    if passed:
        yield _("Over {years:# year|# years} tested, the year's factor exceeded {limits}.", years=years, limits=passed)
        if held:
            yield _("It never exceeded {limits}.", limits=held)
    else:
        yield _(
            "Over {years:# year|# years} tested, the year's factor never exceeded the USP, the estimate or the "
            "standard parameter.",
            years=years,
        )
    yield _("One year's factor turns on its few largest claims, so these counts are weak evidence.")


def _counts(test: BackTest, **limits: str) -> tuple[list[str], str]:
    """The limits that were passed, each with how often, and those that never were."""
    passed = [
        _("{limit} in {count:one year|# years}", limit=words, count=test.exceeded[name])
        for name, words in limits.items()
        if test.exceeded[name]
    ]
    held = [words for name, words in limits.items() if not test.exceeded[name]]
    return passed, _("{limit} or {other}", limit=held[0], other=held[1]) if len(held) == 2 else "".join(held[:1])


def _back_test_chart(doc: Document, test: BackTest) -> None:
    labels = (_("Three times the USP"), _("Three times the standard")) if test.is_capital else (_("USP"), _("Standard"))
    years = [closing.year for closing in test.closings]
    usp, standard = ([closing.limits[name] for closing in test.closings] for name in ("usp", "standard"))
    marks = (
        Bars(
            years,
            [closing.outcome for closing in test.closings],
            label=_("Next year's outcome"),
            variant=2,
            thickness=0.5,
        ),
        Curve(years, usp, label=labels[0]),
        Curve(years, standard, label=labels[1], variant=2),
    )
    doc.figure(
        _("Back-test"), Chart(Axis(_("Valuation year"), "whole"), Axis(_("Outcome"), "percent"), marks), shape="low"
    )


def _by_year(doc: Document, method: MethodResult) -> None:
    """A table for each analysis that runs over the years."""
    lengths = [v for each in method.sensitivities if each.id == "history_length" for v in each.variants]
    figures = [Column(_("Estimate"), "pct2"), Column(_("USP"), "pct2")]
    without = [v for each in method.sensitivities if each.id == "year_out" for v in each.variants]
    if without:
        doc.table(
            _("The calibration without each year in turn"),
            [Column(_("Year left out")), *figures],
            ([str(int(v.position or 0)), v.estimate, v.usp] for v in without),
            compact=True,
        )
    if lengths:
        doc.table(
            _("The calibration on each length of history"),
            [Column(_("Years")), Column(_("Credibility"), "pct0"), *figures],
            ([str(v.label), v.credibility, v.estimate, v.usp] for v in lengths),
            compact=True,
        )
    if method.back_test and method.back_test.closings:
        doc.table(
            _("The back-test at each valuation date"),
            [Column(_("Valuation year")), *figures, Column(_("Next year's outcome"), "pct2")],
            ([str(each.year), each.estimate, each.usp, each.outcome] for each in method.back_test.closings),
            compact=True,
        )
