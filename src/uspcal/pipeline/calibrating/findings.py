"""What is said of any method: the assumptions rejected, and the years left out."""

from collections.abc import Iterator

from uspcal.findings import Finding, Message
from uspcal.results import AssumptionTest, MethodResult
from uspcal.results.revision import RevisionResult
from uspcal.statistics.verdicts import is_marginal_pass, is_rejected_overall, narrow_escapes


def rejection_findings(tests: tuple[AssumptionTest, ...], code: str) -> Iterator[Finding]:
    if rejected := tuple(_quoted(test) for test in tests if test.verdict == "rejected"):
        message = Message("The data reject the {hypotheses:assumption #|assumptions #}.", hypotheses=rejected)
        yield Finding("warning", code, message)


def marginal_findings(chosen: MethodResult | None) -> Iterator[Finding]:
    if chosen and is_marginal_pass(chosen.tests):
        if is_rejected_overall(chosen.overall_p_value):
            lead = Message(
                "The overall test rejects the assumptions of {method:the}, which is the chosen method, although no "
                "single test does after adjustment.",
                method=chosen.title,
            )
        else:
            lead = Message(
                "The assumptions of the chosen method, {method:the}, pass only marginally.", method=chosen.title
            )
        message = lead.then(narrow_escapes(chosen.tests))
        yield Finding("warning", "marginal_pass", message)


def _quoted(test: AssumptionTest) -> Message:
    quoted = Message(
        "“{hypothesis:clause}” (adjusted p-value {p:p})", hypothesis=test.hypothesis, p=test.adjusted_p_value
    )
    return Message("{text} (risk group {name})", text=quoted, name=test.group) if test.group else quoted


def window_findings(asked: tuple[int, int] | None, result: MethodResult | RevisionResult) -> Iterator[Finding]:
    if asked and asked != (result.first_year, result.last_year):
        message = Message(
            "The study asks for {first} to {last}, but the data cover only {start} to {end} of those years.",
            first=asked[0],
            last=asked[1],
            start=result.first_year,
            end=result.last_year,
        )
        yield Finding("warning", "years_beyond_data", message)
    if result.full_history and not result.because:
        message = Message(
            "Only {first} to {last} are used, of data from {start} to {end}, and the undertaking gives no reason, "
            "although a shorter history can flatter the result.",
            first=result.first_year,
            last=result.last_year,
            start=result.full_history.first_year,
            end=result.full_history.last_year,
        )
        yield Finding("warning", "years_left_out", message)
