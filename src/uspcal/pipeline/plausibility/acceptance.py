"""The undertaking's reasons for implausible figures, and what follows where it gives none."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from uspcal.findings import Finding, Message
from uspcal.pipeline.plausibility.volumes import PREMIUM_VOLUME, RESERVE_VOLUME
from uspcal.results.application import DRAFT


def with_reasons(warnings: Iterable[Finding], accept: Mapping[str, str]) -> Iterator[Finding]:
    for warning in warnings:
        if reason := accept.get(warning.code):
            message = Message(
                "{text} The undertaking accepts the figure for this reason: “{reason}”",
                text=warning.message,
                reason=" ".join(reason.split()),
            )
            yield replace(warning, message=message, accepted=reason)
        else:
            yield warning


def unused_reasons(accept: Mapping[str, str], findings: Iterable[Finding]) -> Iterator[Finding]:
    """No error, since next year's data may well be plausible again."""
    raised = {finding.code for finding in findings}
    for code in (code for code in accept if code not in raised):
        message = Message(
            "The study accepts a warning that is not raised ({code}), so its reason is not used and can be removed. "
            "No reason can restore a method that is not applicable.",
            code=code,
        )
        yield Finding("warning", "accept_unused", message)


def volumes_once(findings: Iterable[Finding]) -> Iterator[Finding]:
    """The methods of one risk share their volume, and one warning on it is enough for the study's list."""
    told = set()
    for finding in findings:
        if (finding.segment, finding.code) not in told:
            yield finding
        if finding.code in (PREMIUM_VOLUME, RESERVE_VOLUME):
            told.add((finding.segment, finding.code))


UNEXPLAINED_DRAFT = Finding(
    "warning",
    DRAFT,
    Message("The dossier remains a draft until the undertaking has corrected or explained each implausible figure."),
)
