"""The regressions and tests of residuals that a reader expects from the textbooks."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.reporting.document import Column, Document, Row
from uspcal.reporting.wording import amounts_unit
from uspcal.results import ClassicalTables, Coefficient, Regression, ResidualCheck, Results


def write_classical_annex(doc: Document, results: Results) -> None:
    sections = [
        (_("{segment}: {method}", segment=segment.name, method=method.title), method.classical)
        for segment in results.segments.values()
        for parameter in segment.parameters.values()
        for method in parameter.methods.values()
        if method.classical
    ]
    if not sections:
        return
    doc.annex(_("Annex: classical regressions and tests"))
    doc.paragraph(
        _(
            "These tables are given for information and decide no verdict. Their p-values are approximate on samples "
            "of this size, because they rest on normal or large-sample theory and take the fitted variances as known. "
            "Where they differ from the tests of a method's assumptions, those tests prevail."
        )
    )
    for title, tables in sections:
        doc.section(title, minor=True)
        _write_tables(doc, tables, amounts_unit(results.study))


def _write_tables(doc: Document, tables: ClassicalTables, unit: str) -> None:
    doc.paragraph(str(tables.description), keep_with_next=True)
    rows = [row for regression in tables.regressions for row in _rows(regression)]
    columns = [Column(_("Regression")), Column(_("Observations"), "num0"), Column(_("Coefficient"))]
    doc.table(_("Regression coefficients"), [*columns, *_figure_columns("num4")], rows, compact=True)
    intercepts: list[Row] = [
        [str(regression.title), *_figures(each)]
        for regression in tables.regressions
        for each in regression.coefficients
        if each.is_amount
    ]
    if intercepts:
        caption = _("Intercepts of these regressions, in {unit}", unit=unit)
        doc.table(caption, [columns[0], *_figure_columns("amount")], intercepts, compact=True)
    if remarks := [remark for regression in tables.regressions for remark in _remarks(regression)]:
        doc.bullets(remarks)
    columns = [
        Column(_("Test")),
        Column(_("What it looks for")),
        Column(_("Statistic"), "num3"),
        Column(_("p-value"), "p"),
    ]
    doc.table(_("Approximate tests of the residuals"), columns, map(_check_row, tables.checks), compact=True)


def _figure_columns(spec: str) -> list[Column]:
    return [
        Column(_("Estimate"), spec),
        Column(_("Standard error"), spec),
        Column(_("t statistic"), "num2"),
        Column(_("p-value"), "p"),
    ]


def _figures(coefficient: Coefficient) -> list[float | None]:
    return [coefficient.estimate, coefficient.standard_error, coefficient.t, coefficient.p_value]


def _rows(regression: Regression) -> Iterator[Row]:
    label: list[str | int] = [str(regression.title), regression.observations]
    if not regression.coefficients:
        yield [*label, _("not defined"), None, None, None, None]
    for each in regression.coefficients:
        if not each.is_amount:
            yield [*label, str(each.name), *_figures(each)]
            label = ["", ""]


def _remarks(regression: Regression) -> Iterator[str]:
    if regression.reason:
        yield _(
            "{title}: the tests are not defined, because {reason}.", title=regression.title, reason=regression.reason
        )
    if test := regression.equivalence:
        values = {"title": regression.title, "margin": test.margin, "share": test.share, "p": test.p_value}
        if test.shown:
            yield _(
                "{title}: an equivalence test shows the intercept to be within {margin:amount} of zero, a margin of "
                "{share:pct0} of the mean outcome (p-value {p:p}).",
                **values,
            )
        else:
            yield _(
                "{title}: an equivalence test cannot show the intercept to be within {margin:amount} of zero, a margin "
                "of {share:pct0} of the mean outcome (p-value {p:p}).",
                **values,
            )


def _check_row(check: ResidualCheck) -> Row:
    text = _("Not defined, because {reason}", reason=check.reason) if check.reason else str(check.looks_for)
    return [str(check.name), text, check.statistic, check.p_value]
