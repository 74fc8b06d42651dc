"""The surveys of the sheets of an OpenDocument workbook."""

import re
from datetime import date
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from uspcal.reading.cells import EXCEL_DAY_ZERO, Unusable
from uspcal.reading.formats.surveys.survey import UNSAVED, Survey, blocks_of, ended, error_cell

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _OFFICE = _ODS % "table", _ODS % "office"
_FORMULA, _ROWS_SPANNED = f"{_TABLE}formula", f"{_TABLE}number-rows-spanned"
_COLUMNS_SPANNED = f"{_TABLE}number-columns-spanned"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MOST_REPEATS_NOTED = 1000


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """Surveys every sheet, since calamine loads them all at once."""
    surveys, survey, row = {}, Survey(), 0
    settings = archive.read("settings.xml") if "settings.xml" in archive.namelist() else b""
    is_manual, day_zero = bool(re.search(rb'"AutoCalculate"[^>]*>false<', settings)), EXCEL_DAY_ZERO
    with archive.open("content.xml") as stream:
        for element in ended(blocks_of(stream), f"{_TABLE}table-row", f"{_TABLE}table", f"{_TABLE}null-date"):
            if element.tag == f"{_TABLE}null-date":
                day_zero = date.fromisoformat(element.get(f"{_TABLE}date-value", str(day_zero))[:10])
                continue
            if element.tag == f"{_TABLE}table":
                survey.is_manual, survey.day_zero = is_manual, day_zero
                surveys[element.get(f"{_TABLE}name", "")], survey, row = survey, Survey(), 0
                continue
            height, column = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
            rows = range(row, row + min(height, _MOST_REPEATS_NOTED))
            if element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                survey.hidden_rows.update(rows)
            for cell in element:
                width, fault = int(cell.get(f"{_TABLE}number-columns-repeated", 1)), _fault(cell)
                if fault or cell.get(f"{_OFFICE}value-type"):
                    survey.reach(row + height - 1, column + width - 1)
                if fault or cell.get(f"{_OFFICE}value-type") == "percentage":
                    cells = list(product(rows, range(column, column + min(width, _MOST_REPEATS_NOTED))))
                    if fault:
                        survey.unusable.update(dict.fromkeys(cells, fault))
                    else:
                        survey.percentages += cells
                down, across = cell.get(_ROWS_SPANNED), cell.get(_COLUMNS_SPANNED)
                if down or across:
                    columns = range(column, column + int(across or 1))
                    survey.merged += [(range(top, top + int(down or 1)), columns) for top in rows]
                survey.has_formulas |= _FORMULA in cell.attrib
                column += width
            row += height
    return surveys


def _fault(cell: Element) -> Unusable | None:
    if cell.get(_CALC_TYPE) == "error":
        return error_cell("".join(cell.itertext()).strip())
    # A formula that gives "" has no type either, but it has its empty paragraph.
    return UNSAVED if cell.get(_FORMULA) and not cell.get(f"{_OFFICE}value-type") and not len(cell) else None
