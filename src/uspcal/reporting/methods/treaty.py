"""What the two reinsurance factors share: a whole segment, or risk groups averaged by premium."""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import TypeVar

from uspcal.language import _
from uspcal.reporting.document import Axis, Band, Chart, Column, Curve, Document, Points, Reference
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.methods.steps import Step, write_steps
from uspcal.reporting.wording import of_group
from uspcal.results import ClaimsDiagnostics, ExcessOfLossEstimate, MethodResult
from uspcal.results.methods import StopLossEstimate

_Fit = TypeVar("_Fit")

CAPPED_MOMENTS = (
    r"\mu_k = \mu N(z_k - \eta) + b_k N(-z_k) \qquad \omega_k = \omega N(z_k - 2\eta) + b_k^2 N(-z_k) \qquad "
    r"z_k = \frac{\ln b_k - \theta}{\eta}"
)


def parts_of(method: MethodResult, kind: type[_Fit]) -> list[tuple[str, _Fit, ClaimsDiagnostics]]:
    """Each risk group with its name, or the whole segment with none."""
    return [(group.name, expect(kind, group.details), group.diagnostics) for group in method.groups] or [
        ("", expect(kind, method.details), expect(ClaimsDiagnostics, method.diagnostics))
    ]


def write_layers(doc: Document, fits: Iterable[tuple[str, ExcessOfLossEstimate | StopLossEstimate]]) -> None:
    """The treaty whose effect the factor measures."""

    def layer(name: str, fit: ExcessOfLossEstimate | StopLossEstimate) -> str:
        treaty = of_group(_("The treaty"), name)
        if fit.b2 is None:
            return _("{treaty} has no limit above a retention of {retention:amount}.", treaty=treaty, retention=fit.b1)
        return _(
            "{treaty} covers {cover:amount} above a retention of {retention:amount}.",
            treaty=treaty,
            cover=fit.cover,
            retention=fit.b1,
        )

    doc.paragraph(" ".join(layer(name, fit) for name, fit in fits))


def steps_to_factor(
    doc: Document, method: MethodResult, kind: type[_Fit], steps: Callable[[_Fit], list[Step]]
) -> list[Step]:
    """With risk groups, each has a table of its own, and only their average is left to return."""
    estimate = Step(_("Estimate before credibility"), "E", method.estimate, "pct2", result=True)
    if not method.groups:
        return [*steps(expect(kind, method.details)), estimate]
    for group in method.groups:
        factor = Step(_("Factor of the risk group"), "", group.details.estimate, "pct2", result=True)
        caption = _("From the data to the factor: {group}", group=group.name)
        write_steps(doc, caption, [*steps(expect(kind, group.details)), factor])
    doc.table(
        _("The risk groups, weighted by premium"),
        [
            Column(_("Risk group")),
            Column(_("Premium"), "amount"),
            Column(_("Weight"), "pct2"),
            Column(_("Factor"), "pct2"),
        ],
        ((group.name, group.premium, group.weight, group.details.estimate) for group in method.groups),
    )
    return [estimate]


def write_fit_beside_raw(doc: Document, method: MethodResult, caption: str) -> None:
    columns = [
        Column(_("Business covered")),
        Column(_("Factor from the\nlognormal distribution"), "pct2"),
        Column(_("Empirical\nfactor"), "pct2"),
        Column(_("Above the retention,\nexpected"), "num1"),
        Column(_("Above the retention,\nobserved"), "num0"),
    ]
    fits: list[tuple[str, object]] = [(group.name, group.details) for group in method.groups]
    rows = (
        (name, fit.estimate, fit.empirical_factor, fit.expected_above_retention, fit.above_retention)
        for name, fit in fits or [(_("Whole segment"), method.details)]
        if isinstance(fit, ExcessOfLossEstimate | StopLossEstimate)
    )
    doc.table(caption, columns, rows)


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
