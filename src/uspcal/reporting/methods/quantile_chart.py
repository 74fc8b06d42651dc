"""Amounts against the lognormal law, for both kinds of treaty."""

from collections.abc import Sequence
from statistics import fmean

from uspcal.language import _
from uspcal.reporting.document import (
    Axis,
    Band,
    Chart,
    Curve,
    Points,
    Reference,
)
from uspcal.results import ClaimsDiagnostics


def quantile_chart(title: str, evidence: ClaimsDiagnostics, label: str, pooled: int = 1) -> Chart:
    """Each point is drawn at the centre of at least `pooled` neighbours."""

    def centres(values: Sequence[float]) -> list[float]:
        count = len(values) // pooled
        return [fmean(values[i * len(values) // count : (i + 1) * len(values) // count]) for i in range(count)]

    scores = centres(evidence.scores)
    envelope = _("{coverage:pct0} envelope of each point", coverage=evidence.envelope_level)
    if pooled > 1:
        envelope = _("{coverage:pct0} envelope of single claims", coverage=evidence.envelope_level)
    marks = (
        Band(scores, centres(evidence.low), centres(evidence.high), envelope),
        Points(scores, centres(evidence.observed), label=label),
        Curve(scores, centres(evidence.regulatory), label=_("Distribution that the factor uses"), variant=2),
        Reference(y=evidence.log_retention, label=_("Retention")),
    )
    return Chart(Axis(_("Normal quantile")), Axis(_("Logarithm of the amount")), marks, title)
