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
    strong,
)
from uspcal.results import Adjustment, Cession, MethodResult, PreparedData, SegmentResult, Totals


def write_preparation(doc: Document, key: str, segment: SegmentResult) -> None:
    methods = [method for parameter in segment.parameters.values() for method in parameter.methods.values()]
    prepared = [method for method in methods if method.adjustments]
    if not prepared:
        return
    doc.section(_("Preparation of the data"), minor=True)
    lead: list[Inline] = [
        _(
            "The source data were adjusted as set out below. For each method, the annex gives control totals "
            "and the effect of each adjustment on the estimate."
        )
    ]
    if segment.preparation and segment.preparation.triangles:
        lead += [
            " ",
            Pointer(_("The unadjusted triangles start on {place}.", place=PLACE), anchors.of_triangles(key)),
        ]
    doc.paragraph(lead, keep_with_next=True)
    _steps(doc, prepared)
    if segment.preparation:
        _cessions(doc, segment.preparation.cessions)
        _lack_of_evidence(doc, segment.preparation)
        if segment.preparation.thresholds:
            pointer = _("The evidence on the thresholds for claims is in the annex, from {place}.", place=PLACE)
            doc.paragraph(Pointer(pointer, _anchor(key)))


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
    sources = {str(method.adjustments[0].title) for method in methods}  # reading the data calls for no reason
    rows: list[list[Cell]] = []
    for step in order:
        title, description, because = step
        done: list[Inline] = [strong(title), "\n", description]
        others = [str(method.title) for method in methods if str(method.title) not in users[step]]
        if len(others) >= len(users[step]):
            done += [" ", _("This step applies only to {methods:the}.", methods=users[step])]
        elif others:
            done += [" ", _("This step does not apply to {methods:the}.", methods=others)]
        rows.append(
            [done, because or (None if title in sources else strong(_("No reason has been stated."), "warning"))]
        )
    columns = [Column(_("What was done")), Column(_("Justification"))]
    doc.table(_("Adjustments made to the source data"), columns, rows)


def _cessions(doc: Document, years: tuple[Cession, ...]) -> None:
    if not years:
        return
    is_incurred = years[0].gross_incurred is not None

    def amounts(year: Cession) -> list[float | None]:
        claims = (year.gross_incurred, year.ceded_incurred) if is_incurred else (year.gross_paid, year.ceded_paid)
        return [year.gross_premium, year.ceded_premium, *claims]

    def row(label: str, figures: list[float | None]) -> list[Cell]:
        premium, gross, ceded = figures[1], figures[2] or 0.0, figures[3] or 0.0
        return [label, *figures, gross - ceded, ceded / premium if premium else None]

    columns = zip(*map(amounts, years), strict=True)
    totals = [None if None in column else sum(filter(None, column), 0.0) for column in columns]
    if premium := totals[1]:
        lead = _(
            "Over all accident years, the reinsurers receive premiums of {premium:amount} and bear claims of "
            "{claims:amount} to date, which is {ratio:pct0} of those premiums.",
            premium=premium,
            claims=totals[3],
            ratio=(totals[3] or 0.0) / premium,
        )
        doc.paragraph(lead, keep_with_next=True)
    titles = (_("Gross\npremium"), _("Ceded\npremium"), _("Gross\nclaims"), _("Ceded\nclaims"), _("Net\nclaims"))
    doc.table(
        _("Ceded premium against ceded claims"),
        [
            Column(_("Accident year")),
            *(Column(title, "amount") for title in titles),
            Column(_("Ceded\nloss ratio"), "pct0"),
        ],
        [*(row(str(year.year), amounts(year)) for year in years), row(_("Total"), totals)],
        compact=True,
    )
    doc.note(cessions_in_words(is_incurred=is_incurred))


def cessions_in_words(*, is_incurred: bool) -> str:
    return _(
        "Claims are {amounts} to date, after any indexation and before any other adjustment. They are not "
        "projected, so the ceded loss ratio of recent years is likely to be understated. Reinsurance commissions "
        "and reinstatement premiums are not included.",
        amounts=_("incurred amounts") if is_incurred else _("payments"),
    )


def _anchor(key: str) -> str:
    return f"thresholds {key}"


def _lack_of_evidence(doc: Document, prepared: PreparedData) -> None:
    if prepared.thresholds is None and (prepared.large_claim_threshold or prepared.catastrophe_threshold):
        lack = _(
            "The claims are too few or too similar for the choice of threshold to be supported by statistical evidence."
        )
        doc.callout("", lack, "warning")


def write_threshold_evidence(doc: Document, key: str, segment: SegmentResult) -> None:
    """For an annex."""
    if (prepared := segment.preparation) is None or (plots := prepared.thresholds) is None:
        return
    doc.section(_("{segment}: the thresholds for claims", segment=segment.name), anchor=_anchor(key), minor=True)
    chosen = [
        (prepared.large_claim_threshold, _("Large claims: {amount:amount}", amount=prepared.large_claim_threshold), 2),
        (prepared.catastrophe_threshold, _("Catastrophes: {amount:amount}", amount=prepared.catastrophe_threshold), 3),
    ]
    lines = [Reference(x=amount, label=label, variant=variant) for amount, label, variant in chosen if amount]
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
            "Above a threshold at which the generalised Pareto distribution fits, the mean excess is linear and "
            "the shape and the modified scale are stable. The Hill estimate is stable if the tail is of Pareto "
            "type. The charts run from {lowest:amount}, which {most:num0} claims exceed, to {highest:amount}, "
            "which {fewest:num0} exceed.",
            lowest=plots.thresholds[0],
            most=plots.counts[0],
            highest=plots.thresholds[-1],
            fewest=plots.counts[-1],
        )
    ]
    if any(line.x is not None and not plots.thresholds[0] <= line.x <= plots.thresholds[-1] for line in lines):
        remarks.append(_("They give no evidence on a threshold outside that range."))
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
    if not shown and log[0].after.exposure is not None:  # a ready history
        is_runoff = method.parameter == "reserve_deviation"
        shown = ["exposure", "outcome"]
        totals["exposure"] = Column(_("Opening best estimate") if is_runoff else _("Premium"), "amount")
        totals["outcome"] = Column(_("Run-off") if is_runoff else _("Losses"), "amount")
    if any(finding.code == "case_reserves_only" for finding in method.findings):
        totals["best_estimate"] = Column(_("Case reserves"), "amount")
    rows = ([str(line.title), *_totals(line.after, shown), line.estimate, _effect(line)] for line in log)
    columns = [
        Column(_("Step")),
        *(totals[name] for name in shown),
        Column(_("Estimate"), "pct2"),
        Column(_("Effect,\nin points"), align="right"),
    ]
    doc.table(_("Control totals and estimate after each adjustment"), columns, rows)
    remark = _(
        "Each line gives the estimate, before credibility, that would result if no further adjustment were made, so "
        "the effects depend on the order of the steps. A dash marks a figure that does not exist at that stage."
    )
    doc.note(" ".join([remark, *(_on_rebuilding(line) for line in log if line.step == "rebuilding")]))


def _on_rebuilding(line: Adjustment) -> str:
    if line.effect == 0:
        return _(
            "No estimate exists without best estimates, so every line already uses the rebuilt ones and the effect "
            "of rebuilding cannot be shown separately."
        )
    return _(
        "The lines before rebuilding already use best estimates rebuilt on payments without a tail, so the effect "
        "shown for it is only that of the triangle and the tail that were chosen."
    )


def _totals(totals: Totals, names: list[str]) -> list[Cell]:
    return [getattr(totals, name) for name in names]


def _effect(line: Adjustment) -> Text:
    if line.before is None:
        return ""
    if line.step == "rebuilding" and line.effect == 0:
        return _("in every line")
    return format_value(None if line.effect is None else 100 * line.effect, "+num2")
