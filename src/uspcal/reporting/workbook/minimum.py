"""The MCR, with the cells of template S.28.01.01: Articles 248 to 250."""

from uspcal.language import _
from uspcal.law import SEGMENTS
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.sheet import AMOUNT, PERCENT, Formula, Sheet, SheetColumn
from uspcal.reporting.workbook.volumes import Basis, basis_name
from uspcal.results.capital import Mcr

# The numbers of the segments, in the order of the template's rows, from R0020.
_ROWS = ("H1", "H2", "H3", *map(str, range(1, 10)), "H4", "10", "11", "12")


def write_mcr(book: FormulaWorkbook, law: LawSheet, ours: Mcr, solvency: Sheet) -> None:
    sheet = book.sheet("S.28.01.01", "S.28.01.01  " + _("The minimum capital requirement"), order.TEMPLATES)
    for basis in ("usp", "standard"):
        _write_steps(sheet, law, basis, ours, solvency)
    sheet.heading(_("The undertaking's own figures"))
    sheet.given("floor", _("Absolute floor"), ours.floor, AMOUNT)
    sheet.given("life", _("Life obligations"), ours.life, AMOUNT)
    if ours.own_funds is not None:
        sheet.given("own_funds", _("Eligible own funds"), ours.own_funds, AMOUNT)
    rows = {key: f"R{20 + 10 * _ROWS.index(SEGMENTS[key].number):04}" for key in ours.segments}
    keys = sorted(rows, key=rows.__getitem__)
    parts = [ours.segments[key] for key in keys]
    alphas, betas = (
        [Formula(law.value(factor, key)) for key in keys] for factor in ("mcr_provisions_factor", "mcr_premium_factor")
    )
    charge = Formula("[alpha]*MAX(0,[provisions])+[beta]*MAX(0,[premium])")
    sheet.heading(_("The linear MCR by segment"))
    sheet.table(
        [
            SheetColumn("row", _("Row"), [f"{rows[key]}  {SEGMENTS[key].name}" for key in keys], look="label"),
            SheetColumn("provisions", "C0020\n" + _("Net provisions"), [p.provisions for p in parts], AMOUNT, "input"),
            SheetColumn(
                "premium", "C0030\n" + _("Net written premium"), [p.written_premium for p in parts], AMOUNT, "input"
            ),
            SheetColumn("alpha", _("Factor on provisions"), alphas, PERCENT),
            SheetColumn("beta", _("Factor on premium"), betas, PERCENT),
            SheetColumn("charge", _("Linear MCR"), charge, AMOUNT),
        ]
    )


def _write_steps(sheet: Sheet, law: LawSheet, basis: Basis, mcr: Mcr, solvency: Sheet) -> None:
    def step(row: str, label: str, formula: str, figure: float | None, *, result: bool = False) -> str:
        label = f"{row} C0070  {label}" if basis == "usp" else label
        sheet.step(f"{basis}_{row}", label, formula, AMOUNT, figure, result=result)
        return f"{{{basis}_{row}}}"

    ours = mcr.with_usp if basis == "usp" else mcr.with_standard
    sheet.steps(basis_name(basis))
    linear = step("R0300", _("Linear MCR"), "SUM({charge})+{life}", mcr.linear)
    scr = step("R0310", _("SCR"), solvency.ref(f"{basis}_scr"), None)
    high = step("R0320", _("Cap of the corridor"), f"{law.value('mcr_corridor_cap')}*{scr}", ours.corridor_cap)
    low = step("R0330", _("Floor of the corridor"), f"{law.value('mcr_corridor_floor')}*{scr}", ours.corridor_floor)
    combined = step("R0340", _("Combined MCR"), f"MIN(MAX({linear},{low}),{high})", ours.combined)
    floor = step("R0350", _("Absolute floor"), "{floor}", None)
    required = step("R0400", _("MCR"), f"MAX({combined},{floor})", ours.mcr, result=True)
    if ours.ratio is not None:
        funds = solvency.ref("own_funds") if mcr.own_funds is None else "{own_funds}"
        funds = f"({funds}+{solvency.ref('released')})" if basis == "usp" else funds
        sheet.step(f"{basis}_ratio", _("MCR coverage ratio"), f"{funds}/{required}", PERCENT, ours.ratio, result=True)
