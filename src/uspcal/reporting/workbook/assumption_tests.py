"""Every test of an assumption, as uspcal found it."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.reporting.wording import risk_name, verdict_name
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.sheet import COUNT, SheetColumn
from uspcal.results import LEVEL, AssumptionTest, Results

_WIDTHS = (34, 44, 12, 10, 10, 10, 13, 10, 60, 44)


def write_tests(book: FormulaWorkbook, results: Results) -> None:
    if not (found := list(_tests(results))):
        return
    sheet = book.sheet(_("Tests"), _("Tests of the methods' assumptions"), order.TESTS, _WIDTHS)
    sheet.line(
        _(
            "These are uspcal's figures, and are not recalculated: most p-values come from simulation. Verdicts rest "
            "on the p-values adjusted by Holm's rule within each method, at {level:pct0}.",
            level=LEVEL,
        )
    )
    sheet.frozen_rows = sheet.row + 1
    tests = [test for _method, test in found]
    procedures = ["\n".join(str(text) for text in (test.procedure, test.remark) if text) for test in tests]
    sheet.table(
        [
            SheetColumn("method", _("Method"), ["\n".join(filter(None, (name, test.group))) for name, test in found]),
            SheetColumn("hypothesis", _("Hypothesis"), [str(test.hypothesis) for test in tests]),
            SheetColumn("statistic", _("Statistic"), [test.statistic for test in tests], "#,##0.000", "ours"),
            SheetColumn("p", _("p-value"), [test.p_value for test in tests], "0.0000", "ours"),
            SheetColumn(
                "adjusted", _("Adjusted\np-value"), [test.adjusted_p_value for test in tests], "0.0000", "ours"
            ),
            SheetColumn("draws", _("Draws"), [test.draws for test in tests], COUNT, "ours"),
            SheetColumn("verdict", _("Verdict"), [verdict_name(test.verdict) for test in tests]),
            SheetColumn("power", _("Power"), [test.power for test in tests], "0.0%", "ours"),
            SheetColumn("procedure", _("Test"), procedures),
            SheetColumn(
                "departure",
                _("Power if this were true"),
                [str(test.departure) if test.departure else None for test in tests],
            ),
        ]
    )


def _tests(results: Results) -> Iterator[tuple[str, AssumptionTest]]:
    for key, risk, parameter in results.parameters():
        for method in parameter.methods.values():
            name = f"{results.segments[key].name}\n{risk_name(risk)}\n{method.title}"
            yield from ((name, test) for test in method.tests)
    for revision in results.revision.values():
        yield from ((str(revision.title), test) for test in revision.tests)
