"""What the libraries do not tell of a sheet: its size before it is loaded, and what its bare values hide."""

import posixpath
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import product
from typing import IO, Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from uspcal.reading.cells import EXCEL_DAY_ZERO, Unusable, column_number

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _OFFICE = _ODS % "table", _ODS % "office"
_FORMULA, _ROWS_SPANNED = f"{_TABLE}formula", f"{_TABLE}number-rows-spanned"
_COLUMNS_SPANNED = f"{_TABLE}number-columns-spanned"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MOST_REPEATS_NOTED = 1000
_DAY_ZERO_1904 = date(1904, 1, 1)
_TRUE, _FALSE = ("1", "true"), ("0", "false")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_XLS_FORMULA, _XLS_END, _XLS_MODE, _XLS_UNCALCULATED, _XLS_CALCULATE_ON_SAVE = 0x06, 0x0A, 0x0D, 0x5E, 0x5F

UNSAVED = Unusable(
    "=…",
    "The cell holds a formula whose value was not saved.",
    "Open the workbook in Excel, let it calculate (Ctrl+Alt+F9), and save it.",
)
STALE = Unusable(
    "=…", "The workbook was saved before it had calculated, so this formula's value may be out of date.", UNSAVED.remedy
)


def error_cell(shown: str) -> Unusable:
    return Unusable(shown, f"The cell shows the error {shown}.", "Correct its formula, or write the figure.")


@dataclass
class Survey:
    """What a sheet's file records beside its values. Rows and columns count from 0."""

    last_row: tuple[int, int] = (-1, -1)  # a cell in the last row that holds something
    last_column: tuple[int, int] = (-1, -1)
    unusable: dict[tuple[int, int], Unusable] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    day_zero: date = EXCEL_DAY_ZERO
    has_formulas: bool = False
    is_manual: bool = False  # formulas are calculated neither on a change nor on saving

    def reach(self, row: int, column: int) -> None:
        if row > self.last_row[0]:
            self.last_row = (row, column)
        if column > self.last_column[1]:
            self.last_column = (row, column)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _ended(stream: IO[bytes], *tags: str) -> Iterator[Element]:
    for _, element in iterparse(stream):
        if element.tag.endswith(tags):
            yield element
            element.clear()


def survey_xlsx(archive: ZipFile, sheet: str) -> Survey:
    book = {element: _local(element.tag) for element in fromstring(archive.read("xl/workbook.xml")).iter()}
    entry = next(element for element, tag in book.items() if tag == "sheet" and element.get("name") == sheet)
    link = next(value for name, value in entry.attrib.items() if _local(name) == "id")
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(element.attrib["Target"] for element in links if element.get("Id") == link)
    settings = {
        key: value for each, tag in book.items() if tag in ("calcPr", "workbookPr") for key, value in each.items()
    }
    survey, row, numbers = Survey(), -1, dict[str, int]()
    survey.is_manual = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in _FALSE
    survey.day_zero = _DAY_ZERO_1904 if settings.get("date1904") in _TRUE else EXCEL_DAY_ZERO
    percent_styles = _percent_styles(archive, links)
    with archive.open(_member(target)) as stream:
        for line in _ended(stream, "}row", "}mergeCell"):
            if line.tag.endswith("}mergeCell"):
                survey.merged.append(_span(line.attrib["ref"]))
                continue
            row, column = int(line.get("r", row + 2)) - 1, -1
            if line.get("hidden") in _TRUE:
                survey.hidden_rows.add(row)
            for cell in line:
                letters = cell.get("r", "").rstrip("0123456789")
                if letters and letters not in numbers:
                    numbers[letters] = column_number(letters)
                column = numbers[letters] if letters else column + 1
                if len(cell):
                    survey.reach(row, column)
                    if percent_styles and cell.get("s", "0") in percent_styles:
                        survey.percentages.append((row, column))
                    if cell.get("t") == "e" or cell[0].tag.endswith("}f"):
                        survey.has_formulas = True
                        if fault := _xlsx_fault(cell, settings):
                            survey.unusable[row, column] = fault
    return survey


def _member(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _span(cells: str) -> tuple[range, range]:
    corners = [(int(row) - 1, column_number(letters)) for letters, row in re.findall(r"([A-Za-z]+)\$?(\d+)", cells)]
    (top, left), (bottom, right) = corners[0], corners[-1]
    return range(top, bottom + 1), range(left, right + 1)


def _is_percent_format(code: str) -> bool:
    """Whether a format shows percentages. A sign in quotes is only printed, and leaves the figure as it is."""
    return "%" in _LITERAL_IN_FORMAT.sub("", code)


def _percent_styles(archive: ZipFile, links: Element) -> set[str]:
    members = {_member(link.attrib["Target"]) for link in links if link.get("Type", "").endswith("/styles")}
    if not (members := members & set(archive.namelist())):
        return set()
    styles = fromstring(archive.read(members.pop()))
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    percent_formats = {key for key, code in (_BUILT_IN_FORMATS | own).items() if _is_percent_format(code)}
    formats = [style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(style) for style, key in enumerate(formats) if key in percent_formats}


def _xlsx_fault(cell: Element, settings: dict[str, str]) -> Unusable | None:
    value = next((part.text or "" for part in cell if _local(part.tag) in ("v", "is")), None)
    if cell.get("t") == "e":
        return error_cell(value or "#N/A")
    is_text = cell.get("t") in ("str", "inlineStr")
    # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
    if value is None or (value == "" and not is_text) or (value == "0" and settings.get("fullCalcOnLoad") in _TRUE):
        return UNSAVED
    return STALE if settings.get("calcCompleted") in _FALSE else None


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """Surveys every sheet, since calamine loads them all at once."""
    surveys, survey, row = {}, Survey(), 0
    settings = archive.read("settings.xml") if "settings.xml" in archive.namelist() else b""
    is_manual, day_zero = bool(re.search(rb'"AutoCalculate"[^>]*>false<', settings)), EXCEL_DAY_ZERO
    with archive.open("content.xml") as stream:
        for element in _ended(stream, f"{_TABLE}table-row", f"{_TABLE}table", f"{_TABLE}null-date"):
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
                width, fault = int(cell.get(f"{_TABLE}number-columns-repeated", 1)), _ods_fault(cell)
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


def _ods_fault(cell: Element) -> Unusable | None:
    if cell.get(_CALC_TYPE) == "error":
        return error_cell("".join(cell.itertext()).strip())
    # A formula that gives "" has no type either, but it has its empty paragraph.
    return UNSAVED if cell.get(_FORMULA) and not cell.get(f"{_OFFICE}value-type") and not len(cell) else None


def survey_xls(book: Any, sheet: Any) -> Survey:
    """Surveys xlrd's book and sheet. xlrd skips the records on calculation, so they are read from its bytes."""
    survey = Survey(day_zero=_DAY_ZERO_1904 if book.datemode else EXCEL_DAY_ZERO)
    survey.hidden_rows = {row for row, layout in sheet.rowinfo_map.items() if layout.hidden}
    survey.merged = [(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells]
    formats = {key for key, each in book.format_map.items() if _is_percent_format(each.format_str or "")}
    styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
    for row, cells in enumerate(sheet.get_rows()):
        survey.percentages += [(row, column) for column, cell in enumerate(cells) if cell.xf_index in styles]
    position, formulas, settings = book._sh_abs_posn[sheet.number], [], dict[int, int]()
    while _XLS_END not in settings and position + 8 <= len(book.mem):
        kind, size, first, second = struct.unpack_from("<4H", book.mem, position)
        settings[kind], position = first, position + 4 + size
        if kind == _XLS_FORMULA:
            formulas.append((first, second))
    survey.has_formulas = bool(formulas)
    survey.is_manual = settings.get(_XLS_MODE) == 0 and settings.get(_XLS_CALCULATE_ON_SAVE) == 0
    if _XLS_UNCALCULATED in settings:
        survey.unusable = dict.fromkeys(formulas, STALE)
    return survey
