"""What the reader of any method must be told: a refusal, or years left out."""

from uspcal.language import _
from uspcal.reporting.document import Document
from uspcal.results import MethodResult
from uspcal.results.revision import RevisionResult


def write_refusal(doc: Document, method: MethodResult | RevisionResult) -> None:
    doc.callout("", _("This method is not applicable, because {reason}.", reason=method.reason), "warning")
    write_years_left_out(doc, method)


def write_years_left_out(doc: Document, method: MethodResult | RevisionResult) -> None:
    if (full := method.full_history) is None:
        return
    if full.reason is not None:
        text = _(
            "The undertaking leaves years out. On the full history, {first} to {last}, the method is not applicable, "
            "because {reason}.",
            first=full.first_year,
            last=full.last_year,
            reason=full.reason,
        )
    else:
        text = _(
            "The undertaking leaves years out. The full history, {first} to {last}, would give an estimate of "
            "{estimate:pct2} and, with a credibility of {credibility:pct0}, a USP of {usp:pct2}.",
            first=full.first_year,
            last=full.last_year,
            estimate=full.estimate,
            credibility=full.credibility,
            usp=full.usp,
        )
    doc.paragraph(text)
    if method.because:
        doc.callout(_("Why years are left out, in the undertaking's own words"), method.because)
    else:
        doc.callout("", _("The undertaking gives no reason for leaving these years out."), "warning")
