"""A module's premium and reserve risk: Articles 115 and 117, or 146 and 148."""

from collections.abc import Mapping
from itertools import combinations

from uspcal.language import _
from uspcal.law import SEGMENTS, Law, Module
from uspcal.reporting.wording import module_name, sub_module_name
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.sheet import AMOUNT, PERCENT, Formula, Sheet, SheetColumn
from uspcal.reporting.workbook.volumes import BASES, basis_name
from uspcal.results import ModuleScr


def write_module(
    book: FormulaWorkbook, law: LawSheet, module: Module, ours: ModuleScr, segments: Mapping[str, Sheet]
) -> Sheet:
    sheet = book.sheet(module_name(module), sub_module_name(module), order.MODULES)
    keys = list(ours.with_usp.segments)
    for basis, capital in zip(BASES, (ours.with_standard, ours.with_usp), strict=True):
        volume, sigma = f"{{{basis}_volume}}", f"{{{basis}_sigma}}"
        root = f"SQRT(SUMPRODUCT({{{basis}_risks}},{{{basis}_weighted}}))"
        sheet.steps(basis_name(basis))
        sheet.step(f"{basis}_volume", _("Volume measure, V"), f"SUM({{{basis}_volumes}})", AMOUNT, capital.volume)
        combined = f"IF({volume}=0,0,{root}/{volume})"
        sheet.step(f"{basis}_sigma", _("Combined standard deviation, σ"), combined, PERCENT, capital.sigma)
        label = _("SCR for premium and reserve risk, 3 σ V")
        sheet.step(f"{basis}_scr", label, f"3*{sigma}*{volume}", AMOUNT, capital.scr, result=True)
    sheet.steps(_("Effect of the parameters chosen"))
    sheet.step("change", _("Change"), "{usp_scr}-{standard_scr}", AMOUNT, ours.change, scale=ours.standard)

    names = [f"{SEGMENTS[key].number} {SEGMENTS[key].name}" for key in keys]
    for basis in BASES:
        volumes = [Formula(segments[key].ref(f"{basis}_volume")) for key in keys]
        sigmas = [Formula(segments[key].ref(f"{basis}_sigma")) for key in keys]
        weighted = [Formula(f"SUMPRODUCT({{with_{key}}},{{{basis}_risks}})") for key in keys]
        sheet.heading(_("Segments, with the standard parameters") if basis == "standard" else _("Segments, as chosen"))
        sheet.table(
            [
                SheetColumn(f"{basis}_names", _("Segment"), names, look="label"),
                SheetColumn(f"{basis}_volumes", "V", volumes, AMOUNT),
                SheetColumn(f"{basis}_sigmas", "σ", sigmas, PERCENT),
                SheetColumn(f"{basis}_risks", "σ V", Formula(f"[{basis}_sigmas]*[{basis}_volumes]"), AMOUNT),
                SheetColumn(f"{basis}_weighted", _("Sum of correlation × σ V"), weighted, AMOUNT),
            ]
        )
    correlations = {frozenset(pair): _correlation(law, *pair) for pair in combinations(keys, 2)}
    matrix = [
        SheetColumn(f"with_{s}", SEGMENTS[s].number, [correlations.get(frozenset((s, t)), 1) for t in keys], "0.00")
        for s in keys
    ]
    sheet.heading(_("Correlation between segments"))
    sheet.table([SheetColumn("names", _("Segment"), names, look="label"), *matrix])
    return sheet


def _correlation(law: LawSheet, one: str, other: str) -> Formula:
    def ask(text: Law) -> float:
        return text.correlation(one, other)

    return Formula(law.cite(ask))
