"""Why the undertaking's risk differs from the standard formula's: what its data show, and what it says."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.prose import write_prose
from uspcal.reporting.chapters.argument.robustness import is_model_rejected
from uspcal.reporting.document import PLACE, Document, Pointer, emphasis
from uspcal.results import MethodResult, Results
from uspcal.results.application import Statement
from uspcal.results.revision import RevisionResult


def write_risk_profile(
    doc: Document, results: Results, segment: str | None, risk: str, method: MethodResult | RevisionResult
) -> None:
    """For revision risk there is no `segment`, and `risk` is life or health."""
    doc.subheading(_("Why the risk profile differs from the standard"))
    _evidence(doc, method)
    statement = statement_on(results, "risk_profile", segment, risk)
    if statement is None:
        doc.paragraph(_("The undertaking has not yet stated what in its business explains a difference."))
    elif segment and risk == "reserve" and results.segments[segment].premium.method:
        text = _(
            "The undertaking's explanation for this segment is given under premium risk, from {place}.", place=PLACE
        )
        doc.paragraph(Pointer(text, anchors.of_method(segment, "premium", results.segments[segment].premium.used)))
    else:
        write_prose(doc, statement.blocks, [emphasis(_("The undertaking's explanation.")), " "])


def statement_on(results: Results, topic: str, segment: str | None, risk: str) -> Statement | None:
    """The statement that the undertaking has made for one parameter, if any."""
    statements = results.application.statements if results.application else ()
    given = (each for each in statements if each.topic == topic and each.given)
    return next((each for each in given if any((s.segment, s.risk) == (segment, risk) for s in each.subjects)), None)


def _evidence(doc: Document, method: MethodResult | RevisionResult) -> None:
    if method.interval is None or method.uncertainty is None:
        doc.paragraph(
            _(
                "The estimate has no interval, so the data cannot show whether it differs from the standard parameter "
                "by more than chance."
            )
        )
        return
    figures = {"standard": method.standard, "low": method.interval[0], "high": method.interval[1]}
    if method.uncertainty.standard_inside:
        doc.paragraph(
            _(
                "The standard parameter, {standard:pct2}, lies inside the estimate's 90% interval of {low:pct2} to "
                "{high:pct2}, so these data alone do not set the undertaking apart from it.",
                **figures,
            )
        )
        return
    outside = _(
        "The standard parameter, {standard:pct2}, lies outside the estimate's 90% interval of {low:pct2} to "
        "{high:pct2}. If the method's assumptions hold, chance alone is unlikely to explain the difference.",
        **figures,
    )
    caution = [_("The data reject those assumptions, so the interval does not establish a difference.")]
    doc.paragraph(" ".join([outside, *(caution if is_model_rejected(method) else [])]))
