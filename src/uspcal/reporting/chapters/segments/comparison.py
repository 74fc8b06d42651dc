"""The evidence for one parameter's methods, side by side (Article 220(2))."""

from collections.abc import Callable

from uspcal.language import _, format_value
from uspcal.reporting.document import Cell, Column, Document, strong
from uspcal.results import Assessment, MethodResult, ParameterResult


def write_comparison(doc: Document, parameter: ParameterResult) -> None:
    if (comparison := parameter.comparison) is None or len(comparison.methods) < 2:
        return
    pairs = [(parameter.methods[name], assessment) for name, assessment in comparison.methods.items()]
    highest = parameter.methods[comparison.most_conservative]

    def row(criterion: str, measure: str, cell: Callable[[MethodResult, Assessment], Cell]) -> list[Cell]:
        return [strong(criterion), measure, *(cell(method, assessment) for method, assessment in pairs)]

    def prudence(method: MethodResult, assessment: Assessment) -> Cell:
        if method is highest:
            return _("{sigma:pct2}, the highest", sigma=assessment.sigma)
        return format_value(assessment.sigma, "pct2")

    rows = [
        row(_("Assumptions"), _("Overall test, p-value"), lambda method, _a: _overall(method)),
        row("", _("Rejected before adjustment"), lambda m, _a: _out_of(sum(t.rejects_alone for t in m.tests), m)),
        row("", _("Rejected after adjustment"), lambda method, _a: _out_of(len(method.rejected), method)),
        row(_("Data"), _("Data required"), lambda _m, each: str(each.data_needed)),
        row(
            "",
            _("Years and credibility"),
            lambda _m, each: _("{years}, for {credibility:pct0}", years=each.years, credibility=each.credibility),
        ),
        row(_("Stability"), _("Width of the 90% interval"), lambda _m, each: _points(each.interval_width)),
        row("", _("Largest effect of one year"), lambda _m, each: _points(each.largest_year_effect)),
        row("", _("Range over lengths of history"), lambda _m, each: _points(each.history_range)),
        row(_("Prudence"), _("Net standard deviation"), prudence),
        row("", _("Years with a loss above three times the USP"), lambda _m, each: _exceeded(each)),
    ]
    columns = [Column(_("Criterion")), Column(""), *(Column(str(method.title)) for method, _a in pairs)]
    doc.table(_("The evidence on each method"), columns, rows, frozen=2, compact=True)
    doc.note(_("Stability is in percentage points of net standard deviation."))
    doc.paragraph(str(comparison.conclusion))


def _overall(method: MethodResult) -> Cell:
    return None if method.overall_p_value is None else format_value(method.overall_p_value, "p")


def _out_of(count: int, method: MethodResult) -> Cell:
    tested = sum(test.p_value is not None for test in method.tests)
    return _("{count} of {tested}", count=count, tested=tested) if tested else _("not testable")


def _points(width: float | None) -> Cell:
    return None if width is None else format_value(width, "pct2")


def _exceeded(assessment: Assessment) -> Cell:
    if not assessment.back_tested:
        return None
    return _("{count} of {years}", count=assessment.back_test_exceeded, years=assessment.back_tested)
