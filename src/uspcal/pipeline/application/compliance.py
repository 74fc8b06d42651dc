"""How the results stand against each requirement of Articles 218 to 220 and Annex XVII."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from uspcal.findings import Finding, Message
from uspcal.law import EARLIEST_DATE, Law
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
from uspcal.results.application import Application, Compliance, Requirement, Standing, Statement, Subject
from uspcal.results.revision import RevisionResult

_Outcome = tuple[Standing, Message | None]

_DOCUMENTATION = Message("Article 219(1)(e)")
_EXTERNAL = Message("Articles 219(2) and 19(4)")
_ARTICLE_220 = Message("Article 220(2)")
_GUIDELINES = Message("EIOPA guidelines")
_INCONCLUSIVE = Message(
    "Nothing is rejected, but with a power under {least:pct0} the tests are inconclusive.", least=LEAST_POWER
)
# What is said of booked figures in general cannot be assumed to hold for a history that is rebuilt.
_OWN_IF_REBUILT = ("accuracy", "first_estimates")
_GENERAL_FOR_REBUILT = Message(
    "This history is rebuilt and was not booked, but the undertaking makes only its general statement."
)
_PROVISIONS: dict[str, Standing] = {"booked_history": "consistent", "case_reserves_only": "not_met"}
# By topic, the warnings on any method that a statement does not answer merely by being there.
_DOUBTS = {"representativeness": ("years_left_out",), "reinsurance": ("gross_taken_as_net", "treaties_differ_by_year")}
# The same for the warnings on a filing.
_FILING_DOUBTS = {"reinsurance": ("filing_past_treaties",), "expenses": ("filing_without_expenses",)}


@dataclass(frozen=True)
class _Rule:
    """A requirement on the whole application that only the undertaking's statements can answer."""

    reference: Message
    text: Message
    topics: tuple[str, ...] = ()  # default: the one of its own name
    doubts: tuple[str, ...] = ()  # the codes of the chosen methods' warnings that a statement does not answer


_GENERAL = {
    "perimeter": _Rule(
        Message("Articles 338 and 335(1)(a)-(c)"),
        Message("The data are those of subsidiaries in full, and of jointly managed undertakings in proportion."),
    ),
    "consolidation": _Rule(
        _GUIDELINES,
        Message("The parameters apply under method 1, and rest on consolidated data without intra-group transactions."),
        doubts=("intra_group_unmatched",),
    ),
    "similarity": _Rule(
        _GUIDELINES, Message("The group's risk profile is close to that of the entities that supply the data.")
    ),
    "members_applications": _Rule(
        Message("Article 356; EIOPA guidelines"),
        Message("The college of supervisors can take account of the decisions on members' own applications."),
    ),
    "data_process": _Rule(
        Message("Articles 219(1)(a) and 19(1)-(3)"),
        Message(
            "A documented process sets quality criteria and updates the data, and no relevant data are left out "
            "without a reason."
        ),
        doubts=("years_left_out",),
    ),
    "data_sources": _Rule(
        _DOCUMENTATION, Message("A directory gives the source, characteristics and use of the data.")
    ),
    "data_processing": _Rule(
        _DOCUMENTATION, Message("The collection and processing of the data are specified."), ("data_process",)
    ),
    "assumptions": _Rule(
        _DOCUMENTATION,
        Message("A directory gives the assumptions on the data, and the methods that adjust them."),
        ("reinsurance", "catastrophes", "expenses"),
    ),
    "assumptions_justified": _Rule(
        _DOCUMENTATION, Message("The assumptions on the data are justified."), ("adjustment_policy",)
    ),
    "validation": _Rule(_DOCUMENTATION, Message("The data and their adjustments are validated.")),
    "external_data": _Rule(_EXTERNAL, Message("Any external data come from a similar risk profile.")),
    "external_sources": _Rule(
        _EXTERNAL,
        Message(
            "Any external data are collected auditably from comparable sources, show a similar volatility and suit "
            "better than internal data."
        ),
    ),
    "finite_reinsurance": _Rule(
        Message("Article 208(2)"), Message("Neither the volumes nor any parameter take credit for finite reinsurance.")
    ),
    "adverse_development_cover": _Rule(
        Message("Articles 117(4)-(5) and 148(4)-(5)"),
        Message("Each adverse development cover meets the other conditions for recognition."),
    ),
    "expert_judgement": _Rule(
        _GUIDELINES, Message("Expert judgement may adjust data to bring them closer to Article 219, but fills no gap.")
    ),
    "adjustment_policy": _Rule(_GUIDELINES, Message("A policy governs adjustments for catastrophes and reinsurance.")),
    "monitoring": _Rule(_GUIDELINES, Message("Compliance is monitored in the ORSA.")),
    "new_application": _Rule(_GUIDELINES, Message("A new application follows if another method proves more accurate.")),
    "scope": _Rule(
        Message("2015/498, Articles 3(1) and 5(1)"), Message("The choice of segments and parameters is justified.")
    ),
}


def with_compliance(application: Application, results: Results) -> Application:
    if not application.subjects:
        return application
    tables = [Compliance(subject=None, requirements=tuple(_general(application, results)))]
    tables += (
        Compliance(subject=subject, requirements=tuple(_of_subject(subject, application, results)))
        for subject in application.subjects
    )
    counts = Counter(row.standing for table in tables for row in table.requirements)
    return application.model_copy(
        update={"compliance": tuple(tables), "counts": {standing: counts[standing] for standing in get_args(Standing)}}
    )


def _general(application: Application, results: Results) -> Iterator[Requirement]:
    start = application.start_date
    if start and Law(max(start, EARLIEST_DATE)).versions != results.law.versions:
        yield Requirement(
            id="law_at_start",
            reference=Message("2015/498, Article 1(3)(b)"),
            text=Message("The law applied is the one in force on the start date."),
            standing="in_doubt",
            remark=Message(
                "The law changes between {law}, the date of the law applied, and the start date, {start}.",
                law=results.law.date,
                start=start,
            ),
            evidence="law",
        )
    if any(subject.risk == "premium" for subject in application.subjects):
        yield Requirement(
            id="one_premium_parameter",
            reference=Message("Article 218(1)"),
            text=Message("No segment replaces both the gross standard deviation and the reinsurance factor."),
            standing="met",  # a study cannot use two methods for one risk
            evidence="parameters",
        )
    for key in dict.fromkeys(subject.segment for subject in application.subjects):
        if key:
            validation = (each for each in application.statements if each.topic == "validation" and each.given)
            is_validated = any(subject.segment == key for each in validation for subject in each.subjects)
            yield quality_requirement(key, results.segments[key], is_validated=is_validated)
    findings = [finding for subject in application.subjects for finding in results.method_of(subject).findings]
    findings += (finding for finding in results.findings if finding.code == "intra_group_unmatched")
    for name, rule in _GENERAL.items():
        if not (statements := [each for each in application.statements if each.topic in (rule.topics or (name,))]):
            continue
        least = min(statements, key=lambda each: each.given)
        row = _stated(name, least, rule.reference, rule.text, _first(findings, rule.doubts))
        if name == "scope" and row.standing == "stated" and _first(results.findings, ["selective_use"]):
            row = row.model_copy(update={"remark": Message("The findings include a warning on selective use.")})
        if len(rule.topics) > 1:
            row = row.model_copy(update={"evidence": "directories", "statement": None})
        yield row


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


def _of_subject(subject: Subject, application: Application, results: Results) -> Iterator[Requirement]:
    statements = {each.topic: each for each in application.statements if subject in each.subjects}
    findings = findings_bearing_on(results, subject.segment, subject.risk, subject.method)
    method, parameter = results.method_of(subject), results.parameter_of(subject)
    is_rebuilt = any(finding.code == "rebuilt_history" for finding in method.findings)
    for row in method_requirements(subject.method, method, statements, parameter, findings):
        is_general = row.standing == "stated" and row.statement == f"application.{row.id}"
        if is_rebuilt and is_general and row.id in _OWN_IF_REBUILT:
            yield row.model_copy(update={"standing": "in_doubt", "remark": _GENERAL_FOR_REBUILT})
        else:
            yield row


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
        return _stated(topic, statements.get(topic), reference, text, doubt)

    def row(name: str, text: Message, outcome: _Outcome, reference: Message = conditions.reference) -> Requirement:
        standing, remark = outcome
        return Requirement(id=name, reference=reference, text=text, standing=standing, remark=remark, evidence="method")

    fits, reference = Message("The data fit into the standardised method."), Message("Article 219(1)(b)")
    if method.status != "ok":
        reason = Message("This method is not applicable, because {reason}.", reason=method.reason)
        yield row("applicable", fits, ("not_met", reason), reference)
    else:
        text = Message("The standardised method and its credibility factor are applied unaltered.")
        corrected = _first(method.findings, ["formula_is_our_reading"])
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
        doubt = _first(method.findings, doubts) or _first(segment_findings, _FILING_DOUBTS.get(topic, ()))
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
    if removed := _first(method.findings, ["removed_from_reserve_data"]):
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


def _stated(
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


def _first(findings: Iterable[Finding], codes: Collection[str]) -> Message | None:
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
    if doubt := _first(findings, condition.in_doubt):
        return "in_doubt", doubt
    if unknown := _first(findings, condition.not_shown):
        return "not_shown", unknown
    return "consistent", None


def _is_factor(method: MethodResult | RevisionResult) -> bool:
    return isinstance(method, MethodResult) and method.parameter == "reinsurance_factor"


def _back_test_doubt(method: MethodResult | RevisionResult) -> Message | None:
    tested = method.back_test if isinstance(method, MethodResult) else None
    if tested and tested.is_capital and tested.exceeded["usp"]:
        return Message("In the back-test, a loss exceeded three times the parameter that would then have applied.")
    return None


def _premium_risk(parameter: ParameterResult, segment_findings: Iterable[Finding]) -> _Outcome:
    if higher := _first(segment_findings, ["premium_risk_understated"]):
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
