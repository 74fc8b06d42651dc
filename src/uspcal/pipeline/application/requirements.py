"""How one method and its data stand against each requirement, for the compliance table and the assessment."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from uspcal.findings import Finding, Message
from uspcal.methods.conditions import FoundCondition
from uspcal.methods.table import METHODS
from uspcal.pipeline.calibrating.comparison import is_less_conservative, rivals
from uspcal.quality.accounts import ACCOUNTS
from uspcal.results import (
    LEAST_POWER,
    LEVEL,
    AssumptionTest,
    MethodResult,
    ParameterResult,
    Results,
    Risk,
    SegmentResult,
)
from uspcal.results.application import Requirement, Standing, Statement
from uspcal.results.revision import RevisionResult

_Outcome = tuple[Standing, Message | None]

_ARTICLE_220 = Message("Article 220(2)")
_INCONCLUSIVE = Message(
    "Nothing is rejected, but with a power under {least:pct0} the tests are inconclusive.", least=LEAST_POWER
)
_PROVISIONS: dict[str, Standing] = {"booked_history": "consistent", "case_reserves_only": "not_met"}
# By topic, the warnings on any method that a statement does not answer merely by being there.
_DOUBTS = {"representativeness": ("years_left_out",), "reinsurance": ("gross_taken_as_net", "treaties_differ_by_year")}
# The same for the warnings on a filing.
_FILING_DOUBTS = {"reinsurance": ("filing_past_treaties",), "expenses": ("filing_without_expenses",)}


def quality_requirement(
    key: str, segment: SegmentResult, risk: Risk | None = None, *, is_validated: bool = False
) -> Requirement:
    """Checks within the data cannot show that they are accurate. Only the accounts can, or the undertaking's word.

    For one `risk`, a point that only the other's data raise does not count.
    """
    made = [check for check in segment.quality if check.status != "not_checked"]
    flagged = tuple(
        check.title for check in made if check.status == "flagged" and (risk is None or check.only_risk in (None, risk))
    )
    standing: Standing
    if flagged:
        standing = "in_doubt"
        remark = Message(
            "Of the {made:# check|# checks} on the data, {count:# calls|# call} for an explanation ({flagged:lower}).",
            made=len(made),
            count=len(flagged),
            flagged=flagged,
        )
    elif any(check.id.startswith(ACCOUNTS.id) for check in made):
        standing = "consistent"
        remark = Message(
            "The data pass {made:# check|# checks}, including reconciliation with the accounts.", made=len(made)
        )
    elif is_validated:
        standing = "stated"
        remark = Message(
            "The data pass {made:# check|# checks}. This calculation does not reconcile them with the accounts, and "
            "relies on the undertaking's statement on validation.",
            made=len(made),
        )
    else:
        standing = "not_shown"
        remark = Message(
            "The data pass {made:# check|# checks}, but are not reconciled with the accounts.", made=len(made)
        )
    return Requirement(
        id=f"quality.{key}",
        reference=Message("Article 219(1)"),
        text=Message("The data are complete, accurate and appropriate.")
        if risk
        else Message("{segment}: the data are complete, accurate and appropriate.", segment=segment.name),
        standing=standing,
        remark=remark,
        evidence="segment",
        segment=key,
    )


def findings_bearing_on(results: Results, segment: str | None, risk: str, method: str) -> list[Finding]:
    """The segment's findings, less the warnings on filings that this method does not read."""
    place = f"segments.{segment}.{risk}.{method}."
    if not any(key.startswith(place) for table in results.inputs for key in table.used_by):
        place = f"segments.{segment}.preparation."
    filed = [(key, code) for key, codes in results.filing_warnings.items() for code in codes]
    of_others = {code for _, code in filed} - {code for key, code in filed if key.startswith(place)}
    return [each for each in results.findings if each.segment == segment and each.code not in of_others]


def method_requirements(
    key: str,
    method: MethodResult | RevisionResult,
    statements: Mapping[str, Statement],
    parameter: ParameterResult | None,
    segment_findings: Sequence[Finding],
) -> Iterator[Requirement]:
    """A topic that `statements` lacks counts as stated, which leaves what the calculation itself shows."""
    conditions, is_revision = METHODS[key].conditions, isinstance(method, RevisionResult)

    def stated(topic: str, reference: Message, text: Message, doubt: Message | None) -> Requirement:
        return stated_requirement(topic, statements.get(topic), reference, text, doubt)

    def row(name: str, text: Message, outcome: _Outcome, reference: Message = conditions.reference) -> Requirement:
        standing, remark = outcome
        return Requirement(id=name, reference=reference, text=text, standing=standing, remark=remark, evidence="method")

    fits, reference = Message("The data fit into the standardised method."), Message("Article 219(1)(b)")
    if method.status != "ok":
        reason = Message("This method is not applicable, because {reason}.", reason=method.reason)
        yield row("applicable", fits, ("not_met", reason), reference)
    else:
        text = Message("The standardised method and its credibility factor are applied unaltered.")
        corrected = first_warning(method.findings, ["formula_is_our_reading"])
        yield row("standardised", text, ("in_doubt" if corrected else "met", corrected), Message("Article 220(1)"))
        yield row("applicable", fits, ("met", None), reference)
        yield row("length", conditions.length, ("met", None))
    if is_revision:
        text = Message("The data are complete, accurate and appropriate.")
        remark = Message("The checks on a segment's data are not made on annuities.")
        outcome: _Outcome = ("not_shown", remark)
        if (validation := statements.get("validation")) and validation.given:
            remark = Message(
                "This calculation does not check the annuities, and relies on the undertaking's statement on "
                "validation."
            )
            outcome = ("stated", remark)
        yield row("quality", text, outcome, Message("Article 219(1)"))
    is_factor = _is_factor(method)
    text = Message("The data do not prevent the 99.5% calibration of Article 101(3) of Directive 2009/138/EC.")
    yield stated("calibration", Message("Article 219(1)(c)"), text, _back_test_doubt(method))
    if parameter and (key == parameter.used or "accuracy" in statements):
        text, reference = Message("The choice of method is justified."), Message("2015/498, Articles 1(3)(g) and 2")
        yield stated("accuracy", reference, text, _against_evidence(parameter))
        has_both_treaties = is_factor and sum(map(_is_factor, parameter.methods.values())) > 1
        is_reserve = isinstance(method, MethodResult) and method.parameter == "reserve_deviation"
        if (is_reserve or has_both_treaties) and (choice := _most_accurate(parameter)):
            text = Message("The method is the most accurate or, if none is shown to be, the most conservative.")
            yield row("most_accurate", text, choice, _ARTICLE_220)
    for topic, text in conditions.stated.items():
        reference = conditions.cited.get(topic, conditions.reference)
        doubts = (*_DOUBTS.get(topic, ()), *conditions.doubts.get(topic, ()))
        doubt = first_warning(method.findings, doubts) or first_warning(segment_findings, _FILING_DOUBTS.get(topic, ()))
        yield stated(topic, reference, text, doubt)
    for found in [each for each in segment_findings if each.code == "implausible_underwriting_years"][:1]:
        text = Message("The claims are grouped by accident year.")
        yield row("accident_years", text, ("in_doubt" if found.accepted else "not_met", found.message))
    if method.status != "ok":
        return
    for each in method.findings:
        if each.code in _PROVISIONS:
            yield row(
                "best_estimates",
                Message("The provisions in the history are best estimates."),
                (_PROVISIONS[each.code], each.message),
            )
    if removed := first_warning(method.findings, ["removed_from_reserve_data"]):
        yield row("whole_data", Message("No claim is removed from the data."), ("in_doubt", removed))
    for condition in conditions.found:
        yield row(condition.id, condition.text, _found(condition, method.findings))
    if parameter and is_factor:
        text = Message("The data point to no higher premium risk than the SCR allows for.")
        yield row("premium_risk", text, _premium_risk(parameter, segment_findings))
    for ids, text in conditions.assumed.items():
        yield row(ids[0], text, _tested([test for test in method.tests if test.id in ids], method.overall_p_value))
    yield row("overall_test", Message("The method's assumptions hold when tested together."), _overall(method))
    if is_revision:
        remark = Message("The tests cover each distribution as a whole, and none isolates its tail.")
        yield row("tails", Message("Both distributions hold in the tail too."), ("not_shown", remark))


def stated_requirement(
    name: str, statement: Statement | None, reference: Message, text: Message, doubt: Message | None
) -> Requirement:
    return Requirement(
        id=name,
        reference=reference,
        text=text,
        standing="in_doubt" if doubt else "to_state" if statement and not statement.given else "stated",
        remark=doubt,
        evidence="statement",
        statement=statement.key if statement else None,
    )


def first_warning(findings: Iterable[Finding], codes: Collection[str]) -> Message | None:
    return next((each.message for each in findings if each.code in codes and each.severity != "note"), None)


def _tested(tests: Sequence[AssumptionTest], overall: float | None) -> _Outcome:
    p_values = [test.adjusted_p_value for test in tests if test.adjusted_p_value is not None]
    if any(test.verdict == "rejected" for test in tests):
        if overall is not None and overall > LEVEL:
            return "in_doubt", Message(
                "Its own test rejects it (adjusted p-value {p:p}), but the overall test does not reject the method.",
                p=min(p_values),
            )
        return "not_met", Message("The data reject it (adjusted p-value {p:p}).", p=min(p_values))
    if not p_values:
        return "not_shown", Message("These data cannot test it.")
    if any(test.spared_by_adjustment for test in tests):
        return "in_doubt", Message("Taken alone, a test would reject; its adjusted p-value is {p:p}.", p=min(p_values))
    if len(p_values) < len(tests):
        return "not_shown", Message("These data can test it only in part.")
    if all(test.inconclusive for test in tests):
        return "not_shown", _INCONCLUSIVE
    if any(test.inconclusive for test in tests):
        return "not_shown", Message("It is not rejected, but these data can test it conclusively only in part.")
    return "consistent", None


def _overall(method: MethodResult | RevisionResult) -> _Outcome:
    if (p := method.overall_p_value) is None:
        return "not_shown", Message("These data cannot test it.")
    if p <= LEVEL:
        return "not_met", Message("The overall test rejects them (p-value {p:p}).", p=p)
    if all(test.inconclusive for test in method.tests if test.p_value is not None):
        return "not_shown", _INCONCLUSIVE
    return "consistent", Message("The overall test does not reject them (p-value {p:p}).", p=p)


def _found(condition: FoundCondition, findings: Sequence[Finding]) -> _Outcome:
    if doubt := first_warning(findings, condition.in_doubt):
        return "in_doubt", doubt
    if unknown := first_warning(findings, condition.not_shown):
        return "not_shown", unknown
    return "consistent", None


def _is_factor(method: MethodResult | RevisionResult) -> bool:
    return isinstance(method, MethodResult) and method.parameter == "reinsurance_factor"


def _back_test_doubt(method: MethodResult | RevisionResult) -> Message | None:
    if isinstance(method, MethodResult) and method.back_test and method.back_test.failed:
        return Message("In the back-test, a loss exceeded three times the parameter that would then have applied.")
    return None


def _premium_risk(parameter: ParameterResult, segment_findings: Iterable[Finding]) -> _Outcome:
    if higher := first_warning(segment_findings, ["premium_risk_understated"]):
        return "not_met", higher
    if any(not _is_factor(method) and method.status == "ok" for method in parameter.methods.values()):
        return "consistent", None
    return "not_shown", Message("No history of premiums and losses is available to check it.")


def _against_evidence(parameter: ParameterResult) -> Message | None:
    favoured = parameter.comparison.favoured if parameter.comparison and parameter.method else None
    if favoured is None or favoured == parameter.used:
        return None
    return Message("The evidence favours {favoured}.", favoured=parameter.methods[favoured].title)


def _most_accurate(parameter: ParameterResult) -> _Outcome | None:
    comparison = parameter.comparison
    if comparison is None or parameter.method is None:
        return None
    if not rivals(parameter):
        return "not_shown", Message("Only one method is calibrated for this parameter, so no comparison is possible.")
    if comparison.favoured:
        return "consistent" if comparison.favoured == parameter.used else "in_doubt", comparison.conclusion
    if not is_less_conservative(parameter):
        return "met", Message("Neither is shown to be the more accurate, and the more conservative is taken.")
    return "in_doubt", Message("Neither is shown to be the more accurate, and the less conservative is taken.")
