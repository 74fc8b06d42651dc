"""workbook.xlsx: the regulatory calculation in live formulas, each result beside uspcal's own."""

from typing import get_args

from uspcal.language import speaking
from uspcal.law import Module
from uspcal.reporting.workbook.amounts import SingleAmounts
from uspcal.reporting.workbook.assumption_tests import write_tests
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.checks import write_checks
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.methods.revision import write_revision
from uspcal.reporting.workbook.minimum import write_mcr
from uspcal.reporting.workbook.modules import write_module
from uspcal.reporting.workbook.risk_margin import write_risk_margin
from uspcal.reporting.workbook.segments import write_segment
from uspcal.reporting.workbook.solvency import write_solvency
from uspcal.reporting.workbook.templates import write_template
from uspcal.results import Results


def render_workbook(results: Results, single: SingleAmounts) -> bytes:
    with speaking(results.study.language):
        book = FormulaWorkbook()
        law = LawSheet(book, results.law.date, is_checked=bool(results.application and results.application.law_check))
        segments = {key: write_segment(book, law, results, key, single) for key in results.segments}
        own = {key: sheets.own for key, sheets in segments.items()}
        modules = {module: write_module(book, law, module, ours, own) for module, ours in results.scr.modules.items()}
        shocks = {
            name: write_revision(book, law, name, revision, revision.details, single.increases[name])
            for name, revision in results.revision.items()
            if revision.details
        }
        margin = write_risk_margin(book, law, results, results.risk_margin, own) if results.risk_margin else None
        solvency = write_solvency(book, law, results.solvency, modules, shocks, margin) if results.solvency else None
        for module in get_args(Module):
            write_template(book, results, module, segments, modules.get(module))
        if results.mcr and solvency:
            write_mcr(book, law, results.mcr, solvency)
        write_tests(book, results)
        write_checks(book, results, modules, solvency)
        return book.to_bytes(results.study.reference_date)
