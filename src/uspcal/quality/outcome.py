"""The outcome of a check on the data, under the three headings of Article 219(1)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

from uspcal.data import Integers
from uspcal.findings import Message

Heading = Literal["complete", "accurate", "appropriate"]
Data = TypeVar("Data")

# Tables of one kind, each with the name that a message gives it.
Named = Sequence[tuple[Message, Data]]

MOST_LISTED = 3


@dataclass(frozen=True, kw_only=True)
class ReconciledYear:
    year: int
    data: float
    accounts: float
    difference: float  # data less accounts
    relative_difference: float | None  # None where the accounts hold 0
    within_tolerance: bool


@dataclass(frozen=True, kw_only=True)
class QualityCheck:
    heading: Heading
    id: str
    title: Message
    status: Literal["passed", "flagged", "not_checked"]
    message: Message  # what was compared and what was found, or why nothing could be
    severity: Literal["warning", "note"] | None = None  # once flagged; a note only invites an explanation
    reconciled: tuple[ReconciledYear, ...] = ()
    only_risk: Literal["premium", "reserve"] | None = None  # once flagged, if the other risk's data do not raise it


@dataclass(frozen=True)
class Check:
    """What stays the same whatever a check finds."""

    heading: Heading
    id: str
    title: Message
    severity: Literal["warning", "note"] = "warning"

    def passed(self, message: Message) -> QualityCheck:
        return QualityCheck(heading=self.heading, id=self.id, title=self.title, status="passed", message=message)

    def not_checked(self, reason: Message) -> QualityCheck:
        return QualityCheck(heading=self.heading, id=self.id, title=self.title, status="not_checked", message=reason)

    def flagged(self, message: Message) -> QualityCheck:
        return QualityCheck(
            heading=self.heading,
            id=self.id,
            title=self.title,
            status="flagged",
            message=message,
            severity=self.severity,
        )


def first_few(items: Iterable[Message]) -> tuple[Message, ...]:
    """The first items, and a count of the others."""
    listed = tuple(items)
    if len(listed) <= MOST_LISTED + 1:
        return listed
    return (*listed[:MOST_LISTED], Message("{count} more", count=len(listed) - MOST_LISTED))


def spans(years: Integers) -> tuple[Message, ...]:
    """Rising years, with three or more in a row written as a span."""
    runs: list[list[int]] = []
    for year in years.tolist():
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    words = []
    for run in runs:
        if len(run) > 2:
            words.append(Message("{first} to {last}", first=run[0], last=run[-1]))
        else:
            words += [Message.verbatim(str(year)) for year in run]
    return tuple(words)


def years_in(name: Message, years: Integers) -> Message:
    return Message("{years} in {name}", years=first_few(spans(years)), name=name)
