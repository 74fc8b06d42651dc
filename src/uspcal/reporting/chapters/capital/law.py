"""Adverse development covers, and capital under the law before and from 30 January 2027."""

from uspcal.language import _, format_value
from uspcal.law import REVIEW_DATE
from uspcal.reporting.chapters.caveats import is_marked, write_caveats
from uspcal.reporting.document import Column, Document, Row
from uspcal.reporting.wording import segment_name, sub_module_name
from uspcal.results import CapitalUnderLaw, CoverEffect, Results


def write_covers(doc: Document, results: Results) -> None:
    covers = {key: s.adverse_development_cover for key, s in results.segments.items() if s.adverse_development_cover}
    comparison = results.law_comparison
    if not covers:
        return
    doc.section(_("Adverse development covers"))
    doc.paragraph(
        [
            _(
                "From {date}, a cover that attaches at no more than V (1 + s) multiplies the standard deviation for "
                "reserve risk, s, by the factor below. V is the undiscounted net best estimate, A the attachment, "
                "L the cover, q the share and P the extra premium. How it combines with a USP is unsettled, so it is "
                "applied to the standard parameter only. Articles 117(4)-(5) and 148(4)-(5) set further conditions, "
                "which the calculation does not check and the undertaking must state.",
                date=REVIEW_DATE,
            ),
            *_provenance(results),
        ],
        keep_with_next=True,
    )
    doc.formula(r"\max(0, \frac{3 s V - q \, \min(V (1 + 3 s) - A, L) + P}{3 s V})", _("Regulation 2026/269"))
    if is_future := results.law.date < REVIEW_DATE:
        covers = comparison.covers if comparison and comparison.covers else covers
    columns = [
        Column(_("Segment")),
        *(Column(title, "amount") for title in ("V", "A", "L")),
        *(Column("q", "pct1"), Column("P", "amount"), Column("s", "pct2")),
        *(Column(_("Factor"), "num3"), Column(_("With the cover"), "pct2")),
    ]
    rows = [(segment_name(key), *_cover_cells(effect)) for key, effect in covers.items()]
    doc.table(_("The covers under the law of {date}", date=max(results.law.date, REVIEW_DATE)), columns, rows)
    if is_future:
        doc.note(_("The study applies an earlier law, so the covers affect only the comparison with the law of 2027."))


def _provenance(results: Results) -> list[str]:
    if not is_marked(results, "second_hand"):
        return []
    return [" ", _("The undertaking takes the rules of Regulation 2026/269 from secondary sources.")]


def _cover_cells(effect: CoverEffect) -> tuple[str | float | None, ...]:
    terms = effect.terms
    stated = (terms.best_estimate, terms.attachment, terms.cover, terms.share, terms.extra_premium, effect.deviation)
    if effect.status == "not_in_force":
        return (*stated, None, None)
    return (*stated, effect.factor if effect.status == "recognised" else _("not recognised"), effect.sigma)


def write_law_comparison(doc: Document, results: Results) -> None:
    if (comparison := results.law_comparison) is None:
        return
    doc.section(_("The law before and from {date}", date=REVIEW_DATE))
    before, after = comparison.before, comparison.after
    if before is None or after is None:
        doc.paragraph([_("The two laws are not compared."), " ", str(comparison.reason), *_provenance(results)])
        return
    scope = _(
        "Of Regulation 2026/269, only the rules on non-proportional cover, adverse development covers and geographical "
        "diversification are applied; whatever it changes in other risks is left out."
    )
    if results.mcr:
        scope += " " + _("Its factors for the MCR are applied too.")
    if results.risk_margin:
        scope += " " + _(
            "The risk margin follows each law. Own funds with standard parameters are the same under both, so the "
            "ratios show the effect of the USPs on the margin, and not that of the change of law."
        )
    if not comparison.moves and not results.risk_margin:
        same = _(
            "The laws of {before} and {after} give the same figures for this study.",
            before=before.date,
            after=after.date,
        )
        doc.paragraph([same, " ", scope, *_provenance(results)])
        return
    doc.paragraph([_effect_of_the_review(before, after), " ", scope, *_provenance(results)], keep_with_next=True)
    dates = [format_value(each.date) for each in (before, after)]
    titles = [
        *(_("Standard, {date}", date=day) for day in dates),
        *(_("Chosen, {date}", date=day) for day in dates),
    ]
    columns = [Column(_("Figure")), *(Column(title, "amount") for title in titles)]
    rows = _capital_rows(before, after, str(results.risk_margin.title) if results.risk_margin else "")
    doc.table(_("Capital under the two laws"), columns, rows, compact=True)
    moves = [
        (
            segment_name(move.segment),
            str(move.figure),
            *(format_value(figure, "amount" if move.is_amount else "pct2") for figure in (move.before, move.after)),
        )
        for move in comparison.moves
    ]
    columns = [Column(_("Segment")), Column(_("Figure")), *(Column(day, "amount") for day in dates)]
    if moves:
        doc.table(_("What differs between the two laws"), columns, moves, compact=True)
    write_caveats(doc, results, comparison.rules, name_segments=len(results.segments) > 1)


def _effect_of_the_review(before: CapitalUnderLaw, after: CapitalUnderLaw) -> str:
    if before.with_usp and after.with_usp:
        return _(
            "On the same data and choices, the SCR is {before:amount} under the earlier law and {after:amount} under "
            "the later one.",
            before=before.with_usp.scr,
            after=after.with_usp.scr,
        )
    return _("The same data and choices are calculated under both laws.")


def _capital_rows(before: CapitalUnderLaw, after: CapitalUnderLaw, margin_title: str) -> list[Row]:
    rows: list[Row] = [
        (
            sub_module_name(module),
            *(before.standard[module], after.standard[module], before.usp[module], after.usp[module]),
        )
        for module in before.standard
    ]
    positions = (before.with_standard, after.with_standard, before.with_usp, after.with_usp)
    if any(positions):
        rows.append((_("SCR"), *(each.scr if each else None for each in positions)))
    if any(each and each.ratio is not None for each in positions):
        rows.append((_("Solvency ratio"), *(format_value(each.ratio if each else None, "pct1") for each in positions)))
    if before.risk_margin and after.risk_margin:
        by_basis = zip(before.risk_margin, after.risk_margin, strict=True)
        rows.append((margin_title, *(amount for both in by_basis for amount in both)))
    if any(minima := [each.mcr if each else None for each in positions]):
        rows.append((_("MCR"), *(each.mcr if each else None for each in minima)))
    if any(each and each.ratio is not None for each in minima):
        rows.append((_("MCR coverage ratio"), *(format_value(each and each.ratio, "pct1") for each in minima)))
    return rows
