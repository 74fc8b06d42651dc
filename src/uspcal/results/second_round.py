"""The undertaking's comments, its replies to the supervisor, and the evidence that they cite."""

from datetime import date

from uspcal.findings import Finding, Message
from uspcal.reading.documents.prose import Block
from uspcal.results.assessment import MethodAssessment
from uspcal.results.record import Record, Risk
from uspcal.statistics.verdicts import AssumptionTest

OVERALL = "overall"  # in place of a test's id: all of a method's tests together


class Comment(Record):
    """On one of `year`, `test` and `finding`. The first two are kept with their method's result."""

    year: int | None = None
    test: str | None = None
    finding: str | None = None  # a code
    segment: str | None = None  # of the finding; None for one on the whole study or on revision risk
    blocks: tuple[Block, ...]

    def is_on(self, finding: Finding) -> bool:
        return (self.finding, self.segment) == (finding.code, finding.segment)


class Reply(Record):
    reference: str
    received: date | None
    question: tuple[Block, ...]
    reply: tuple[Block, ...]
    scenarios: tuple[str, ...]  # by name
    attachments: tuple[str, ...]  # by title


class Attachment(Record):
    title: str
    file: str
    size: int  # in bytes
    sha256: str


class Retest(Record):
    """A method as a scenario changes it, with its tests made again."""

    segment: str
    risk: Risk
    method: str
    title: Message
    usp: float | None
    tests: tuple[AssumptionTest, ...]
    overall_p_value: float | None
    assessment: MethodAssessment
