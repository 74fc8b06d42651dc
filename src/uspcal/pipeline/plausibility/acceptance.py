"""The undertaking's reasons for implausible figures, and what follows where it gives none."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from uspcal.findings import Finding, Message
from uspcal.pipeline.plausibility.volumes import PREMIUM_VOLUME, RESERVE_VOLUME
from uspcal.results.application import DRAFT

_REFUSALS = {"not_calibrated", "revision_not_applicable"}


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
    """No error, since next year's data may well be plausible again.

    A figure beyond its outer limits raises no warning either: it is refused, which is no sign that it is plausible.
    """
    raised = {finding.code for finding in findings}
    for code in (code for code in accept if code not in raised):
        if raised & _REFUSALS:
            message = Message(
                "The reason given for {code} is not used. That warning is not raised, but a method that is not "
                "applicable raises none, and no reason can restore it.",
                code=code,
            )
        else:
            message = Message(
                "The study accepts a warning that is not raised here ({code}), so its reason is not used. It can be "
                "removed, unless a scenario needs it or it was meant for another segment.",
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
