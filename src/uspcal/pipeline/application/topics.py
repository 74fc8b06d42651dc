"""What the undertaking must state, and for which methods."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from uspcal.findings import Message
from uspcal.law import Law
from uspcal.methods.table import METHODS, SEGMENT_METHODS
from uspcal.study.schema import Study


@dataclass(frozen=True)
class Topic:
    title: Message
    asked: Message
    methods: Collection[str] | None = None  # None for all
    applies: Callable[[Study], bool] = lambda study: True
    # False for those that the first release did not ask for: a study that was complete then stays no draft.
    draft_without: bool = True


def _stating(topic: str) -> list[str]:
    return [name for name, method in METHODS.items() if topic in method.conditions.stated]


def _is_group(study: Study) -> bool:
    return study.is_group


def _has_cover_in_force(study: Study) -> bool:
    is_in_force = Law(study.law_in_force_on).provides("adverse_development_cover")
    return is_in_force and any(segment.adverse_development_cover for segment in study.segments.values())


# By their keys in the study's `application`.
OF_THE_WHOLE = {
    "decision": Topic(
        Message("Decision to apply"),
        Message("Who decided to apply, when and by what process, with the documents that show it."),
    ),
    "start_date": Topic(Message("Start date"), Message("The date from which the parameters are to be used.")),
    "scope": Topic(Message("Choice of segments"), Message("Why these segments and parameters, and not the others.")),
    "other_applications": Topic(
        Message("Other applications"),
        Message("Those filed at any time or planned within six months, with their dates, or that there is none."),
    ),
    "monitoring": Topic(
        Message("Monitoring"), Message("How the own risk and solvency assessment (ORSA) monitors compliance.")
    ),
    "new_application": Topic(
        Message("Change of method"),
        Message("That a new application will be filed if another method proves more accurate."),
        draft_without=False,
    ),
    "finite_reinsurance": Topic(
        Message("Finite reinsurance"),
        Message("That neither the volumes nor any parameter take credit for finite reinsurance."),
        draft_without=False,
    ),
    "adverse_development_cover": Topic(
        Message("Adverse development covers"),
        Message("That each cover meets the other conditions of Articles 117(4)-(5) and 148(4)-(5)."),
        applies=_has_cover_in_force,
        draft_without=False,
    ),
    "perimeter": Topic(
        Message("Perimeter of the group"),
        Message("The undertakings whose data are used, and those left out, with the reasons."),
        applies=_is_group,
    ),
    "consolidation": Topic(
        Message("Consolidation method"),
        Message("That method 1 applies to these undertakings, and how intra-group transactions are eliminated."),
        applies=_is_group,
    ),
    "similarity": Topic(
        Message("Similarity of the entities"),
        Message("Why the group's business and risk profile are close to those of the entities in the data."),
        applies=_is_group,
    ),
    "members_applications": Topic(
        Message("Members' own applications"),
        Message("The members' own applications and the decisions on them, or that there is none."),
        applies=_is_group,
    ),
    "signatories": Topic(Message("Signatories"), Message("The role of each person who signs.")),
}
OF_THE_DATA = {
    "accuracy": Topic(
        Message("Choice of method"),
        Message("Why the method is the most accurate."),
        SEGMENT_METHODS.keys(),
    ),
    "risk_profile": Topic(
        Message("Risk profile"),
        Message("What in the business makes its risk differ from that which the standard parameter assumes."),
        draft_without=False,
    ),
    "representativeness": Topic(
        Message("Representativeness"), Message("Why the data stand for the risk of the next twelve months.")
    ),
    "calibration": Topic(
        Message("Calibration standard"),
        Message("Why the data do not prevent a calibration to the 99.5% value at risk over one year."),
        draft_without=False,
    ),
    "first_estimates": Topic(
        Message("Date of the estimates"),
        Message(
            "That losses are those estimated at the end of their first development year, or claims those estimated in "
            "their year of reporting, and not today's ultimate amounts."
        ),
        _stating("first_estimates"),
        draft_without=False,
    ),
    "treaty": Topic(
        Message("Treaty conditions"),
        Message(
            "That the treaty pays in full above the retention, up to a limit or without one, covers all claims of the "
            "segment or risk group for the next twelve months, has enough reinstatements, and meets Articles 209, "
            "210, 211 and 213."
        ),
        _stating("treaty"),
    ),
    "inflation": Topic(
        Message("Inflation risk"), Message("Why the annuities bear no material inflation risk."), _stating("inflation")
    ),
    "data_sources": Topic(Message("Sources of the data"), Message("The systems and records that the data come from.")),
    "data_process": Topic(
        Message("Data process"),
        Message(
            "The documented process that collects, processes and updates the data, its quality criteria, and the "
            "reason for any relevant data left out."
        ),
        draft_without=False,
    ),
    "validation": Topic(Message("Validation"), Message("How the data and their adjustments are validated.")),
    "external_data": Topic(
        Message("External data"), Message("Any external data and why their risk is similar, or that none is used.")
    ),
    "external_sources": Topic(
        Message("Sources of external data"),
        Message(
            "That any external data are collected auditably from comparable sources, show a similar volatility and "
            "suit better than internal data, or that none is used."
        ),
        draft_without=False,
    ),
    "expert_judgement": Topic(
        Message("Expert judgement"), Message("Each judgement applied to the data, or that none is.")
    ),
    "reinsurance": Topic(Message("Reinsurance"), Message("Whether the data are gross or net, and of which cover.")),
    "catastrophes": Topic(
        Message("Catastrophes"),
        Message("Which catastrophe claims are removed, or that none arose."),
        _stating("catastrophes"),
    ),
    "expenses": Topic(Message("Expenses"), Message("Which expenses the data hold, and which they do not.")),
    "adjustment_policy": Topic(
        Message("Policy on adjustments"),
        Message(
            "The policy that governs adjustments for catastrophes and reinsurance, and why the assumptions on the "
            "data are justified."
        ),
        draft_without=False,
    ),
}
