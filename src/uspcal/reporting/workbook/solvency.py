"""From premium and reserve risk to the SCR and the solvency ratio: Articles 87, 114, 144 and 145."""

from collections.abc import Mapping
from functools import partial
from itertools import combinations

from uspcal.language import _
from uspcal.law import Aggregation, Law, Module
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.modules import module_title
from uspcal.reporting.workbook.sheet import AMOUNT, PERCENT, Sheet
from uspcal.reporting.workbook.volumes import Basis, basis_name
from uspcal.results import Position, Solvency
from uspcal.results.other_risks import OTHER_RISKS


def write_solvency(book: FormulaWorkbook, law: LawSheet, ours: Solvency, modules: Mapping[Module, Sheet]) -> Sheet:
    sheet = book.sheet(_("SCR"), _("The SCR and the solvency ratio"), order.SCR)
    _write_position(sheet, law, "standard", ours.standard, modules)
    _write_position(sheet, law, "usp", ours.usp, modules)
    sheet.steps(_("Effect of the parameters chosen"))
    change = "{usp_scr}-{standard_scr}"
    sheet.step("change", _("Change in the SCR"), change, AMOUNT, ours.change, scale=ours.standard.scr)
    _write_given(sheet, ours, modules)
    return sheet


def _write_position(sheet: Sheet, law: LawSheet, basis: Basis, ours: Position, modules: Mapping[Module, Sheet]) -> None:
    def step(name: str, label: str, formula: str, *, result: bool = False) -> str:
        sheet.step(f"{basis}_{name}", label, formula, AMOUNT, getattr(ours, name), result=result)
        return f"{{{basis}_{name}}}"

    def premium_reserve(module: Module) -> str:
        name = f"{module}_premium_reserve"
        source = modules[module].ref(f"{basis}_scr") if module in modules else f"{{{name}}}"
        return step(name, module_title(module), source)

    def root(table: Aggregation, **risks: str) -> str:
        terms = [f"{risk}^2" for risk in risks.values()]
        for one, other in combinations(risks, 2):
            correlation = law.cite(partial(Law.risk_correlation, table=table, one=one, other=other))
            terms.append(f"2*{correlation}*{risks[one]}*{risks[other]}")
        return f"SQRT({'+'.join(terms)})"

    sheet.steps(basis_name(basis))
    formula = root(
        "non_life_correlation",
        premium_reserve=premium_reserve("non_life"),
        catastrophe="{non_life_catastrophe}",
        lapse="{non_life_lapse}",
    )
    non_life = step("non_life", _("Non-life underwriting risk"), formula)
    formula = root("non_life_like_correlation", premium_reserve=premium_reserve("health"), lapse="{health_lapse}")
    like = step("health_non_life_like", _("Health similar to non-life"), formula)
    formula = root(
        "health_correlation", non_life_like=like, life_like="{health_life_like}", catastrophe="{health_catastrophe}"
    )
    health = step("health", _("Health underwriting risk"), formula)
    formula = root(
        "basic_correlation", market="{market}", default="{default}", life="{life}", health=health, non_life=non_life
    )
    basic = step("basic", _("Basic SCR"), formula + "+{intangibles}")
    scr = step("scr", _("SCR"), basic + "+{operational}+{adjustment}", result=True)
    if ours.ratio is not None:
        sheet.step(f"{basis}_ratio", _("Solvency ratio"), f"{{own_funds}}/{scr}", PERCENT, ours.ratio, result=True)


def _write_given(sheet: Sheet, ours: Solvency, modules: Mapping[Module, Sheet]) -> None:
    calculated = {f"{module}_premium_reserve" for module in modules}
    labels = {name: str(label) for name, label in OTHER_RISKS.items() if name not in calculated}
    left_out = {key.replace(".", "_") for key in ours.taken_as_zero}
    sheet.heading(_("The undertaking's own figures, which no parameter moves"))
    for name, label in labels.items():
        marked = _("{figure} (not given, and taken as 0)", figure=label) if name in left_out else label
        sheet.given(name, marked, getattr(ours.given, name), AMOUNT)
    if ours.own_funds is not None:
        sheet.given("own_funds", _("Eligible own funds"), ours.own_funds, AMOUNT)
