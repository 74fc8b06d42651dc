"""The verdicts of a method's tests, in brief. The annex gives each test in full."""

from collections.abc import Sequence

from uspcal.language import _
from uspcal.reporting.document import PLACE, Cell, Column, Document, Pointer, Text, muted, strong
from uspcal.results import LEVEL, AssumptionTest

_LEAST_POWER = 0.01


def write_verdicts(doc: Document, tests: Sequence[AssumptionTest], details: str) -> None:
    """`details` is the anchor of the full table."""
    columns = [
        Column(_("Hypothesis")),
        Column(_("p-value"), "p"),
        Column(_("Adjusted"), "p"),
        Column(_("Verdict")),
        Column(_("Power"), "pct0"),
    ]
    rows = ([_hypothesis(t), t.p_value, t.adjusted_p_value, verdict_of(t), power_of(t)] for t in tests)
    caption = _("Tests of the assumptions, judged on the adjusted p-values at {level:pct0}", level=LEVEL)
    doc.table(caption, columns, rows, compact=True)
    pointer = _(
        "Power is the chance of catching one stated departure. The tests and those departures are described from "
        "{place}.",
        place=PLACE,
    )
    doc.note(Pointer(pointer, details))


def _hypothesis(test: AssumptionTest) -> Text:
    text = _("{group}: {hypothesis}", group=test.group, hypothesis=test.hypothesis) if test.group else test.hypothesis
    return [str(text), " ", muted(str(test.remark))] if test.remark else str(text)


def verdict_of(test: AssumptionTest) -> Text:
    if test.verdict == "rejected":
        return strong(_("rejected"), "error")
    return _("not rejected") if test.verdict == "not_rejected" else muted(_("not testable"))


def power_of(test: AssumptionTest) -> Cell:
    """A rejection stands whatever the power, so it shows none."""
    if test.power is None or test.verdict != "not_rejected":
        return None
    # Rounded to 0%, a slight chance would read as none.
    return _("<\N{NO-BREAK SPACE}{least:pct0}", least=_LEAST_POWER) if test.power < _LEAST_POWER else test.power
