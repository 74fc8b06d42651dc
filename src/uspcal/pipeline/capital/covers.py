"""What must be said about a segment's adverse development cover."""

from collections.abc import Iterator

from uspcal.findings import Finding, Message
from uspcal.law import REVIEW_DATE
from uspcal.results import SegmentResult

# Discounting at negative rates can lift the reserve volume a little above the undiscounted best estimate.
_LOWEST_SHARE_OF_VOLUME = 0.95


def cover_findings(segment: SegmentResult) -> Iterator[Finding]:
    if (effect := segment.adverse_development_cover) is None:
        return
    if segment.volumes and effect.terms.best_estimate < _LOWEST_SHARE_OF_VOLUME * segment.volumes.reserve:
        message = Message(
            "The adverse development cover is set against a best estimate of {estimate:amount}, but the reserve volume "
            "is {volume:amount}. Its factor applies to the whole volume, so it may overstate the relief.",
            estimate=effect.terms.best_estimate,
            volume=segment.volumes.reserve,
        )
        yield Finding("warning", "cover_on_part_of_reserves", message)
    if effect.status == "not_in_force":
        message = Message(
            "The adverse development cover counts only from {date}, so it moves only the comparison with the law of "
            "that date.",
            date=REVIEW_DATE,
        )
        yield Finding("note", "cover_not_in_force", message)
    elif effect.status == "attaches_too_high":
        message = Message(
            "The adverse development cover is not recognised, because it attaches at {attachment:amount}, above the "
            "best estimate plus one standard deviation ({limit:amount}).",
            attachment=effect.terms.attachment,
            limit=effect.highest_attachment,
        )
        yield Finding("warning", "cover_not_recognised", message)
    elif segment.reserve.method:
        message = Message(
            "The adverse development cover takes the standard deviation for reserve risk from {deviation:pct1} to "
            "{sigma:pct1}, but is not applied to the USP, because how the two combine is unsettled.",
            deviation=effect.deviation,
            sigma=effect.sigma,
        )
        yield Finding("warning", "cover_not_applied_to_usp", message)
    else:
        message = Message(
            "The adverse development cover takes the standard deviation for reserve risk from {deviation:pct1} to "
            "{sigma:pct1}.",
            deviation=effect.deviation,
            sigma=effect.sigma,
        )
        yield Finding("note", "cover_applied", message)
