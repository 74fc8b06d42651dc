"""Where the change in capital comes from, and its estimation uncertainty."""

from uspcal.language import _
from uspcal.law import Module
from uspcal.reporting.document import (
    Axis,
    Bars,
    Cell,
    Chart,
    Column,
    Document,
    Intervals,
    Reference,
    Row,
    Total,
    amount_spec,
)
from uspcal.reporting.document.charts import FEWEST_CHARTED
from uspcal.reporting.wording import (
    between,
    module_name,
    parameter_label,
    replaces_factor,
    risk_name,
    segment_name,
    sub_module_name,
)
from uspcal.results import Contribution, Results, ScrIntervals, ScrRange


def write_contributions(doc: Document, results: Results) -> None:
    modules = {module: scr for module, scr in results.scr.modules.items() if scr.contributions}
    revision = results.solvency.revision if results.solvency else {}
    if not modules and not revision:
        return
    doc.section(_("Sources of the change"))
    parts = [part for scr in modules.values() for part in scr.contributions]
    amount = "+" + amount_spec([*(part.change for part in parts), *(each.scr_change for each in revision.values())])
    columns = [
        *(Column(_("Segment")), Column(_("Cause"))),
        *(
            Column(_("Standard\nnet \N{GREEK SMALL LETTER SIGMA}"), "pct2"),
            Column(_("Chosen\nnet \N{GREEK SMALL LETTER SIGMA}"), "pct2"),
        ),
        Column(_("Premium and reserve risk"), amount),
    ]
    columns += [Column(_("SCR"), amount)] if results.solvency else []
    rows: list[Row] = []
    for module, scr in modules.items():
        for part in scr.contributions:
            ends = ("", "") if part.cause == "diversification" else (part.before, part.after)
            row = (segment_name(part.segment), _cause(results, part), *ends, part.change, part.scr_change)
            rows.append(row[: len(columns)])
        rows.append(Total((sub_module_name(module), "", "", "", scr.change, scr.scr_change)[: len(columns)]))
    if results.solvency and revision:
        rows += [(str(results.revision[key].title), "", "", "", "", each.scr_change) for key, each in revision.items()]
        rows.append(Total((_("SCR"), "", "", "", "", results.solvency.change)))
    doc.table(_("Each parameter's contribution to the change in capital"), columns, rows, compact=True)
    doc.note(
        _(
            "Before rounding, the contributions add up exactly. They do not depend on the order of the parameters, "
            "because the change in each square root is allocated at the midpoint between the standard and the chosen "
            "figures. Geographical diversification is removed last. A contribution is not the effect of changing that "
            "parameter alone."
        )
    )
    if len(parts) >= FEWEST_CHARTED:
        names = [
            _("{segment}, {risk:lower}", segment=segment_name(part.segment), risk=_cause(results, part))
            for part in parts
        ]
        changes = [part.scr_change if results.solvency else part.change for part in parts]
        names += [str(results.revision[module].title) for module in revision]
        changes += [each.scr_change for each in revision.values()]
        label = _("Change in the SCR") if results.solvency else _("Change in premium and reserve risk")
        marks = [Bars(changes, range(len(names)), horizontal=True)]
        doc.figure(
            _("Contributions to the change in capital"), Chart(Axis(label), Axis(categories=names), marks), shape="rows"
        )


def _cause(results: Results, part: Contribution) -> str:
    if part.cause == "diversification":
        return _("Loss of geographical diversification")
    is_factor = replaces_factor(results.segments[part.segment].parameters[part.cause].method)
    return _("Reinsurance factor") if is_factor else risk_name(part.cause)


def write_intervals(doc: Document, results: Results) -> None:
    if (intervals := results.scr_intervals) is None:
        return
    doc.section(_("Estimation uncertainty"))
    doc.paragraph(
        _(
            "Each row sets one chosen parameter at the two bounds of its 90% interval, after credibility, and leaves "
            "the others unchanged. The intervals measure estimation error only, and assume that each method's "
            "assumptions hold. The lower figure of each range is given first."
        ),
        keep_with_next=True,
    )
    solvency, several = results.solvency, len(intervals.parameters) + len(intervals.revision) > 1
    titles = [
        _("Net standard deviation or shock") if intervals.revision else _("Net standard deviation"),
        _("Premium and reserve risk"),
    ]
    titles += [_("SCR")] if solvency else []
    titles += [_("Solvency ratio")] if solvency and solvency.own_funds is not None else []
    columns = [Column(_("Parameter")), *(Column(title, align="right") for title in titles)]

    def cells(name: str, sigma: Cell, module: Module | None, ends: ScrRange) -> list[Cell]:
        own = between(ends.premium_reserve[module], "amount") if module else ""
        return [name, sigma, own, between(ends.scr, "amount"), between(ends.ratio, "pct1")][: len(columns)]

    rows: list[Row] = [
        cells(
            parameter_label(results, p.segment, p.risk),
            between(p.sigma, "pct2"),
            results.segments[p.segment].module,
            p,
        )
        for p in intervals.parameters
    ]
    rows += [
        cells(str(results.revision[module].title), between(each.shock, "pct2"), None, each)
        for module, each in intervals.revision.items()
    ]
    envelope = intervals.envelope
    if several and len(envelope.premium_reserve) == 1:
        rows.append(
            Total(cells(_("All parameters at their bounds"), "", next(iter(envelope.premium_reserve)), envelope))
        )
    elif several:
        for module, ends in envelope.premium_reserve.items():
            name = _("{module}: all parameters at their bounds", module=module_name(module))
            rows.append(Total([name, "", between(ends, "amount"), "", ""][: len(columns)]))
        rows += [Total(cells(_("All parameters at their bounds"), "", None, envelope))] if solvency else []
    doc.table(_("Capital at the bounds of the 90% intervals"), columns, rows, compact=True)
    if several:
        doc.note(
            _(
                "With all parameters at their bounds together, the range is an envelope. It is wider than a 90% "
                "interval, unless the estimation errors are perfectly correlated."
            )
        )
    names = [parameter_label(results, key, risk) for key, risk in intervals.without_interval]
    carried = solvency.revision if solvency else {}
    names += [str(results.revision[module].title) for module in carried if module not in intervals.revision]
    if names:
        doc.note(
            _("The ranges leave out the estimation error of parameters that have no interval ({names}).", names=names)
        )
    if several:
        _interval_charts(doc, results, intervals)


def _interval_charts(doc: Document, results: Results, intervals: ScrIntervals) -> None:
    named: list[tuple[str, ScrRange]] = [(parameter_label(results, p.segment, p.risk), p) for p in intervals.parameters]
    named += [(str(results.revision[module].title), each) for module, each in intervals.revision.items()]
    named.append((_("All parameters at their bounds"), intervals.envelope))
    if solvency := results.solvency:
        ranges = [(name, each.scr) for name, each in named if each.scr]
        _chart(doc, _("The SCR over the intervals"), ranges, solvency.standard.scr, solvency.usp.scr)
        return
    for module, scr in results.scr.modules.items():
        ranges = [(name, each.premium_reserve[module]) for name, each in named if module in each.premium_reserve]
        caption = _("{figure} over the intervals", figure=sub_module_name(module))
        _chart(doc, caption, ranges, scr.standard, scr.usp)


def _chart(
    doc: Document, caption: str, ranges: list[tuple[str, tuple[float, float]]], standard: float, chosen: float
) -> None:
    if len(ranges) < FEWEST_CHARTED:
        return
    names, ends = zip(*ranges, strict=True)
    marks = (
        Reference(x=standard, label=_("Standard parameters")),
        Reference(x=chosen, label=_("Chosen parameters"), variant=0),
        Intervals([low for low, _high in ends], [high for _low, high in ends], range(len(ranges))),
    )
    doc.figure(caption, Chart(Axis(_("Capital")), Axis(categories=names), marks), shape="rows")
