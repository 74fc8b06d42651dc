"""The summary page's words on capital: the effect of the USPs, its sources, and what has moved since last time."""

from collections.abc import Iterator

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.capital.margin import margin_in_summary
from uspcal.reporting.chapters.capital.solvency import held_fixed
from uspcal.reporting.chapters.update import differ, main_cause
from uspcal.reporting.document import Document, KeyFigure, amount_spec, link, strong
from uspcal.reporting.wording import amounts_unit, in_quotes, module_name, parameter_label, sub_module_name
from uspcal.results import Results
from uspcal.results.update import Update

_MOST_SOURCES = 3


def write_left_out(doc: Document, results: Results) -> None:
    """A USP for revision risk reaches the SCR only through charges that the undertaking supplies."""
    shocks = [
        _(
            "{title}: the shock applied for is {usp:pct1}, against a standard {standard:pct1}.",
            title=each.title,
            usp=each.usp,
            standard=each.standard,
        )
        for each in results.revision_left_out.values()
    ]
    if not shocks or not results.scr.modules:
        return
    if results.solvency and results.solvency.usp.ratio is not None:
        title = _("The solvency ratio below leaves out {count:a parameter|# parameters} applied for", count=len(shocks))
    else:
        title = _("The capital below leaves out {count:a parameter|# parameters} applied for", count=len(shocks))
    effect = _("The effect on capital is not calculated, because the charges of the module concerned are not given.")
    if any(each.usp is not None and each.usp > each.standard for each in results.revision_left_out.values()):
        effect = " ".join([effect, _("A higher shock raises the capital required.")])
    doc.callout(title, " ".join([*shocks, effect]), "warning")


def write_capital_effect(doc: Document, results: Results, *, brief: bool) -> None:
    if not results.scr.modules:
        doc.paragraph(_("No solvency capital requirement (SCR) is given, because a volume is missing."))
        return
    if brief and (whole := results.solvency) and whole.usp.ratio is not None:
        ratio = _(
            "The solvency ratio moves from {standard:pct1} to {usp:pct1}.",
            standard=whole.standard.ratio,
            usp=whole.usp.ratio,
        )
        scr = _(
            "The capital required changes by {change:+amount}, in {unit}.",
            change=whole.change,
            unit=amounts_unit(results.study),
        )
        rest = scr, _sources(results, 1), margin_in_summary(results), held_fixed(results)
        doc.paragraph([strong(ratio), " ", " ".join(filter(None, rest))])
        return
    doc.key_figures(*_key_figures(results))
    sentences = (
        _meaning(results),
        _sources(results, 1 if brief else _MOST_SOURCES),
        margin_in_summary(results),
        held_fixed(results),
    )
    doc.paragraph(" ".join(filter(None, sentences)))


def _key_figures(results: Results) -> list[KeyFigure]:
    def capital(label: str, standard: float, usp: float, change: float | None) -> KeyFigure:
        remark = _(
            "{change:+pct1} against {standard:amount} with standard parameters", change=change, standard=standard
        )
        return KeyFigure(label, format_value(usp, "amount"), remark)

    if (whole := results.solvency) is None:
        modules = results.scr.modules.items()
        return [capital(sub_module_name(module), scr.standard, scr.usp, scr.relative_change) for module, scr in modules]
    scr = capital(_("SCR with the USPs"), whole.standard.scr, whole.usp.scr, whole.relative_change)
    if whole.usp.ratio is None:
        return [scr]
    return [
        KeyFigure(
            _("Solvency ratio before"), format_value(whole.standard.ratio, "pct1"), _("with standard parameters")
        ),
        KeyFigure(_("Solvency ratio after"), format_value(whole.usp.ratio, "pct1"), _("with the USPs")),
        scr,
    ]


def _meaning(results: Results) -> str:
    unit = amounts_unit(results.study)
    if results.solvency is None:
        return _(
            "This is the capital required for premium and reserve risk alone, in {unit}. The whole solvency capital "
            "requirement (SCR) and the solvency ratio are not calculated.",
            unit=unit,
        )
    if results.solvency.usp.ratio is None:
        return _("The solvency capital requirement (SCR) is in {unit}. No solvency ratio is calculated.", unit=unit)
    return _("The ratio is own funds over the solvency capital requirement (SCR), which is in {unit}.", unit=unit)


def _sources(results: Results, most: int) -> str:
    """The largest contributions, and the sum of the others, so that the sentence adds up to the change."""
    changes: dict[str, float] = {}
    for part in (part for scr in results.scr.modules.values() for part in scr.contributions):
        if part.cause == "diversification":
            name = _("the loss of geographical diversification")
        else:
            name = in_quotes(parameter_label(results, part.segment, part.cause))
        changes[name] = changes.get(name, 0.0) + (part.change if part.scr_change is None else part.scr_change)
    for module, effect in results.solvency.revision.items() if results.solvency else ():
        changes[in_quotes(results.revision[module].title)] = effect.scr_change
    ranked = sorted(changes.items(), key=lambda each: -abs(each[1]))
    if len(ranked) > most + 1:
        ranked[most:] = [(_("all other causes"), sum(change for _name, change in ranked[most:]))]
    spec = "+" + amount_spec(change for _name, change in ranked)
    sources = [f"{name} ({format_value(change, spec)})" for name, change in ranked]
    return _("The change in capital comes from {sources}.", sources=sources) if sources else ""


def write_moves(doc: Document, results: Results, *, brief: bool) -> None:
    if (update := results.update) is None:
        return
    if update.same_date:
        lead = _("Since the version filed,")
    else:
        lead = _("Since the calibration at {date},", date=update.reference_date)
    sentences = [_parameter_moves(results, update)]
    if update.ratio:
        sentences.append(_("The solvency ratio with the USPs was then {before:pct1}.", before=update.ratio[0]))
    if not brief:
        sentences += _other_moves(results, update)
    doc.paragraph([link(lead, anchors.UPDATE), " ", " ".join(sentences)])


def _parameter_moves(results: Results, update: Update) -> str:
    if not (moved := [move for move in update.parameters if any(move.causes.values())]):
        return _("no standard deviation has moved.")
    most = max(moved, key=lambda move: abs(move.after - move.before))
    return _(
        "{count:one net standard deviation has|# net standard deviations have} moved{count:,|, most of all} that of "
        "“{parameter}”, from {before:pct2} to {after:pct2}, mainly because of {cause}.",
        count=len(moved),
        parameter=parameter_label(results, most.segment, most.risk),
        before=most.before,
        after=most.after,
        cause=main_cause(most),
    )


def _other_moves(results: Results, update: Update) -> Iterator[str]:
    for module, move in update.scr.items():
        if differ(move.before, move.after, "amount"):
            yield _(
                "The capital for {module:lower} premium and reserve risk has moved from {before:amount} to "
                "{after:amount}, mainly because of {cause}.",
                module=module_name(module),
                before=move.before,
                after=move.after,
                cause=main_cause(move),
            )
    for kind, (before, after) in update.revision.items():
        if differ(before, after, "pct2"):
            yield _(
                "{title}: the shock moves from {before:pct2} to {after:pct2}.",
                title=results.revision[kind].title,
                before=before,
                after=after,
            )
    if update.assessments:
        yield _("The conclusion has changed for {count:one method|# methods}.", count=len(update.assessments))
