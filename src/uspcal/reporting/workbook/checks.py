"""The first sheet: the main results, the count of every sheet's checks, and how to read the rest."""

from collections.abc import Mapping

from uspcal.language import _
from uspcal.law import Module
from uspcal.reporting.wording import amounts_unit, sub_module_name
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.sheet import (
    AMOUNT,
    COUNT,
    DIFFERENCE,
    DIFFERENCES,
    PERCENT,
    TOLERANCE,
    VERDICTS,
    Formula,
    Look,
    Sheet,
    SheetColumn,
    agrees,
    quoted,
    verdict,
)
from uspcal.results import Results


def write_checks(
    book: FormulaWorkbook, results: Results, modules: Mapping[Module, Sheet], solvency: Sheet | None
) -> None:
    study, others = results.study, book.sheets
    title = _("{undertaking}: the calculation re-performed", undertaking=study.undertaking)
    sheet = book.sheet(_("Checks"), title, order.CHECKS)
    sheet.line(
        _(
            "The valuation date is {date}. Amounts are in {unit}. Written by uspcal {version} from {file}.",
            date=study.reference_date,
            unit=amounts_unit(study),
            version=study.version,
            file=study.file,
        )
    )
    if study.made_up:
        sheet.line(_("The data are made up."), "result")
    if study.credit:
        sheet.line(study.credit)
    if not results.complete:
        sheet.line(_("The study has errors, which the dossier lists. Agreement here does not remove them."), "result")
    sheet.line(
        _(
            "No result is saved in this file: your spreadsheet program calculates each one. If the next cells are "
            "empty, nothing has been checked yet. Open the file in LibreOffice, or in Excel with editing enabled."
        )
    )
    sheet.row += 1
    sheet.step("count", _("Number of checks"), "SUM({checks})", COUNT)
    sheet.require("failed", _("Checks that fail"), "{count}-SUM({agreeing})", COUNT, "{failed}=0")
    _write_main_results(sheet, results, modules, solvency)
    _write_sheets(sheet, others)
    _write_key(sheet)


def _write_main_results(sheet: Sheet, results: Results, modules: Mapping[Module, Sheet], whole: Sheet | None) -> None:
    def pair(name: str, label: str, source: Sheet, figure: str, number_format: str, *ours: float | None) -> None:
        labels = _("{figure}, standard", figure=label), _("{figure}, with USPs", figure=label)
        for basis, text, value in zip(("standard", "usp"), labels, ours, strict=True):
            sheet.step(f"{basis}_{name}", text, source.ref(f"{basis}_{figure}"), number_format, value)

    if modules:
        sheet.steps(_("Main results"))
    for module, ours in results.scr.modules.items():
        pair(module, sub_module_name(module), modules[module], "scr", AMOUNT, ours.standard, ours.usp)
    if whole and (solvency := results.solvency):
        pair("scr", _("SCR"), whole, "scr", AMOUNT, solvency.standard.scr, solvency.usp.scr)
        if solvency.own_funds is not None:
            pair("ratio", _("Solvency ratio"), whole, "ratio", PERCENT, solvency.standard.ratio, solvency.usp.ratio)


def _write_sheets(sheet: Sheet, others: list[Sheet]) -> None:
    checked = [other for other in others if other.checks]
    agreeing = [Formula(f"COUNTIF({other.over_checks(VERDICTS)},{quoted(agrees())})") for other in checked]
    largest = [Formula(f"MAX({other.over_checks(DIFFERENCES)})") for other in checked]
    sheet.heading(_("Checks by sheet"))
    sheet.links += enumerate(checked, start=sheet.row + 1)
    sheet.table(
        [
            SheetColumn("sheet", _("Sheet"), [other.name for other in checked], look="label"),
            SheetColumn("checks", _("Checks"), [len(other.checks) for other in checked], COUNT),
            SheetColumn("agreeing", _("That agree"), agreeing, COUNT),
            SheetColumn("largest", _("Largest difference"), largest, DIFFERENCE),
            SheetColumn("verdict", _("Check"), verdict("[agreeing]=[checks]"), look="verdict"),
        ]
    )


def _write_key(sheet: Sheet) -> None:
    sheet.heading(_("How to read it"))
    looks: dict[Look, str] = {
        "input": _("An input: change it, and what depends on it follows"),
        "given": _("Computed by uspcal, and taken as given by the formulas"),
        "ours": _("uspcal's figure, which no calculation uses"),
    }
    for look, meaning in looks.items():
        sheet.put(0, meaning, look)
        sheet.row += 1
    sheet.line(
        _(
            "Two figures agree if their relative difference is at most {tolerance}. A logarithm is set against at "
            "least 1, and a change against at least the standard SCR. After an input is changed they no longer agree, "
            "because uspcal's figures stay as they were.",
            tolerance=f"{TOLERANCE:.0E}",
        )
    )
    sheet.line(
        _(
            "The workbook starts from the prepared data, and keeps the study's choice of methods. It does not "
            "re-perform the preparation, the tests, the intervals, the sensitivities or the comparison of laws."
        )
    )
