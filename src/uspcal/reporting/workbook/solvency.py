"""From premium and reserve risk to the SCR and the solvency ratio: Articles 87, 114, 144 and 145."""

from collections.abc import Mapping
from functools import partial

from uspcal.language import _
from uspcal.law import Law, Module
from uspcal.reporting.wording import sub_module_name
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.sheet import AMOUNT, PERCENT, Sheet
from uspcal.reporting.workbook.volumes import Basis, basis_name
from uspcal.results import Solvency
from uspcal.results.capital import OperationalRisk
from uspcal.results.other_risks import OTHER_RISKS

# The row and column of the USP for revision risk.
_SHOCK_CELLS = {"life": "S.26.03.01 R1000 C0090", "health": "S.26.04.01 R0900 C0090"}


def write_solvency(
    book: FormulaWorkbook,
    law: LawSheet,
    ours: Solvency,
    modules: Mapping[Module, Sheet],
    shocks: Mapping[str, Sheet],
    margin: Sheet | None,
) -> Sheet:
    sheet = book.sheet(_("SCR"), _("The SCR and the solvency ratio"), order.SCR)
    _write_position(sheet, law, "standard", ours, modules)
    _write_position(sheet, law, "usp", ours, modules)
    sheet.steps(_("Effect of the parameters chosen"))
    change = "{usp_scr}-{standard_scr}"
    sheet.step("change", _("Change in the SCR"), change, AMOUNT, ours.change, scale=ours.standard.scr)
    sheet.step("released", _("Change in own funds, before tax"), margin.ref("released") if margin else "0", AMOUNT)
    _write_revision(sheet, law, ours, shocks)
    if ours.operational:
        _write_operational(sheet, law, ours.operational)
    _write_given(sheet, ours, modules)
    return sheet


def _write_position(
    sheet: Sheet, law: LawSheet, basis: Basis, whole: Solvency, modules: Mapping[Module, Sheet]
) -> None:
    ours = whole.usp if basis == "usp" else whole.standard

    def step(name: str, label: str, formula: str, *, result: bool = False) -> str:
        sheet.step(f"{basis}_{name}", label, formula, AMOUNT, getattr(ours, name), result=result)
        return f"{{{basis}_{name}}}"

    def premium_reserve(module: Module) -> str:
        name = f"{module}_premium_reserve"
        source = modules[module].ref(f"{basis}_scr") if module in modules else f"{{{name}}}"
        return step(name, sub_module_name(module), source)

    def revised(module: str, name: str) -> str:
        if basis == "standard" or module not in whole.revision:
            return f"{{{name}}}"
        old, new = f"{{{module}_revision}}", f"{{{module}_charge}}"
        correlated = "+".join(
            law.cite(partial(Law.risk_correlation, table="life_correlation", one="revision", other=risk))
            + f"*{{{module}_{risk}}}"
            for risk in ("longevity", "expense")
        )
        square = f"{{{name}}}^2+{new}^2-{old}^2+2*({new}-{old})*({correlated})"
        return step(name, str(OTHER_RISKS[name]), f"SQRT(MAX(0,{square}))")

    root = law.risks_root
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
        "health_correlation",
        non_life_like=like,
        life_like=revised("health", "health_life_like"),
        catastrophe="{health_catastrophe}",
    )
    health = step("health", _("Health underwriting risk"), formula)
    formula = root(
        "basic_correlation",
        market="{market}",
        default="{default}",
        life=revised("life", "life"),
        health=health,
        non_life=non_life,
    )
    basic = step("basic", _("Basic SCR"), formula + "+{intangibles}")
    operational = "{operational}"
    if whole.operational:
        formula = f"MIN({law.value('operational_cap')}*{basic},{{before_cap}})"
        if whole.operational.unit_linked_expenses:
            formula += f"+{law.value('operational_unit_linked_factor')}*{{unit_linked}}"
        operational = step("operational", _("Operational risk"), formula)
    scr = step("scr", _("SCR"), f"{basic}+{operational}+{{adjustment}}", result=True)
    if ours.ratio is not None:
        funds = "({own_funds}+{released})" if basis == "usp" else "{own_funds}"
        sheet.step(f"{basis}_ratio", _("Solvency ratio"), f"{funds}/{scr}", PERCENT, ours.ratio, result=True)


def _write_revision(sheet: Sheet, law: LawSheet, ours: Solvency, shocks: Mapping[str, Sheet]) -> None:
    for module, effect in ours.revision.items():
        sheet.steps(shocks[module].title)
        sheet.given(f"{module}_longevity", _("Longevity risk"), effect.given.longevity, AMOUNT)
        sheet.given(f"{module}_expense", _("Expense risk"), effect.given.expense, AMOUNT)
        sheet.given(f"{module}_revision", _("Revision risk, standard shock"), effect.given.revision, AMOUNT)
        sheet.step(f"{module}_shock", f"{_SHOCK_CELLS[module]}  {_('USP')}", shocks[module].ref("usp"), PERCENT)
        formula = f"{{{module}_revision}}*{{{module}_shock}}/{law.value(f'{module}_revision_shock')}"
        sheet.step(f"{module}_charge", _("Revision risk, with the USP"), formula, AMOUNT, effect.charge)


def _write_operational(sheet: Sheet, law: LawSheet, ours: OperationalRisk) -> None:
    sheet.steps(_("Operational risk"))
    label = _("Operational risk before its cap")
    if (volumes := ours.volumes) is None:
        sheet.given("before_cap", label, ours.before_cap, AMOUNT)
    else:
        sheet.given("earned", _("Gross earned premium, last 12 months"), volumes.earned_premium, AMOUNT)
        sheet.given("previous", _("Gross earned premium, 12 months before"), volumes.previous_earned_premium, AMOUNT)
        sheet.given("provisions", _("Gross provisions, without risk margin"), volumes.provisions, AMOUNT)
        growth = f"MAX(0,{{earned}}-{law.value('operational_growth')}*{{previous}})"
        on_premium = f"{law.value('operational_premium_factor')}*({{earned}}+{growth})"
        on_provisions = f"{law.value('operational_provisions_factor')}*MAX(0,{{provisions}})"
        sheet.step("before_cap", label, f"MAX({on_premium},{on_provisions})", AMOUNT, ours.before_cap)
    if ours.unit_linked_expenses:
        sheet.given("unit_linked", _("Unit-linked expenses"), ours.unit_linked_expenses, AMOUNT)


def _write_given(sheet: Sheet, ours: Solvency, modules: Mapping[Module, Sheet]) -> None:
    calculated = {f"{module}_premium_reserve" for module in modules}
    calculated |= {"operational"} if ours.operational else set()
    labels = {name: str(label) for name, label in OTHER_RISKS.items() if name not in calculated}
    left_out = {key.replace(".", "_") for key in ours.taken_as_zero}
    sheet.heading(_("The undertaking's own figures"))
    for name, label in labels.items():
        marked = _("{figure} (not given, and taken as 0)", figure=label) if name in left_out else label
        sheet.given(name, marked, getattr(ours.given, name), AMOUNT)
    if ours.own_funds is not None:
        sheet.given("own_funds", _("Eligible own funds"), ours.own_funds, AMOUNT)
