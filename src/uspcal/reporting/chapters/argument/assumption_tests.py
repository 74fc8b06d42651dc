"""The table of a method's tests."""

from collections.abc import Sequence

from uspcal.language import _
from uspcal.reporting.chapters.argument.verdicts import power_of, verdict_of
from uspcal.reporting.document import Cell, Column, Document, Text, strong
from uspcal.results import LEVEL, AssumptionTest


def write_tests(doc: Document, tests: Sequence[AssumptionTest]) -> None:
    columns = [
        Column(_("Hypothesis")),
        Column(_("Statistic"), "num3"),
        Column(_("p-value"), "p"),
        Column(_("Adjusted\np-value"), "p"),
        Column(_("Draws"), "num0"),
        Column(_("Verdict")),
        Column(_("Power"), "pct0"),
    ]
    rows: list[list[Cell]] = [
        [
            _hypothesis(test),
            test.statistic,
            test.p_value,
            test.adjusted_p_value,
            test.draws,
            verdict_of(test),
            power_of(test),
        ]
        for test in tests
    ]
    doc.table(_("Statistics of the tests, with verdicts at the {level:pct0} level", level=LEVEL), columns, rows)
    if tests:
        doc.paragraph(_("The tests are made as follows."), keep_with_next=True)
        doc.bullets(map(_description, tests))


def _hypothesis(test: AssumptionTest) -> str:
    return " ".join([*([_("{group}:", group=test.group)] if test.group else []), str(test.hypothesis)])


def _description(test: AssumptionTest) -> Text:
    sentences = [str(test.procedure)]
    if "ks_distance" in test.details and "ks_p_value" in test.details:
        sentences.append(
            _(
                "Beside it, the Kolmogorov-Smirnov distance is {distance:num3}, with a p-value of {p:p}.",
                distance=test.details["ks_distance"],
                p=test.details["ks_p_value"],
            )
        )
    if test.remark:
        sentences.append(str(test.remark))
    return [strong(_hypothesis(test)), " ", " ".join([*sentences, *_departure(test)])]


def _departure(test: AssumptionTest) -> list[str]:
    if power_of(test) is None or test.departure is None:
        return []
    if test.power_draws is None:
        return [_("The power is measured in a hypothetical case where {departure:lower}", departure=test.departure)]
    return [
        _(
            "The power is measured on {draws:num0} simulations of a hypothetical case where {departure:lower}",
            draws=test.power_draws,
            departure=test.departure,
        ),
    ]
