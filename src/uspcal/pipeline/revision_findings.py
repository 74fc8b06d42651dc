"""What is said of a revision result and of its annuities."""

from collections.abc import Iterator

import numpy as np

from uspcal.data.annuities import Annuities
from uspcal.findings import Finding, Message, about
from uspcal.pipeline.calibrating.findings import rejection_findings, window_findings
from uspcal.pipeline.plausibility.acceptance import unused_reasons, with_reasons
from uspcal.pipeline.plausibility.figures import shock_warnings
from uspcal.results.revision import RevisionResult
from uspcal.study.revision import RevisedAnnuities

_FEWEST_NEW_ANNUITIES = 10


def revision_findings(results: dict[str, RevisionResult]) -> Iterator[Finding]:
    for result in results.values():
        yield from (about(result.title, finding) for finding in result.findings)


def module_findings(result: RevisionResult, section: RevisedAnnuities, annuities: Annuities) -> Iterator[Finding]:
    implausible = tuple(with_reasons(shock_warnings(result.usp, result.standard), section.accept))
    yield from implausible
    yield from unused_reasons(section.accept, implausible)
    if result.reason:
        message = Message(
            "The method is not applicable, because {reason}. The standard shock of {standard:pct0} stays.",
            reason=result.reason,
            standard=result.standard,
        )
        yield Finding("error", "revision_not_applicable", message)
    yield from rejection_findings(result.tests, "revision_assumption_rejected")
    if result.years:
        yield from window_findings(section.years, result)
    yield from _data_findings(annuities)


def _data_findings(annuities: Annuities) -> Iterator[Finding]:
    """Rises that are probably no revisions."""
    increases = annuities.increases()
    if indexed := increases.years[2 * increases.counts > increases.compared].tolist():
        message = Message(
            "Most annuities rise in {years}, as they would with indexation. The method may not be used for annuities "
            "that bear a material inflation risk.",
            years=indexed,
        )
        yield Finding("warning", "annuities_indexed", message)
    elif len(increases.years):
        continues = annuities.continues
        is_second_year = continues & ~np.roll(continues, 1) & (annuities.years > increases.years[0])
        new, risen = int(is_second_year.sum()), int(annuities.rises[is_second_year].sum())
        if new >= _FEWEST_NEW_ANNUITIES and 2 * risen > new:
            message = Message(
                "Of {new:num0} new annuities, {risen:num0} rise in their second year. If the first amount covers only "
                "part of a year, these are no revisions: give amounts for a full year.",
                new=new,
                risen=risen,
            )
            yield Finding("warning", "annuities_part_year", message)
