"""Whether the data support a method's figure, and what stands against it."""

from typing import Literal

from uspcal.findings import Message
from uspcal.results.record import Record

Support = Literal["supported", "with_reservations", "not_supported"]
ReasonCode = Literal[
    "not_applicable",
    "overall_test_rejects",
    "assumption_rejected",
    "requirement_not_met",
    "implausible_figure",
    "single_test_rejects",
    "requirement_in_doubt",
    "nothing_testable",
    "year_beyond_interval",
    "convention_beyond_interval",
]

SUPPORT_WORDS: dict[Support, Message] = {
    "supported": Message("Supported"),
    "with_reservations": Message("Supported with reservations"),
    "not_supported": Message("Not supported"),
}


class Reason(Record):
    code: ReasonCode
    about: str | None = None  # the id of the requirement or the sensitivity, or the code of the warning
    leads_to: Literal["with_reservations", "not_supported"]
    text: Message  # one sentence
    detail: Message | None = None  # the finding behind it, in whole sentences
    cure: Message  # one sentence


class MethodAssessment(Record):
    """`supported` means that nothing was found against the figure, which is no proof of it."""

    status: Support
    reasons: tuple[Reason, ...] = ()  # the gravest first
    tested: int  # the tests that have a p-value
    rejected: int  # of them, after Holm's adjustment
    rejected_unadjusted: int
    inconclusive: int  # not rejected, but with a power under 10%
