"""The risk margin, with standard and with chosen parameters."""

from collections.abc import Iterable, Iterator
from math import isclose

from uspcal.language import _
from uspcal.reporting.chapters.caveats import write_caveats
from uspcal.reporting.document import Column, Document, Row, Total
from uspcal.reporting.wording import in_quotes, segment_name
from uspcal.results import Results, RiskMargin
from uspcal.results.other_risks import OTHER_RISKS


def margin_effect(margin: RiskMargin) -> str:
    name = _("The risk margin for reserve risk alone") if margin.is_reserve_risk_alone else _("The risk margin")
    if not margin.released:
        return _("{margin} is {amount:amount} with both sets of parameters.", margin=name, amount=margin.usp)
    return _(
        "{margin} moves from {standard:amount} to {usp:amount}, which changes own funds by {released:+amount} before "
        "tax.",
        margin=name,
        standard=margin.standard,
        usp=margin.usp,
        released=margin.released,
    )


def margin_in_summary(results: Results) -> str:
    """The change in the ratio in two parts, which add up to it: the SCR moves first, then own funds."""
    if (margin := results.risk_margin) is None:
        return ""
    whole = results.solvency
    if whole is None or whole.ratio_change is None or not margin.released:
        return " ".join([margin_effect(margin), *margin_left_out(results)])
    from_margin = margin.released / whole.usp.scr
    parts = _(
        "Of the ratio's change in percentage points, {scr:+num1} comes from the SCR and {funds:+num1} from the "
        "{margin:lower}, which changes own funds by {released:+amount} before tax.",
        scr=100 * (whole.ratio_change - from_margin),
        funds=100 * from_margin,
        margin=margin.title,
        released=margin.released,
    )
    return " ".join([parts, *margin_left_out(results)])


def margin_left_out(results: Results) -> list[str]:
    if not (margin := results.risk_margin) or not margin.left_out:
        return []
    names = _names(margin.left_out)
    return [_("The risk margin leaves out the reserves of {segments}, for want of a run-off.", segments=names)]


def write_risk_margin(doc: Document, results: Results) -> None:
    if (margin := results.risk_margin) is None:
        return
    doc.section(str(margin.title))
    doc.paragraph(" ".join([margin_effect(margin), *margin_left_out(results), _check(margin)]))
    doc.paragraph(
        _(
            "The margin is the cost of the capital that a reference undertaking would hold while it ran off the "
            "business, at a rate (CoC) of {rate:pct2} a year. Its SCR after t years is projected by sub-risk, with "
            "each standard deviation and geographical diversification factor held at today's value. The law sets "
            "the weight w, and r is the risk-free spot rate.",
            rate=margin.cost_of_capital,
        ),
        keep_with_next=True,
    )
    doc.formula(r"RM = CoC \, \sum_{t} \frac{w_{t} \, SCR_{t}}{(1 + r_{t+1})^{t+1}}", _("Articles 37 to 39 and 58"))
    _write_years(doc, margin)
    doc.paragraph(" ".join([*_run_off(margin), *_scope(margin)]))
    _write_other_risks(doc, margin)
    rules = (value for value in results.law.values if value.key.startswith("margin_"))
    write_caveats(doc, results, rules, name_segments=False)


def _names(keys: Iterable[str]) -> list[str]:
    return [in_quotes(segment_name(key)) for key in keys]


def _check(margin: RiskMargin) -> str:
    standard, usp = margin.with_standard.proportional, margin.with_usp.proportional
    if isclose(standard, margin.standard) and isclose(usp, margin.usp):
        return _("The proportional method is no check here, because the mix of risks is the same in every year.")
    return _(
        "As a check, the proportional method, which runs off the whole SCR with the reserves, gives {standard:amount} "
        "and {usp:amount}, and a change in own funds of {released:+amount}.",
        standard=standard,
        usp=usp,
        released=standard - usp,
    )


def _write_years(doc: Document, margin: RiskMargin) -> None:
    columns = [
        Column(_("Years elapsed")),
        *(Column(_("Reserves"), "amount"), Column(_("Weight"), "pct1"), Column(_("Spot rate"), "pct2")),
        *(Column(title, "amount") for title in (_("SCR, standard parameters"), _("SCR, chosen parameters"))),
        *(Column(title, "amount") for title in (_("Cost, standard parameters"), _("Cost, chosen parameters"))),
    ]
    pairs = enumerate(zip(margin.with_standard.years, margin.with_usp.years, strict=True))
    rows: list[Row] = [
        (str(year), old.reserves, old.weight, old.rate, old.scr, new.scr, old.cost, new.cost)
        for year, (old, new) in pairs
    ]
    rows.append(Total((_("Total"), *[""] * 5, margin.standard, margin.usp)))
    doc.table(_("The reference undertaking's capital and its discounted cost"), columns, rows, compact=True)


def _run_off(margin: RiskMargin) -> Iterator[str]:
    if margin.from_triangles:
        yield _(
            "For {segments}, the reserves run off as the chain ladder's payments do, taken at mid-year and "
            "discounted. Development beyond the triangle counts only where the data preparation sets a tail.",
            segments=_names(margin.from_triangles),
        )
    if stated := _names(key for key in margin.reference.run_off if key not in margin.from_triangles):
        yield _("For {segments}, the undertaking states the run-off.", segments=stated)


def _scope(margin: RiskMargin) -> Iterator[str]:
    if margin.is_reserve_risk_alone:
        yield _(
            "No other risk of the reference undertaking is given, so this is not the whole risk margin. "
            "Diversification with the other risks would usually absorb a part of the change."
        )
    else:
        yield _(
            "Premium, lapse and catastrophe risks count in the first year only. Counterparty default and operational "
            "risks run off with the reserves. A risk that the table below does not list is taken as zero."
        )
    yield _(
        "The margin covers the segments of this study, without life obligations or annuities, and takes no credit "
        "for deferred taxes."
    )


def _write_other_risks(doc: Document, margin: RiskMargin) -> None:
    risks = margin.reference.risks
    rows: list[Row] = [
        (_("Unexpired premium, {segment}", segment=segment_name(key)), premium)
        for key, premium in risks.unexpired_premium.items()
    ]
    rows += [(str(OTHER_RISKS[name]), figure) for name, figure in risks.charges.items() if figure]
    if rows:
        columns = [Column(_("Figure")), Column(_("Amount"), "amount")]
        doc.table(_("The reference undertaking's other risks at the valuation date"), columns, rows, compact=True)
