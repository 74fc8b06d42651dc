"""The undertaking's statements, and how the study stands against each requirement of the law."""

from datetime import date
from typing import Literal

from uspcal.findings import Message
from uspcal.reading.documents.prose import Block, Phrase
from uspcal.results.record import Record, Risk
from uspcal.results.second_round import Attachment, Comment, Reply

__all__ = [
    "DRAFT",
    "INCOMPLETE",
    "Application",
    "Block",
    "Compliance",
    "LawCheck",
    "Phrase",
    "Requirement",
    "Standing",
    "Statement",
    "Subject",
]

DRAFT = "draft"  # the code of the finding that says why the dossier is a draft
INCOMPLETE = "application_incomplete"  # of the one that statements are missing, none of which makes it a draft

# "met": the calculation establishes it. "consistent": tests or checks found nothing against it, which is no proof.
# "stated": the undertaking's word, which nothing here verifies. "not_shown": these data cannot test it.
Standing = Literal["not_met", "in_doubt", "to_state", "not_shown", "stated", "consistent", "met"]


class Subject(Record):
    """A parameter that the study asks to replace."""

    segment: str | None  # None for revision risk
    risk: Risk | Literal["life", "health"]
    method: str  # a key of the parameter's `methods`, or "revision"
    name: Message  # of the segment, or of the revision risk


class Statement(Record):
    topic: str
    key: str  # where the study gives it, or should
    title: Message
    asked: Message  # what it must say
    subjects: tuple[Subject, ...] = ()  # none if it is about the application as a whole
    given: bool
    blocks: tuple[Block, ...] = ()  # the start date and the signatories have fields of their own
    file: str | None = None


class Requirement(Record):
    id: str
    reference: Message
    text: Message
    standing: Standing
    remark: Message | None = None
    evidence: Literal["statement", "method", "segment", "parameters", "directories", "law"]
    statement: str | None = None  # its key, if that is the evidence
    segment: str | None = None  # its key, if its chapter is the evidence


class Compliance(Record):
    subject: Subject | None  # None for the requirements on the application as a whole
    requirements: tuple[Requirement, ...]


class LawCheck(Record):
    """The undertaking's word that it checked the rules applied against the Official Journal."""

    by: str
    date: date


class Application(Record):
    draft: bool  # whether an essential statement is missing, or an implausible figure is not accepted
    start_date: date | None
    signatories: tuple[str, ...]
    confidentiality: str | None
    law_check: LawCheck | None = None
    subjects: tuple[Subject, ...]
    statements: tuple[Statement, ...]
    compliance: tuple[Compliance, ...] = ()
    counts: dict[Standing, int] = {}  # noqa: RUF012
    version: str | None = None  # of the filing
    comments: tuple[Comment, ...] = ()  # on findings
    questions: tuple[Reply, ...] = ()
    attachments: tuple[Attachment, ...] = ()

    @property
    def gaps(self) -> tuple[Statement, ...]:
        return tuple(statement for statement in self.statements if not statement.given)
