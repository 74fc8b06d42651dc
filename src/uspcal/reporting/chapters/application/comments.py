"""The undertaking's comments, each marked as its own and naming what it is about."""

from collections.abc import Sequence

from uspcal.findings import Finding
from uspcal.language import _
from uspcal.reporting.chapters.application.prose import write_prose
from uspcal.reporting.document import Document, strong
from uspcal.results import MethodResult, Results
from uspcal.results.revision import RevisionResult


def write_year_comments(doc: Document, method: MethodResult | RevisionResult) -> None:
    for comment in sorted((each for each in method.comments if each.year), key=lambda each: each.year or 0):
        write_prose(doc, comment.blocks, [strong(_("The undertaking's comment on {year}.", year=comment.year)), " "])


def write_test_comments(doc: Document, method: MethodResult | RevisionResult) -> None:
    hypotheses = {test.id: str(test.hypothesis).removesuffix(".") for test in method.tests}
    for comment in (each for each in method.comments if each.test):
        lead = (
            _("The undertaking's comment on the test of “{hypothesis}”.", hypothesis=hypotheses[comment.test])
            if comment.test in hypotheses
            else _("The undertaking's comment on the overall test.")
        )
        write_prose(doc, comment.blocks, [strong(lead), " "])


def write_finding_comments(doc: Document, results: Results, listed: Sequence[Finding]) -> None:
    """Below the table that lists these findings, numbered from 1."""
    for comment in results.application.comments if results.application else ():
        if numbers := [number for number, finding in enumerate(listed, 1) if comment.is_on(finding)]:
            lead = _("The undertaking's comment on {numbers:finding #|findings #}.", numbers=numbers)
            write_prose(doc, comment.blocks, [strong(lead), " "])
