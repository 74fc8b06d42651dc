"""What only the undertaking can say."""

from typing import Annotated

from pydantic import AfterValidator, Field

from uspcal.study.fields import Date, FilePath, Section, SegmentKey, Text, enumeration, one_of, refusal
from uspcal.study.second_round import Comment, Question, Version
from uspcal.study.words import Words

LONGEST_CONFIDENTIALITY_LINE = 160
_ANNUITIES = ("life", "health")


def _short(text: str) -> str:
    line = " ".join(text.split())
    if len(line) > LONGEST_CONFIDENTIALITY_LINE:
        cause = f"The line has {len(line)} characters, too many for the foot of a page."
        raise refusal(cause, f"Shorten it to {LONGEST_CONFIDENTIALITY_LINE}.")
    return line


class DataStatements(Section):
    """Statements that may differ from one segment to the next."""

    accuracy: Words | None = Field(None, description="Why the method is the most accurate, unless 'because' says so.")
    risk_profile: Words | None = Field(None, description="Why the risk differs from the standard formula's.")
    representativeness: Words | None = Field(None, description="Why the data stand for the next twelve months.")
    calibration: Words | None = Field(None, description="Why the data do not prevent a calibration to 99.5%.")
    first_estimates: Words | None = Field(None, description="That amounts are as estimated in their first year.")
    treaty: Words | None = Field(None, description="Why the treaty behind a reinsurance factor is recognisable.")
    inflation: Words | None = Field(None, description="Why the annuities bear no material inflation risk.")
    data_sources: Words | None = Field(None, description="Where the data come from.")
    data_process: Words | None = Field(None, description="How data are collected and updated, and to what criteria.")
    validation: Words | None = Field(None, description="How the data and their adjustments are validated.")
    external_data: Words | None = Field(None, description="Any external data and why they fit, or that none is used.")
    external_sources: Words | None = Field(None, description="That any external data meet Article 219(2).")
    expert_judgement: Words | None = Field(None, description="Any expert judgement, or that none is used.")
    reinsurance: Words | None = Field(None, description="How the data allow for reinsurance.")
    catastrophes: Words | None = Field(None, description="How catastrophe claims are treated.")
    expenses: Words | None = Field(None, description="Which expenses the data hold.")
    adjustment_policy: Words | None = Field(None, description="The policy on adjustments, and why assumptions hold.")


_Annuities = Annotated[str, AfterValidator(one_of(_ANNUITIES, "a kind of annuity")), enumeration(_ANNUITIES)]


class LawCheck(Section):
    """That the rules on the checklist were checked against the Official Journal."""

    by: Text = Field(description="Who checked them: a role or a department.")
    date: Date = Field(description="When.")


class Application(DataStatements):
    """Implementing Regulation 2015/498. A statement holds for every segment that has none of its own."""

    decision: Words | None = Field(None, description="Evidence of the internal decision to apply.")
    start_date: Date | None = Field(None, description="From when the parameters are to be used.")
    other_applications: Words | None = Field(None, description="Those filed, or planned within six months, with dates.")
    scope: Words | None = Field(None, description="Why these segments and parameters, and not the others.")
    monitoring: Words | None = Field(None, description="How the ORSA monitors compliance.")
    new_application: Words | None = Field(None, description="That one follows if another method proves more accurate.")
    finite_reinsurance: Words | None = Field(
        None, description="That neither volumes nor parameters take credit for it."
    )
    adverse_development_cover: Words | None = Field(None, description="That each meets the law's other conditions.")
    perimeter: Words | None = Field(None, description="For a group: the undertakings included, and those left out.")
    consolidation: Words | None = Field(None, description="For a group: that method 1 applies, and the eliminations.")
    similarity: Words | None = Field(None, description="For a group: why its risk is like that of the data's entities.")
    members_applications: Words | None = Field(None, description="For a group: its members' own applications.")
    signatories: tuple[Text, ...] = Field((), description="The role of each person who signs.")
    law_check: LawCheck | None = Field(None, description="Who checked the law against the Official Journal, and when.")
    segments: dict[SegmentKey, DataStatements] = Field({}, description="Statements that replace the common ones.")
    revision: dict[_Annuities, DataStatements] = Field({}, description="The same, for life or health annuities.")
    logo: FilePath | None = Field(None, description="A PNG or JPEG image for the cover.")
    confidentiality: Annotated[Text, AfterValidator(_short)] | None = Field(None, description="Printed on every page.")
    version: Version | None = Field(None, description="Of this filing. Printed on the cover and on every page.")
    comments: tuple[Comment, ...] = Field((), description="Each is printed beside a year, a test or a finding.")
    questions: tuple[Question, ...] = Field((), description="The supervisor's, with replies. Adds a chapter.")
    attachments: dict[Text, FilePath] = Field({}, description="Documents sealed in the pack as evidence, by title.")
