"""The compliance table: the whole application, then each parameter, against Articles 218 to 220 and Annex XVII."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from uspcal.findings import Message
from uspcal.law import EARLIEST_DATE, Law
from uspcal.pipeline.application.requirements import (
    findings_bearing_on,
    first_warning,
    method_requirements,
    quality_requirement,
    stated_requirement,
)
from uspcal.results import (
    Results,
)
from uspcal.results.application import Application, Compliance, Requirement, Standing, Subject

_DOCUMENTATION = Message("Article 219(1)(e)")
_EXTERNAL = Message("Articles 219(2) and 19(4)")
_GUIDELINES = Message("EIOPA guidelines")
# What is said of booked figures in general cannot be assumed to hold for a history that is rebuilt.
_OWN_IF_REBUILT = ("accuracy", "first_estimates")
_GENERAL_FOR_REBUILT = Message(
    "This history is rebuilt and was not booked, but the undertaking makes only its general statement."
)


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
        row = stated_requirement(name, least, rule.reference, rule.text, first_warning(findings, rule.doubts))
        if name == "scope" and row.standing == "stated" and first_warning(results.findings, ["selective_use"]):
            row = row.model_copy(update={"remark": Message("The findings include a warning on selective use.")})
        if len(rule.topics) > 1:
            row = row.model_copy(update={"evidence": "directories", "statement": None})
        yield row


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
