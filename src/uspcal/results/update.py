"""What moved since the previous pack, and why."""

from datetime import date
from typing import Literal

from uspcal.findings import Message
from uspcal.law import Module
from uspcal.results.assessment import Support
from uspcal.results.record import Record, Risk
from uspcal.statistics.verdicts import Verdict

# In the order in which they are applied. A parameter has no "volume"; "other" is what the earlier pack's own figures
# do not explain. At the same valuation date no year is new, and "years_used" takes the place of "new_year".
Cause = Literal["other", "restated_data", "new_year", "years_used", "credibility", "law", "method", "volume"]


class Move(Record):
    before: float
    after: float
    causes: dict[Cause, float]  # they add up to the change


class ParameterMove(Move):
    """Of a net deviation."""

    segment: str
    risk: Risk


class VerdictChange(Record):
    segment: str | None  # None for revision risk
    method: Message
    id: str
    group: str | None
    hypothesis: Message
    before: Verdict
    after: Verdict


class AssessmentChange(Record):
    segment: str | None  # None for revision risk
    method: Message
    before: Support
    after: Support


class Update(Record):
    reference_date: date  # of the previous pack
    law_date: date
    sha256: str  # of its results.json
    parameters: tuple[ParameterMove, ...]
    scr: dict[Module, Move]
    revision: dict[str, tuple[float, float]]  # the shock then and now
    verdicts: tuple[VerdictChange, ...]
    verdicts_compared: int
    remarks: tuple[Message, ...]
    same_date: bool = False  # the previous pack is an earlier version of this filing
    version: str | None = None  # of the previous filing
    ratio: tuple[float, float] | None = None  # the solvency ratio with the USPs, then and now
    assessments: tuple[AssessmentChange, ...] = ()
