"""Why the undertaking's risk differs from the standard formula's: what its data show, and what it says."""

from uspcal.language import _
from uspcal.reporting.document import Document
from uspcal.results import MethodResult
from uspcal.results.revision import RevisionResult


def write_risk_profile(doc: Document, method: MethodResult | RevisionResult) -> None:
    doc.subheading(_("Why the risk profile differs from the standard"))
    if method.interval is None or method.uncertainty is None:
        doc.paragraph(
            _(
                "The estimate has no interval, so the data cannot show whether it differs from the standard parameter "
                "by more than chance."
            )
        )
        return
    figures = {"standard": method.standard, "low": method.interval[0], "high": method.interval[1]}
    doc.paragraph(
        _(
            "The standard parameter, {standard:pct2}, lies inside the estimate's 90% interval of {low:pct2} to "
            "{high:pct2}, so these data alone do not set the undertaking apart from it.",
            **figures,
        )
        if method.uncertainty.standard_inside
        else _(
            "The standard parameter, {standard:pct2}, lies outside the estimate's 90% interval of {low:pct2} to "
            "{high:pct2}. If the method's assumptions hold, chance alone is unlikely to explain the difference.",
            **figures,
        )
    )
