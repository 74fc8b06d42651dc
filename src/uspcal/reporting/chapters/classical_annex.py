"""The regressions and tests of residuals that a reader expects from the textbooks."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.reporting.document import Column, Document, Row
from uspcal.reporting.wording import amounts_unit
from uspcal.results import ClassicalTables, Regression, ResidualCheck, Results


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
            "Where they differ from the tests of a method's assumptions, those tests prevail. The intercept of a line "
            "fitted to amounts is in {unit}; the other coefficients have no unit.",
            unit=amounts_unit(results.study),
        )
    )
    for title, tables in sections:
        doc.section(title, minor=True)
        _write_tables(doc, tables)


def _write_tables(doc: Document, tables: ClassicalTables) -> None:
    doc.paragraph(str(tables.description), keep_with_next=True)
    columns = [
        Column(_("Regression")),
        Column(_("Observations"), "num0"),
        Column(_("Coefficient")),
        Column(_("Estimate"), "num4"),
        Column(_("Standard error"), "num4"),
        Column(_("t statistic"), "num2"),
        Column(_("p-value"), "p"),
    ]
    rows = [row for regression in tables.regressions for row in _rows(regression)]
    doc.table(_("Regression coefficients"), columns, rows, compact=True)
    if remarks := [remark for regression in tables.regressions for remark in _remarks(regression)]:
        doc.bullets(remarks)
    columns = [
        Column(_("Test")),
        Column(_("What it looks for")),
        Column(_("Statistic"), "num3"),
        Column(_("p-value"), "p"),
    ]
    doc.table(_("Approximate tests of the residuals"), columns, map(_check_row, tables.checks), compact=True)


def _rows(regression: Regression) -> Iterator[Row]:
    label: list[str | int] = [str(regression.title), regression.observations]
    if not regression.coefficients:
        yield [*label, _("not defined"), None, None, None, None]
    for each in regression.coefficients:
        yield [*label, str(each.name), each.estimate, each.standard_error, each.t, each.p_value]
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
