"""What moved since the previous pack, and why."""

from uspcal.language import _, format_value
from uspcal.law import Module
from uspcal.reporting import anchors
from uspcal.reporting.document import Cell, Column, Document, Row, Text, Total, muted, strong
from uspcal.reporting.wording import amounts_unit, module_name, risk_name, segment_name
from uspcal.results import Results
from uspcal.results.update import Cause, Move, Update


def write_update(doc: Document, results: Results) -> None:
    if (update := results.update) is None:
        return
    doc.chapter(_("Changes since the previous pack"), anchor=anchors.UPDATE)
    doc.paragraph(
        _(
            "The previous pack closed on {closing}, under the law of {law}. The causes below are applied one after "
            "another, so they add up to the change, and another order would share it out differently. "
            "“Restated data or treaty” is today's data, preparation and treaty terms on last time's years; “new years” "
            "adds those since, and drops any that the study now leaves out. The standard parameter includes any "
            "adverse development cover.",
            closing=update.reference_date,
            law=update.law_date,
        )
    )
    doc.bullets(map(str, update.remarks), small=True)
    _scr(doc, update.scr, amounts_unit(results.study))
    _parameters(doc, results, update)
    for kind, (before, after) in update.revision.items():
        doc.paragraph(
            _(
                "{title}: the shock moves from {before:pct2} to {after:pct2}.",
                title=results.revision[kind].title,
                before=before,
                after=after,
            )
        )
    _verdicts(doc, results, update)
    doc.note(_("SHA-256 of the previous results: {digest}", digest=update.sha256))


def _cause_names() -> dict[Cause, str]:
    return {
        "other": _("Not explained"),
        "restated_data": _("Restated data or treaty"),
        "new_year": _("New years"),
        "credibility": _("Credibility"),
        "law": _("Law or standard parameter"),
        "method": _("Choice of method"),
        "volume": _("Volume"),
    }


def _scr(doc: Document, moves: dict[Module, Move], unit: str) -> None:
    if not moves:
        return
    rows: list[Row] = [[_("Previous pack"), *(move.before for move in moves.values())]]
    rows += (
        [name, *(format_value(move.causes[cause], "+amount") for move in moves.values())]
        for cause, name in _cause_names().items()
        if cause != "other" or any(move.causes[cause] for move in moves.values())
    )
    rows.append(Total([_("This study"), *(move.after for move in moves.values())]))
    columns = [Column(""), *(Column(module_name(module), "amount") for module in moves)]
    doc.table(_("The premium and reserve risk SCR with the chosen parameters, in {unit}", unit=unit), columns, rows)


def _parameters(doc: Document, results: Results, update: Update) -> None:
    if not (moved := [move for move in update.parameters if any(move.causes.values())]):
        doc.paragraph(_("No net deviation has moved."))
        return
    columns = [
        Column(_("Parameter")),
        Column(_("Previous"), "pct2"),
        *(Column(_cause_names()[cause], "+pct2") for cause in moved[0].causes),
        Column(_("Now"), "pct2"),
    ]
    rows: list[list[Cell]] = [
        [
            _("{segment}: {risk}", segment=segment_name(results, move.segment), risk=risk_name(move.risk)),
            move.before,
            *(change or None for change in move.causes.values()),
            move.after,
        ]
        for move in moved
    ]
    doc.table(_("The net deviations that moved, with the causes in percentage points"), columns, rows)


def _verdicts(doc: Document, results: Results, update: Update) -> None:
    if not update.verdicts:
        doc.paragraph(_("Tests that both packs hold: {count}. No verdict has changed.", count=update.verdicts_compared))
        return
    words: dict[str, Text] = {
        "rejected": strong(_("rejected"), "error"),
        "not_rejected": _("not rejected"),
        "not_testable": muted(_("not testable")),
    }
    rows: list[list[Cell]] = [
        [
            segment_name(results, change.segment),
            _("{text} (risk group {name})", text=change.method, name=change.group)
            if change.group
            else str(change.method),
            str(change.hypothesis),
            words[change.before],
            words[change.after],
        ]
        for change in update.verdicts
    ]
    columns = [Column(name) for name in (_("Segment"), _("Method"), _("Hypothesis"), _("Previous"), _("Now"))]
    caption = _("Verdicts that changed: {changed} of {count}", changed=len(rows), count=update.verdicts_compared)
    doc.table(caption, columns, rows)
