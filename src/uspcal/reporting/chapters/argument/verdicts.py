"""The verdicts of a method's tests, in brief. The annex gives each test in full."""

from uspcal.language import _
from uspcal.reporting.document import PLACE, Cell, Column, Document, Pointer, Text, strong
from uspcal.results import LEAST_POWER, LEVEL, AssumptionTest, MethodResult, is_rejected_overall
from uspcal.results.revision import RevisionResult

_SLIGHT_POWER = 0.01


def write_verdicts(doc: Document, method: MethodResult | RevisionResult, details: str, symbols: str = "") -> None:
    """`details` is the anchor of the full table, and `symbols` explains those in the hypotheses."""
    doc.paragraph(tests_in_words(method))
    columns = [
        Column(_("Hypothesis")),
        Column(_("p-value"), "p"),
        Column(_("Adjusted"), "p"),
        Column(_("Verdict")),
        Column(_("Power"), "pct0"),
    ]
    rows = ([_hypothesis(t), t.p_value, t.adjusted_p_value, verdict_of(t), power_of(t)] for t in method.tests)
    doc.table(_("Tests of the assumptions at the {level:pct0} level", level=LEVEL), columns, rows, compact=True)
    pointer = _(
        "Power is the probability of detecting a stated departure from the hypothesis. The tests and those departures "
        "are described from {place}.",
        place=PLACE,
    )
    doc.note(Pointer(f"{symbols} {pointer}".strip(), details))


def tests_in_words(method: MethodResult | RevisionResult) -> str:
    """The overall test, then the counts before and after the adjustment: either count alone would mislead."""
    if not (tested := [test for test in method.tests if test.p_value is not None]):
        return _("None of the method's assumptions could be tested.")
    sentences = []
    if (overall := method.overall_p_value) is not None:
        sentences.append(
            _(
                "The overall test rejects the method's assumptions at the {level:pct0} level (p-value {p:p}).",
                level=LEVEL,
                p=overall,
            )
            if is_rejected_overall(overall)
            else _(
                "The overall test does not reject the method's assumptions at the {level:pct0} level (p-value {p:p}).",
                level=LEVEL,
                p=overall,
            )
        )
    alone = sum(test.rejects_alone for test in tested)
    if not alone:
        sentences.append(_("No individual test rejects, either alone or after adjustment for the number of tests."))
    elif not method.rejected:
        sentences.append(
            _(
                "Taken one by one, {alone:# test|# tests} out of {tested} {alone:rejects|reject}; none does after "
                "adjustment for the number of tests.",
                alone=alone,
                tested=len(tested),
            )
        )
    else:
        sentences.append(
            _(
                "Taken one by one, {alone:# test|# tests} out of {tested} {alone:rejects|reject}; "
                "{adjusted:# still does|# still do} after adjustment for the number of tests.",
                alone=alone,
                tested=len(tested),
                adjusted=len(method.rejected),
            )
        )
    if weak := sum(_is_inconclusive(test) for test in tested):
        sentences.append(
            _(
                "With a power under {least:pct0}, {count:one test is|# tests are} inconclusive and "
                "{count:gives|give} no evidence that the assumptions hold.",
                count=weak,
                least=LEAST_POWER,
            )
        )
    if untested := len(method.tests) - len(tested):
        sentences.append(
            _("These data do not allow {count:# further test|# further tests} to be made.", count=untested)
        )
    return " ".join(sentences)


def _is_inconclusive(test: AssumptionTest) -> bool:
    """A test that rejects when taken alone is shown as that, whatever its power."""
    return test.inconclusive and not test.rejects_alone


def _hypothesis(test: AssumptionTest) -> str:
    text = _("{group}: {hypothesis}", group=test.group, hypothesis=test.hypothesis) if test.group else test.hypothesis
    return f"{text} {test.remark or ''}".strip()


def verdict_of(test: AssumptionTest) -> Text:
    if test.verdict == "rejected":
        return strong(_("rejected"), "error")
    if test.verdict == "not_testable":
        return _("not testable")
    if test.rejects_alone:
        return strong(_("rejected before adjustment"), "warning")
    return _("inconclusive") if _is_inconclusive(test) else _("not rejected")


def power_of(test: AssumptionTest) -> Cell:
    """A rejection stands whatever the power, so it shows none."""
    if test.power is None or test.verdict != "not_rejected":
        return None
    # Rounded to 0%, a slight chance would read as none.
    return _("<\N{NO-BREAK SPACE}{least:pct0}", least=_SLIGHT_POWER) if test.power < _SLIGHT_POWER else test.power
