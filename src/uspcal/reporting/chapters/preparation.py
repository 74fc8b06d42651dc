"""How a segment's data were prepared: each step once, the evidence on thresholds, and each method's log."""

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.document import (
    PLACE,
    Axis,
    Band,
    Cell,
    Chart,
    Column,
    Curve,
    Document,
    Inline,
    Mark,
    Pointer,
    Reference,
    Text,
    muted,
    strong,
)
from uspcal.results import Adjustment, MethodResult, PreparedData, SegmentResult, Totals


def write_preparation(doc: Document, key: str, segment: SegmentResult) -> None:
    methods = [method for parameter in segment.parameters.values() for method in parameter.methods.values()]
    prepared = [method for method in methods if method.adjustments]
    if not prepared:
        return
    doc.section(_("The data: preparation"), minor=True)
    lead: list[Inline] = [
        _("Each method's adjustment log gives control totals, and each step's effect on its estimate.")
    ]
    if segment.preparation and segment.preparation.triangles:
        lead += [
            " ",
            Pointer(_("The triangles before any step start on {place}.", place=PLACE), anchors.of_triangles(key)),
        ]
    doc.paragraph(lead, keep_with_next=True)
    _steps(doc, prepared)
    if segment.preparation:
        _thresholds(doc, segment.preparation)


def _steps(doc: Document, methods: list[MethodResult]) -> None:
    users: dict[tuple[str, str, str | None], list[str]] = {}
    order: list[tuple[str, str, str | None]] = []
    for method in methods:
        # A step that is new goes before the next one that this method shares with the others.
        position = len(order)
        for line in reversed(method.adjustments):
            step = (str(line.title), str(line.description), line.because)
            if step in users:
                position = order.index(step)
            else:
                order.insert(position, step)
            users.setdefault(step, []).append(str(method.title))
    rows: list[list[Cell]] = []
    for step in order:
        title, description, because = step
        done: list[Inline] = [description]
        if len(users[step]) < len(methods):
            done += [" ", muted(_("Only for {methods}.", methods=users[step]))]
        rows.append([strong(title), done, because or strong(_("The study gives no reason."), "warning")])
    columns = [Column(_("Step")), Column(_("What was done")), Column(_("Why, in the undertaking's own words"))]
    doc.table(_("The steps from the data as read to the data of each method"), columns, rows)


def _thresholds(doc: Document, prepared: PreparedData) -> None:
    chosen = [
        (prepared.large_claim_threshold, _("Large claims: {amount:amount}", amount=prepared.large_claim_threshold), 2),
        (prepared.catastrophe_threshold, _("Catastrophes: {amount:amount}", amount=prepared.catastrophe_threshold), 3),
    ]
    lines = [Reference(x=amount, label=label, variant=variant) for amount, label, variant in chosen if amount]
    if (plots := prepared.thresholds) is None:
        if lines:
            doc.callout("", _("The claims are too few or too alike for plots to support a threshold."), "warning")
        return
    interval = _("{confidence:pct0} interval at each threshold", confidence=plots.confidence)
    charts = []
    for title, label, band in (
        (_("Mean excess"), _("Amount"), plots.mean_excess),
        (_("Hill estimate of the tail index"), _("Tail index"), plots.hill),
        (_("Generalised Pareto shape"), _("Shape"), plots.shape),
        (_("Generalised Pareto modified scale"), _("Amount"), plots.modified_scale),
    ):
        marks: list[Mark] = [
            Band(plots.thresholds, band.low, band.high, label=interval),
            Curve(plots.thresholds, band.estimate, label=_("Estimate")),
            *lines,
        ]
        # A straight mean excess would look bent on a logarithmic axis.
        charts.append(Chart(Axis(_("Threshold"), log=band is not plots.mean_excess), Axis(label), marks, title))
    doc.figure(
        _("Evidence on the thresholds, from {count:num0} claims", count=plots.claim_count),
        *charts,
        columns=2,
        shape="low",
    )
    remarks = [
        _(
            "Above a threshold that suits the generalised Pareto law, the mean excess is straight and the shape and "
            "the modified scale are level; the Hill estimate is level if the tail is Pareto. The plots run from "
            "{lowest:amount}, which {most:num0} claims exceed, to {highest:amount}, which {fewest:num0} exceed.",
            lowest=plots.thresholds[0],
            most=plots.counts[0],
            highest=plots.thresholds[-1],
            fewest=plots.counts[-1],
        )
    ]
    if any(line.x is not None and not plots.thresholds[0] <= line.x <= plots.thresholds[-1] for line in lines):
        remarks.append(_("They say nothing about a threshold outside that range."))
    if prepared.catastrophe_threshold:
        remarks.append(
            _("They rest on the sizes of claims, whereas the catastrophe threshold applies to an event's total.")
        )
    doc.note(" ".join(remarks))


def write_adjustment_log(doc: Document, method: MethodResult) -> None:
    """Each line's totals are those after its step, and so those before the next."""
    if not (log := method.adjustments):
        return
    totals = {
        "premium": Column(_("Premium"), "amount"),
        "paid": Column(_("Paid"), "amount"),
        "incurred": Column(_("Incurred"), "amount"),
        "best_estimate": Column(_("Best\nestimate"), "amount"),
        "claim_count": Column(_("Claims"), "num0"),
        "claim_amount": Column(_("Amount of\nclaims"), "amount"),
    }
    shown = [name for name in totals if any(getattr(line.after, name) is not None for line in log)]
    rows = ([str(line.title), *_totals(line.after, shown), line.estimate, _effect(line)] for line in log)
    columns = [
        Column(_("Step")),
        *(totals[name] for name in shown),
        Column(_("Estimate"), "pct2"),
        Column(_("Effect,\nin points"), align="right"),
    ]
    doc.table(_("Adjustment log: totals and estimate after each step"), columns, rows)
    doc.note(
        _(
            "The totals before a step are those of the line above. The estimate, before credibility, is what the "
            "method would give if the preparation stopped at that line, so an effect depends on the order of the "
            "steps. A dash marks a figure that does not exist at that stage."
        )
    )


def _totals(totals: Totals, names: list[str]) -> list[Cell]:
    return [getattr(totals, name) for name in names]


def _effect(line: Adjustment) -> Text:
    if line.before is None:
        return ""
    return format_value(None if line.effect is None else 100 * line.effect, "+num2")
