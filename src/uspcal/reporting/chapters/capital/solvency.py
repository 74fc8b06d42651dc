"""From premium and reserve risk to the SCR and the solvency ratio."""

from collections.abc import Iterator, Sequence

from uspcal.language import _, format_value
from uspcal.reporting.document import Column, Document, KeyFigure, Row, Total, muted
from uspcal.results import Results, Solvency
from uspcal.results.other_risks import other_risk_names


def held_fixed(results: Results) -> str:
    """What a full calculation could move, and this one does not. Empty without an SCR."""
    if (solvency := results.solvency) is None:
        return ""
    held = []
    if solvency.operational is None:
        held.append(_("the charge for operational risk"))
    if results.revision_left_out:
        held.append(_("the charge for revision risk"))
    held.append(_("the adjustment for loss-absorbing capacity"))
    if solvency.own_funds is not None or (results.mcr and results.mcr.own_funds is not None):
        if results.risk_margin is None:
            held.append(_("the risk margin"))
        held.append(_("the tiering limits on own funds"))
    return _("The comparison holds {items} fixed.", items=held)


def write_solvency(doc: Document, results: Results) -> None:
    if (solvency := results.solvency) is None:
        return
    doc.section(_("The SCR and the solvency ratio"))
    standard, usp = solvency.standard, solvency.usp
    change = _("{change:+amount} or {relative:+pct1}", change=solvency.change, relative=solvency.relative_change)
    figures = [
        KeyFigure(_("SCR, standard parameters"), format_value(standard.scr, "amount")),
        KeyFigure(_("SCR, chosen parameters"), format_value(usp.scr, "amount"), change),
    ]
    if solvency.own_funds is not None:
        figures.append(KeyFigure(_("Ratio, standard parameters"), format_value(standard.ratio, "pct1")))
        figures.append(KeyFigure(_("Ratio, chosen parameters"), format_value(usp.ratio, "pct1")))
    doc.key_figures(*figures)
    columns = [Column(_("Risk")), Column(_("Standard parameters"), "amount"), Column(_("Chosen parameters"), "amount")]
    doc.table(_("From premium and reserve risk to the SCR"), columns, _rows(solvency), compact=True)
    doc.note(
        _(
            "The risks in grey make up the module above them, with the correlations in the annex on the law. The "
            "other risks are the undertaking's figures. The study is taken to list every segment of the modules that "
            "it covers."
        )
    )
    doc.paragraph(held_fixed(results))
    if solvency.own_funds is None:
        doc.note(_("No solvency ratio is calculated, because own funds are not given."))
    if calculated := list(_calculated(results, solvency)):
        doc.paragraph(" ".join(calculated))
    if solvency.taken_as_zero:
        risks = other_risk_names(solvency.taken_as_zero)
        doc.paragraph(_("The SCR takes as zero the items for which no figure is given ({risks}).", risks=risks))


def _calculated(results: Results, solvency: Solvency) -> Iterator[str]:
    for module, effect in solvency.revision.items():
        revision = results.revision[module]
        yield _(
            "{title}: the capital required is taken as proportional to the shock, and moves from {before:amount} at "
            "{standard:pct1} to {after:amount} at {usp:pct1}.",
            title=revision.title,
            before=effect.given.revision,
            standard=revision.standard,
            after=effect.charge,
            usp=revision.usp,
        )
    if solvency.revision:
        yield _("The annuities are not revalued, so this is approximate if their reinsurance is non-proportional.")
    if (operational := solvency.operational) is None:
        return
    if solvency.standard.operational == solvency.usp.operational:
        yield _(
            "Operational risk is {before:amount} before its cap, and is the same with either set of parameters.",
            before=operational.before_cap,
        )
    else:
        yield _(
            "Operational risk is {before:amount} before its cap, and moves because the cap follows the basic SCR.",
            before=operational.before_cap,
        )


def _rows(solvency: Solvency) -> list[Row]:
    given, standard, usp = solvency.given, solvency.standard, solvency.usp
    parts = [
        (_("Non-life premium and reserve risk"), standard.non_life_premium_reserve, usp.non_life_premium_reserve),
        (_("Non-life lapse risk"), given.non_life_lapse, given.non_life_lapse),
        (_("Non-life catastrophe risk"), given.non_life_catastrophe, given.non_life_catastrophe),
    ]
    health_parts = [
        (_("Health premium and reserve risk"), standard.health_premium_reserve, usp.health_premium_reserve),
        (_("Health lapse risk"), given.health_lapse, given.health_lapse),
        (_("Health similar to life"), standard.health_life_like, usp.health_life_like),
        (_("Health catastrophe risk"), given.health_catastrophe, given.health_catastrophe),
    ]

    def of_which(risks: Sequence[tuple[str, float | None, float | None]]) -> list[Row]:
        return [
            [muted(name), *(muted(format_value(figure, "amount")) for figure in (old, new))]
            for name, old, new in risks
            if old or new
        ]

    rows: list[Row] = [
        (_("Non-life module"), standard.non_life, usp.non_life),
        *of_which(parts),
        (_("Health module"), standard.health, usp.health),
        *of_which(health_parts),
        (_("Market module"), given.market, given.market),
        (_("Counterparty default module"), given.default, given.default),
        (_("Life module"), standard.life, usp.life),
        (_("Diversification between modules"), standard.diversification, usp.diversification),
        (_("Intangible assets"), given.intangibles, given.intangibles),
        Total((_("Basic SCR"), standard.basic, usp.basic)),
        (_("Operational risk"), standard.operational, usp.operational),
        (_("Adjustment for loss-absorbing capacity"), given.adjustment, given.adjustment),
        Total((_("SCR"), standard.scr, usp.scr)),
    ]
    if solvency.own_funds is not None:
        rows.append((_("Eligible own funds"), standard.own_funds, usp.own_funds))
        rows.append(Total((_("Solvency ratio"), format_value(standard.ratio, "pct1"), format_value(usp.ratio, "pct1"))))
    return rows
