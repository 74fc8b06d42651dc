"""The chapter on capital, with standard and with chosen parameters."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.law import REGIONS, Module
from uspcal.reporting import anchors
from uspcal.reporting.chapters.capital.change import write_contributions, write_intervals
from uspcal.reporting.chapters.capital.law import write_covers, write_law_comparison
from uspcal.reporting.chapters.capital.margin import margin_effect, write_risk_margin
from uspcal.reporting.chapters.capital.minimum import mcr_conclusion, write_mcr
from uspcal.reporting.chapters.capital.plan import write_plan
from uspcal.reporting.chapters.capital.solvency import write_solvency
from uspcal.reporting.chapters.caveats import write_legal_caveats
from uspcal.reporting.chapters.sought import lack_of_support
from uspcal.reporting.document import Axis, Bars, Cell, Chart, Column, Document, Math, Row, Total, strong, with_symbols
from uspcal.reporting.document.charts import FEWEST_CHARTED
from uspcal.reporting.wording import amounts_unit, in_quotes, module_name, segment_name, sub_module_name
from uspcal.results import ModuleCapital, ModuleScr, Results


def write_capital(doc: Document, results: Results) -> None:
    doc.chapter(_("Capital"), anchor=anchors.CAPITAL)
    if not results.scr.modules:
        missing = [segment.name for segment in results.segments.values() if segment.volumes is None]
        doc.paragraph(_("No SCR is calculated, because no volume is given for {segments}.", segments=missing))
        write_covers(doc, results)
        write_plan(doc, results)
        return
    doc.paragraph(" ".join(_conclusion(results)))
    if unsupported := lack_of_support(results):
        regardless = _("The chosen parameters are those applied for, whatever the conclusion on each.")
        doc.paragraph([strong(unsupported), " ", regardless])
    doc.paragraph([_scope(results), " ", _("Sums and differences are taken before rounding.")])
    _formulas(doc)
    _volumes(doc, results)
    for module, scr in results.scr.modules.items():
        _module(doc, results, module, scr)
    write_risk_margin(doc, results)
    write_solvency(doc, results)
    write_mcr(doc, results)
    write_contributions(doc, results)
    write_intervals(doc, results)
    write_covers(doc, results)
    write_law_comparison(doc, results)
    write_plan(doc, results)


def _conclusion(results: Results) -> Iterator[str]:
    if solvency := results.solvency:
        yield _effect(_("The SCR"), solvency.standard.scr, solvency.usp.scr, solvency.change, solvency.relative_change)
        if solvency.own_funds is not None and solvency.change:
            yield _(
                "The solvency ratio moves from {standard:pct1} to {usp:pct1}.",
                standard=solvency.standard.ratio,
                usp=solvency.usp.ratio,
            )
    for module, scr in results.scr.modules.items():
        yield _effect(_capital_for(module), scr.standard, scr.usp, scr.change, scr.relative_change)
    if results.risk_margin:
        yield margin_effect(results.risk_margin)
    if results.mcr:
        yield mcr_conclusion(results.mcr)
    if results.revision_left_out:
        yield _(
            "These figures leave out a parameter for revision risk, because the charges of its module are not given."
        )
    intervals = results.scr_intervals
    if intervals and (ends := intervals.envelope.scr):
        yield _(
            "With all the parameters at the bounds of their 90% intervals together, the SCR would range from "
            "{low:amount} to {high:amount}.",
            low=ends[0],
            high=ends[1],
        )
        if solvency and solvency.usp.scr < solvency.standard.scr < ends[1]:
            yield _("The upper figure exceeds the SCR with the standard parameters.")


def _scope(results: Results) -> str:
    if results.solvency:
        return _(
            "This chapter calculates premium and reserve risk in the segments of the study, and carries it to the "
            "undertaking's SCR with the figures given for the other risks. Amounts are in {unit}.",
            unit=amounts_unit(results.study),
        )
    return _(
        "This chapter covers premium and reserve risk in the segments of the study. It is not the undertaking's "
        "whole SCR: the other risks, and diversification with them, are left out. Amounts are in {unit}.",
        unit=amounts_unit(results.study),
    )


def _formulas(doc: Document) -> None:
    doc.section(_("The standard formula"))
    doc.paragraph(
        with_symbols(
            _(
                "A segment $s$ has a premium volume $V_p$ and a reserve volume $V_r$, with net standard deviations "
                "$\\sigma_p$ and $\\sigma_r$. Its factor for geographical diversification, DIV, is the sum of the "
                "squares of its regions' shares. Annex III sets DIV to 1 in a segment with an undertaking-specific "
                "standard deviation, so a USP below the standard parameter can still raise the SCR."
            )
        ),
        keep_with_next=True,
    )
    doc.formula(r"V_s = (V_p + V_r)(0.75 + 0.25 \, \text{DIV})", _("Articles 116 and 147"))
    doc.formula(
        r"\sigma_s = \frac{\sqrt{\sigma_p^2 V_p^2 + \sigma_p V_p \sigma_r V_r + \sigma_r^2 V_r^2}}{V_p + V_r}",
        _("Articles 117 and 148"),
    )
    doc.formula(
        r"\text{SCR}_{\text{prem,res}} = 3 \, \sqrt{\sum_{s,t} \text{Corr}_{s,t} \, \sigma_s V_s \, \sigma_t V_t}",
        _("Articles 115, 117, 146 and 148"),
    )


def _volumes(doc: Document, results: Results) -> None:
    stated = {str(segment.name): segment.volumes for segment in results.segments.values() if segment.volumes}
    components: list[list[Cell]] = [
        [
            _("{segment} (capped)", segment=name) if parts.capped else name,
            *(parts.next_year, parts.last_year, parts.future_existing, parts.future_new, parts.future_multi_year),
            volumes.premium,
        ]
        for name, volumes in stated.items()
        if (parts := volumes.components)
    ]
    regions = [
        ("" if index else name, str(REGIONS.get(region, region)), volume)
        for name, volumes in stated.items()
        for index, (region, volume) in enumerate(volumes.regions.items())
    ]
    if components or regions:
        doc.section(_("Volumes"))
    if components:
        titles = (
            _("Next 12 months"),
            _("Last 12 months"),
            _("Future, existing contracts"),
            _("Future, new, a year or less"),
            _("Future, new multi-year"),
            _("Premium volume"),
        )
        columns = [Column(_("Segment")), *(Column(title, "amount") for title in titles)]
        doc.table(_("Premium volumes from their components, Articles 116(3) and 147(3)"), columns, components)
        doc.paragraph(
            _(
                "The volume is the greater of the premiums of the next and the last 12 months, plus the expected "
                "present value of future premiums. For existing contracts and new multi-year contracts, these are the "
                "premiums earned after the next 12 months; the latter count at the share given in the annex on the "
                "law. For new contracts of a year or less, they exclude the 12 months after each contract's own "
                "recognition, and so are close to zero for annual policies."
            )
        )
        if any(volumes.components and volumes.components.capped for volumes in stated.values()):
            doc.paragraph(
                _(
                    "Where premium is capped, the last 12 months are ignored. Article 116(4) allows this only if the "
                    "board has decided the cap, controls it and has informed the supervisor."
                )
            )
    if regions:
        columns = [Column(_("Segment")), Column(_("Region")), Column(_("Premium and reserve volume"), "amount")]
        doc.table(_("Volumes by region, Annex III"), columns, regions, compact=True)


def _module(doc: Document, results: Results, module: Module, scr: ModuleScr) -> None:
    doc.section(sub_module_name(module))
    standard, chosen = scr.with_standard.segments, scr.with_usp.segments
    if lost := [in_quotes(segment_name(key)) for key in scr.diversification_lost_in]:
        doc.paragraph(
            _(
                "The USPs remove the geographical diversification of {segments}, which accounts for {amount:amount} "
                "of this capital with the chosen parameters.",
                segments=lost,
                amount=scr.diversification_lost,
            )
        )
    _build_up(doc, _("Premium and reserve risk with standard parameters"), scr.with_standard)
    _build_up(doc, _("Premium and reserve risk with the chosen parameters"), scr.with_usp)
    write_legal_caveats(doc, results, list(chosen))
    if len(chosen) >= FEWEST_CHARTED:
        places = range(len(chosen))
        bars = [
            Bars(
                [s.scr for s in segments.values()],
                places,
                label=label,
                variant=variant,
                horizontal=True,
                thickness=0.34,
                shift=shift,
            )
            for segments, label, variant, shift in (
                (standard, _("Standard parameters"), 1, -0.17),
                (chosen, _("Chosen parameters"), 0, 0.17),
            )
        ]
        names = Axis(categories=[segment_name(key) for key in chosen])
        chart = Chart(Axis(_("Premium and reserve risk"), from_zero=True), names, bars)
        doc.figure(_("Each segment's premium and reserve risk before diversification"), chart, shape="rows")


def _capital_for(module: Module) -> str:
    return _("The capital for {module:lower} premium and reserve risk", module=module_name(module))


def _effect(figure: str, standard: float, usp: float, change: float, relative: float | None) -> str:
    if change == 0:
        return _("{figure} is {scr:amount} with both the standard and the chosen parameters.", figure=figure, scr=usp)
    return _(
        "{figure} moves from {standard:amount} with the standard parameters to {usp:amount} with those chosen, a "
        "change of {change:+amount} ({relative:+pct1}).",
        figure=figure,
        standard=standard,
        usp=usp,
        change=change,
        relative=relative,
    )


def _build_up(doc: Document, caption: str, capital: ModuleCapital) -> None:
    columns = [
        Column(_("Segment")),
        Column(Math("V_p"), "amount"),
        Column(Math("V_r"), "amount"),
        Column(Math(r"\sigma_p"), "pct2"),
        Column(Math(r"\sigma_r"), "pct2"),
        Column(Math(r"\text{DIV}"), "num3"),
        Column(Math("V_s"), "amount"),
        Column(Math(r"\sigma_s"), "pct2"),
        Column(_("Capital"), "amount"),
    ]
    rows: list[Row] = [
        (
            segment_name(key),
            *(s.premium_volume, s.reserve_volume, s.premium_sigma, s.reserve_sigma),
            *(s.diversification, s.volume, s.sigma, s.scr),
        )
        for key, s in capital.segments.items()
    ]
    if len(rows) > 1:
        rows.append((_("Sum of the segments"), *[""] * 7, capital.undiversified))
        rows.append((_("Less diversification"), *[""] * 7, capital.diversification_benefit))
    rows.append(Total((_("All segments"), *[""] * 5, capital.volume, capital.sigma, capital.scr)))
    doc.table(caption, columns, rows)
