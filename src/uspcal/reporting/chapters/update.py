"""What changed since the previous calibration, or since the version filed, and why."""

from collections.abc import Iterator

from uspcal.language import _, format_value
from uspcal.law import Module
from uspcal.reporting import anchors
from uspcal.reporting.document import Cell, Column, Document, Row, Text, Total, amount_spec, strong
from uspcal.reporting.wording import amounts_unit, module_name, of_group, risk_name, segment_name, verdict_name
from uspcal.results import SUPPORT_WORDS, Results
from uspcal.results.update import Cause, Move, Update


def write_update(doc: Document, results: Results) -> None:
    if (update := results.update) is None:
        return
    title = _("Changes since the version filed") if update.same_date else _("Changes since the previous calibration")
    doc.chapter(title, anchor=anchors.UPDATE)
    doc.paragraph(" ".join(_conclusion(results, update)))
    doc.paragraph(" ".join([*_basis(update), *map(str, update.remarks)]))
    moves = (*update.scr.values(), *update.parameters)
    if causes := [cause for cause in _meanings() if any(move.causes.get(cause) for move in moves)]:
        doc.paragraph(
            _(
                "The causes are applied in the order below, so that they add up to each change; another order would "
                "share it out differently. A cause that had no effect is not shown."
            ),
            keep_with_next=True,
        )
        doc.bullets([strong(_("{names}.", names=cause_name(cause))), " ", _meanings()[cause]] for cause in causes)
        _capital(doc, update.scr, causes, amounts_unit(results.study))
        _parameters(doc, update, causes)
    _verdicts(doc, update)
    doc.note(_("The earlier results are identified by their SHA-256 digest, {digest}.", digest=update.sha256))


def cause_name(cause: Cause) -> str:
    return {
        "other": _("Not explained"),
        "restated_data": _("Changed data or treaty"),
        "new_year": _("New years"),
        "years_used": _("Years used"),
        "credibility": _("Credibility"),
        "law": _("Law or standard parameter"),
        "method": _("Choice of method"),
        "volume": _("Volume"),
    }[cause]


def main_cause(move: Move) -> str:
    """It completes "because of"."""
    phrases: dict[Cause, str] = {
        "other": _("a difference that is not explained"),
        "restated_data": _("changes to the data or the treaties"),
        "new_year": _("the experience observed since then"),
        "years_used": _("a change in the years used"),
        "credibility": _("the credibility given to the years now used"),
        "law": _("a change in the law or the standard parameter"),
        "method": _("a change of method"),
        "volume": _("a change in the volumes"),
    }
    return phrases[max(move.causes, key=lambda cause: abs(move.causes[cause]))]


def _meanings() -> dict[Cause, str]:
    return {
        "other": _("The earlier parameters and volumes do not reproduce the earlier capital by this amount."),
        "restated_data": _("The earlier method and years are applied to the present data, adjustments and treaties."),
        "new_year": _("The years observed since then are added, with any other change in the years used."),
        "years_used": _("Years are added to the calibration or left out of it, at the same valuation date."),
        "credibility": _("The credibility factor follows the number of years now used."),
        "law": _("The present law and standard parameters apply, with any adverse development cover."),
        "method": _("Another method, or the standard parameter, is now used."),
        "volume": _("The present volumes, regions and segments replace the earlier ones."),
    }


def _conclusion(results: Results, update: Update) -> Iterator[str]:
    if moved := sum(any(move.causes.values()) for move in update.parameters):
        yield _("{count:One standard deviation has|# standard deviations have} changed.", count=moved)
    else:
        yield _("No standard deviation has changed.")
    for module, move in update.scr.items():
        if any(move.causes.values()):
            yield _(
                "In {unit}, the capital for {module:lower} premium and reserve risk moves from {before:amount} to "
                "{after:amount}, mainly because of {cause}.",
                unit=amounts_unit(results.study),
                module=module_name(module),
                before=move.before,
                after=move.after,
                cause=main_cause(move),
            )
    if update.ratio and differ(*update.ratio, "pct1"):
        yield _(
            "The solvency ratio moves from {before:pct1} to {after:pct1}, which includes any change in own funds and "
            "in the other risks.",
            before=update.ratio[0],
            after=update.ratio[1],
        )
    for kind, (before, after) in update.revision.items():
        if differ(before, after, "pct2"):
            yield _(
                "For {title:lower}, the increase in annuity benefits moves from {before:pct2} to {after:pct2}; this "
                "change is not split by cause.",
                title=results.revision[kind].title,
                before=before,
                after=after,
            )
    for change in update.assessments:
        yield _(
            "The assessment of “{method}”{where} changes from “{then:lower}” to “{now:lower}”.",
            method=change.method,
            where=f" ({segment_name(change.segment)})" if change.segment else "",
            then=SUPPORT_WORDS[change.before],
            now=SUPPORT_WORDS[change.after],
        )


def differ(before: float, after: float, spec: str) -> bool:
    return format_value(before, spec) != format_value(after, spec)


def _basis(update: Update) -> Iterator[str]:
    dates = {"date": update.reference_date, "law": update.law_date}
    if update.same_date:
        yield _(
            "The version filed has the same valuation date, {date}, and applied the law in force on {law}.", **dates
        )
    else:
        yield _("The previous calibration was made at {date}, under the law in force on {law}.", **dates)
    if update.version:
        yield _("It was version {version}.", version=update.version)


def _capital(doc: Document, moves: dict[Module, Move], causes: list[Cause], unit: str) -> None:
    if not (shown := [cause for cause in causes if any(move.causes[cause] for move in moves.values())]):
        return
    spec = amount_spec(capital for move in moves.values() for capital in (move.before, move.after))
    rows: list[Row] = [[_("Before"), *(move.before for move in moves.values())]]
    rows += ([cause_name(c), *(format_value(move.causes[c], f"+{spec}") for move in moves.values())] for c in shown)
    rows.append(Total([_("Now"), *(move.after for move in moves.values())]))
    columns = [Column(""), *(Column(module_name(module), spec) for module in moves)]
    doc.table(_("Change in the capital for premium and reserve risk, by cause, in {unit}", unit=unit), columns, rows)


def _parameters(doc: Document, update: Update, causes: list[Cause]) -> None:
    if not (moved := [move for move in update.parameters if any(move.causes.values())]):
        return
    shown = [cause for cause in causes if any(move.causes.get(cause) for move in moved)]
    columns = [
        Column(_("Parameter")),
        Column(_("Before"), "pct2"),
        *(Column(cause_name(cause), "+pct2") for cause in shown),
        Column(_("Now"), "pct2"),
    ]
    rows: list[list[Cell]] = [
        [
            _("{segment}: {risk}", segment=segment_name(move.segment), risk=risk_name(move.risk)),
            move.before,
            *(move.causes[cause] or None for cause in shown),
            move.after,
        ]
        for move in moved
    ]
    doc.table(_("The net standard deviations that changed, with the causes in percentage points"), columns, rows)


def _verdicts(doc: Document, update: Update) -> None:
    if not update.verdicts:
        if update.verdicts_compared:
            doc.paragraph(_("No test that was made on both occasions has changed its verdict."))
        return

    def verdict(kind: str) -> Text:
        return strong(verdict_name(kind), "error") if kind == "rejected" else verdict_name(kind)

    rows: list[list[Cell]] = [
        [
            segment_name(change.segment) if change.segment else "",
            of_group(str(change.method), change.group),
            str(change.hypothesis),
            verdict(change.before),
            verdict(change.after),
        ]
        for change in update.verdicts
    ]
    doc.paragraph(
        _(
            "Of the {count} tests made on both occasions, {changed:one has changed its|# have changed their} verdict.",
            count=update.verdicts_compared,
            changed=len(rows),
        ),
        keep_with_next=True,
    )
    columns = [Column(name) for name in (_("Segment"), _("Method"), _("Assumption"), _("Before"), _("Now"))]
    doc.table(_("Verdicts that changed"), columns, rows)
