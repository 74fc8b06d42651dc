"""One page with the answer, and what must be settled before signing it."""

from collections import Counter
from collections.abc import Sequence

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.sought import Sought, sought_parameters
from uspcal.reporting.chapters.summary.capital import write_capital_effect, write_left_out, write_moves
from uspcal.reporting.chapters.summary.parameters import write_parameters
from uspcal.reporting.chapters.summary.signing_points import signing_points
from uspcal.reporting.document import Document, Text, link, strong
from uspcal.reporting.wording import segment_name
from uspcal.results import Results

_MOST_POINTS = 6
_FEWEST_POINTS = 2  # the rest of the page is told briefly before fewer are shown
_MOST_IMPLAUSIBLE = 3


def write_summary(doc: Document, results: Results) -> None:
    """The versions differ in prose alone, so that tables have the same numbers in every language."""
    sought = sought_parameters(results)
    points = signing_points(results, sought)
    most = min(len(points), _MOST_POINTS)
    layouts = [(shown, False) for shown in range(most, min(most, _FEWEST_POINTS) - 1, -1)]
    layouts += [(shown, True) for shown in range(most, -1, -1)]
    doc.alternatives(_version(results, sought, points, shown, brief=brief) for shown, brief in layouts)


def _version(results: Results, sought: list[Sought], points: list[Text], shown: int, *, brief: bool) -> Document:
    doc = Document()
    doc.chapter(_("Summary"))
    write_left_out(doc, results)
    _implausible_figures(doc, results, 1 if brief else _MOST_IMPLAUSIBLE)
    doc.paragraph([_applied_for(results, sought), " ", strong(_conclusions(sought))])
    write_capital_effect(doc, results, brief=brief)
    write_parameters(doc, results, sought)
    write_moves(doc, results, brief=brief)
    doc.subheading(_("Before signing"))
    doc.bullets(points[:shown], small=True)
    doc.paragraph(_where_to_read_on(shown, len(points), has_implausible=bool(results.unexplained)))
    return doc


def _implausible_figures(doc: Document, results: Results, most: int) -> None:
    if not (findings := results.unexplained):
        return
    lines = [
        " ".join([_("{segment}:", segment=segment_name(finding.segment)), str(finding.message)])
        if finding.segment and len(results.segments) > 1
        else str(finding.message)
        for finding in findings[:most]
    ]
    if others := len(findings) - len(lines):
        lines.append(_("The next chapter lists {count} more.", count=others))
    doc.callout(_("DRAFT: implausible figures must be corrected or explained"), "\n".join(lines), "error")


def _applied_for(results: Results, sought: Sequence[Sought]) -> str:
    if not sought:
        return _(
            "No standard premium or reserve risk parameter is replaced by an undertaking-specific parameter (USP)."
        )
    text = _(
        "{undertaking} applies to replace {count:one parameter|# parameters} of the standard formula with "
        "{count:an undertaking-specific parameter (USP)|undertaking-specific parameters (USPs)}, estimated from its "
        "own experience.",
        undertaking=results.study.undertaking,
        count=len(sought),
    )
    if start := results.application and results.application.start_date:
        return " ".join([text, _("The requested start date is {date}.", date=start)])
    return text


def _conclusions(sought: Sequence[Sought]) -> str:
    counts = Counter(each.status for each in sought)
    if len(sought) == 1:
        return {
            "supported": _("It is supported: nothing was found against it."),
            "with_reservations": _("The evidence supports it with reservations."),
            "not_supported": _("The evidence does not support it."),
            "not_calibrated": _("It could not be calibrated."),
        }.get(sought[0].status, "")
    if counts.keys() == {"supported"}:
        return _("Each is supported: nothing was found against it.")
    if counts.keys() == {"not_supported"}:
        return _("The evidence supports none of them.")
    clauses = {
        "supported": _("{count:# is|# are} supported by the evidence", count=counts["supported"]),
        "with_reservations": _("{count:# is|# are} supported with reservations", count=counts["with_reservations"]),
        "not_supported": _("{count:# is|# are} not supported", count=counts["not_supported"]),
        "not_calibrated": _("{count} could not be calibrated", count=counts["not_calibrated"]),
    }
    told = [clause for status, clause in clauses.items() if status in counts]
    return _("Of these, {conclusions}.", conclusions=told) if told else ""


def _where_to_read_on(shown: int, points: int, *, has_implausible: bool) -> Text:
    if points and not shown:
        text = _("{count:One point is|# points are} set out in the findings and with each parameter.", count=points)
    elif points > shown:
        text = _(
            "{count:One further point is|# further points are} set out in the findings and with each parameter.",
            count=points - shown,
        )
    elif points or has_implausible:
        text = _("The next chapter sets out the findings.")
    else:
        text = _("The calculation has found nothing that must be settled before signing.")
    return link(text, anchors.FINDINGS)
