"""The minimum capital requirement and its coverage."""

from uspcal.language import _, format_value
from uspcal.law import SEGMENTS
from uspcal.reporting.chapters.caveats import write_caveats
from uspcal.reporting.document import Column, Document, Row, Total
from uspcal.results import Results
from uspcal.results.capital import Bound, Mcr


def mcr_conclusion(mcr: Mcr) -> str:
    if mcr.usp == mcr.standard:
        amount = _("The minimum capital requirement (MCR) is {usp:amount} with either set of parameters.", usp=mcr.usp)
    else:
        amount = _(
            "The minimum capital requirement (MCR) moves from {standard:amount} to {usp:amount}.",
            standard=mcr.standard,
            usp=mcr.usp,
        )
    if mcr.with_usp.ratio is None:
        return amount
    ratio = _(
        "Its coverage ratio is {standard:pct1} with the standard parameters and {usp:pct1} with those chosen.",
        standard=mcr.with_standard.ratio,
        usp=mcr.with_usp.ratio,
    )
    return f"{amount} {ratio}"


def write_mcr(doc: Document, results: Results) -> None:
    if (mcr := results.mcr) is None:
        return
    doc.section(_("The minimum capital requirement"))
    doc.paragraph(" ".join([mcr_conclusion(mcr), _set_by(mcr.with_usp.bound)]), keep_with_next=True)
    standard, usp = mcr.with_standard, mcr.with_usp
    rows: list[Row] = [
        (_("Linear MCR"), mcr.linear, mcr.linear),
        (_("Floor of the corridor"), standard.corridor_floor, usp.corridor_floor),
        (_("Cap of the corridor"), standard.corridor_cap, usp.corridor_cap),
        (_("Combined MCR"), standard.combined, usp.combined),
        (_("Absolute floor"), mcr.floor, mcr.floor),
        Total((_("MCR"), mcr.standard, mcr.usp)),
    ]
    if usp.ratio is not None:
        rows.append((_("Eligible own funds"), standard.own_funds, usp.own_funds))
        rows.append(Total((_("MCR coverage ratio"), *(format_value(each.ratio, "pct1") for each in (standard, usp)))))
    columns = [
        Column(_("Figure")),
        Column(_("Standard parameters"), "amount"),
        Column(_("Chosen parameters"), "amount"),
    ]
    doc.table(_("From the linear MCR to the MCR"), columns, rows, compact=True)
    if usp.ratio is not None and mcr.own_funds is None:
        doc.paragraph(
            _(
                "The coverage ratio uses the own funds eligible for the SCR. It is overstated if they include items "
                "that cannot cover the MCR, such as tier 3 or ancillary own funds, or tier 2 above its lower limit."
            )
        )
    _linear(doc, mcr)
    doc.note(
        _(
            "A USP moves the MCR only through the corridor, which is a share of the SCR. The provisions exclude the "
            "risk margin. No capital add-on is included, and the notional MCRs of an undertaking that writes both "
            "life and non-life insurance are not calculated."
        )
    )
    rules = (value for value in results.law.values if value.key.startswith("mcr_"))
    write_caveats(doc, results, rules, name_segments=False)


def _set_by(bound: Bound) -> str:
    return {
        "linear": _("With the chosen parameters the MCR is the linear one, which lies within the corridor."),
        "corridor_floor": _("With the chosen parameters the MCR is the floor of the corridor, and follows the SCR."),
        "corridor_cap": _("With the chosen parameters the MCR is the cap of the corridor, and follows the SCR."),
        "absolute_floor": _("With the chosen parameters the MCR is the absolute floor."),
    }[bound]


def _linear(doc: Document, mcr: Mcr) -> None:
    columns = [
        Column(_("Segment")),
        *(Column(_("Net provisions"), "amount"), Column(_("Factor"), "pct1")),
        *(Column(_("Net written premium"), "amount"), Column(_("Factor"), "pct1")),
        Column(_("Linear MCR"), "amount"),
    ]
    rows: list[Row] = [
        (str(SEGMENTS[key].name), p.provisions, p.provisions_factor, p.written_premium, p.premium_factor, p.charge)
        for key, p in mcr.segments.items()
    ]
    rows += [(_("Life obligations"), "", "", "", "", mcr.life)] if mcr.life else []
    rows.append(Total((_("Total"), "", "", "", "", mcr.linear)))
    doc.table(_("The linear MCR by segment"), columns, rows, compact=True)
