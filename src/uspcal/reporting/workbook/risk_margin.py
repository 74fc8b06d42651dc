"""The risk margin by sub-risk, and by the proportional method: Articles 37 to 39 and 58."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import get_args

from uspcal.language import _
from uspcal.law import SEGMENTS, Law, Module
from uspcal.reporting.wording import sub_module_name
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.sheet import AMOUNT, COUNT, NUMBER, PERCENT, Formula, Sheet, SheetColumn
from uspcal.reporting.workbook.volumes import BASES, Basis, basis_name
from uspcal.results import Results, RiskMargin
from uspcal.results.other_risks import OTHER_RISKS


def write_risk_margin(
    book: FormulaWorkbook, law: LawSheet, results: Results, ours: RiskMargin, segments: Mapping[str, Sheet]
) -> Sheet:
    sheet = book.sheet(_("Risk margin"), str(ours.title), order.SCR)
    reference, risks = ours.reference, ours.reference.risks
    keys = [key for key in segments if key in reference.run_off or key in risks.unexpired_premium]
    for basis, margin in zip(BASES, (ours.with_standard, ours.with_usp), strict=True):
        sheet.steps(basis_name(basis))
        by_sub_risk = f"SUMPRODUCT({{price}},{{{basis}_scrs}})"
        sheet.step(f"{basis}_margin", str(ours.title), by_sub_risk, AMOUNT, margin.amount, result=True)
        proportional = f"{sheet.part(f'{basis}_scrs', 0)}*SUMPRODUCT({{price}},{{share}})"
        sheet.step(f"{basis}_proportional", _("By the proportional method"), proportional, AMOUNT, margin.proportional)
    sheet.steps(_("Effect of the parameters chosen"))
    label, released = _("Change in own funds, before tax"), "{standard_margin}-{usp_margin}"
    sheet.step("released", label, released, AMOUNT, ours.released, scale=ours.standard, result=True)
    sheet.line(
        _(
            "The change bears on row {row} of {template}. That row is reported by line of business, and this "
            "workbook does not allocate the margin to lines.",
            row="R0280",
            template="S.17.01.01",
        )
    )

    sheet.heading(_("The reference undertaking's other risks at the valuation date"))
    for key in keys:
        label = _("Unexpired premium, {segment}", segment=SEGMENTS[key].name)
        sheet.given(f"premium_{key}", label, risks.unexpired_premium.get(key, 0.0), AMOUNT)
    for name, figure in risks.charges.items():
        sheet.given(name, str(OTHER_RISKS[name]), figure, AMOUNT)

    _write_run_off(sheet, law, ours, keys, segments, is_weighted=Law(results.law.date).provides("margin_time_factor"))
    for basis in BASES:
        _write_capital(sheet, law, basis, len(reference.rates), {key: segments[key] for key in keys})
    return sheet


def _write_run_off(
    sheet: Sheet, law: LawSheet, ours: RiskMargin, keys: list[str], segments: Mapping[str, Sheet], *, is_weighted: bool
) -> None:
    rates = ours.reference.rates
    shares = [
        SheetColumn(
            f"left_{key}",
            str(SEGMENTS[key].name),
            [*(own := ours.reference.run_off.get(key, ())), *[0.0] * (len(rates) - len(own))],
            PERCENT,
            "given" if key in ours.from_triangles else "input",
        )
        for key in keys
    ]
    reserves = "+".join(f"[left_{key}]*{segments[key].ref('reserve')}" for key in keys)
    weight = f"MAX({law.value('margin_time_factor')}^[t],{law.value('margin_time_floor')})" if is_weighted else "1"
    price = f"{law.value('cost_of_capital')}*[weight]/(1+[rate])^([t]+1)"
    sheet.heading(_("The share of each reserve volume that is left, and the cost of capital"))
    sheet.table(
        [
            SheetColumn("t", _("Years elapsed"), list(range(len(rates))), COUNT),
            *shares,
            SheetColumn("reserves", _("Reserves"), Formula(reserves), AMOUNT),
            SheetColumn("share", _("Share left"), Formula(f"[reserves]/{sheet.part('reserves', 0)}"), PERCENT),
            SheetColumn("rate", _("Spot rate"), rates, PERCENT, "input"),
            SheetColumn("weight", _("Weight"), Formula(weight), NUMBER),
            SheetColumn("price", _("Discounted cost of one unit of SCR"), Formula(price), NUMBER),
        ]
    )


def _write_capital(sheet: Sheet, law: LawSheet, basis: Basis, years: int, segments: Mapping[str, Sheet]) -> None:
    def column(name: str, heading: str, formula: Callable[[int], str]) -> SheetColumn:
        return SheetColumn(f"{basis}_{name}", heading, [Formula(formula(year)) for year in range(years)], AMOUNT)

    def alone(key: str, year: int) -> str:
        own = segments[key].ref
        reserve = f"{own(f'{basis}_reserve_sigma')}*{own('reserve')}*{sheet.part(f'left_{key}', year)}"
        premium = f"{own(f'{basis}_premium_sigma')}*{{premium_{key}}}"
        risk = reserve if year else f"SQRT(({premium})^2+{premium}*{reserve}+({reserve})^2)"
        return f"3*(1-{own('share')}+{own('share')}*{own(f'{basis}_div')})*{risk}"

    def premium_reserve(module: Module, _year: int) -> str:
        figures = {key: f"[{basis}_of_{key}]" for key in segments if SEGMENTS[key].module == module}
        return law.root(figures, Law.correlation) if figures else "0"

    root = law.risks_root

    def non_life(year: int) -> str:
        own, others = f"[{basis}_non_life]", {"catastrophe": "{non_life_catastrophe}", "lapse": "{non_life_lapse}"}
        return own if year else root("non_life_correlation", premium_reserve=own, **others)

    def health(year: int) -> str:
        own = f"[{basis}_health]"
        like = root("non_life_like_correlation", premium_reserve=own, lapse="{health_lapse}")
        return own if year else root("health_correlation", non_life_like=like, catastrophe="{health_catastrophe}")

    def scr(year: int) -> str:
        share = sheet.part("share", year)
        modules = {module: f"[{basis}_{module}_module]" for module in get_args(Module)}
        basic = root("basic_correlation", default=f"({share}*{{default}})", **modules)
        return f"{basic}+MIN({law.value('operational_cap')}*{basic},{share}*{{operational}})"

    sheet.heading(basis_name(basis))
    sheet.table(
        [
            SheetColumn(f"{basis}_t", _("Years elapsed"), list(range(years)), COUNT),
            *(column(f"of_{key}", str(SEGMENTS[key].name), partial(alone, key)) for key in segments),
            *(column(module, sub_module_name(module), partial(premium_reserve, module)) for module in get_args(Module)),
            column("non_life_module", _("Non-life underwriting risk"), non_life),
            column("health_module", _("Health underwriting risk"), health),
            column("scrs", _("SCR"), scr),
        ]
    )
