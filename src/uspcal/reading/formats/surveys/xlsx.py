"""The survey of a sheet of an xlsx or xlsm workbook."""

import posixpath
import re
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from uspcal.reading.cells import EXCEL_DAY_ZERO, Unusable, column_number
from uspcal.reading.formats.surveys.plain_rows import PlainRows
from uspcal.reading.formats.surveys.survey import (
    DAY_ZERO_1904,
    STALE,
    UNSAVED,
    Survey,
    blocks_of,
    ended,
    error_cell,
    is_percent_format,
)

_TRUE, _FALSE = ("1", "true"), ("0", "false")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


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
    survey.day_zero = DAY_ZERO_1904 if settings.get("date1904") in _TRUE else EXCEL_DAY_ZERO
    percent_styles = _percent_styles(archive, links)
    is_stale = settings.get("calcCompleted") in _FALSE
    # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
    is_zero_unsaved = settings.get("fullCalcOnLoad") in _TRUE
    plain_rows = PlainRows(survey, percent_styles, is_stale=is_stale, is_zero_unsaved=is_zero_unsaved)
    with archive.open(_member(target)) as stream:
        for line in ended(plain_rows.taken_from(blocks_of(stream)), "}row", "}mergeCell"):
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
                        if fault := _fault(cell, is_stale=is_stale, is_zero_unsaved=is_zero_unsaved):
                            survey.unusable[row, column] = fault
    return survey


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _member(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _span(cells: str) -> tuple[range, range]:
    corners = [(int(row) - 1, column_number(letters)) for letters, row in re.findall(r"([A-Za-z]+)\$?(\d+)", cells)]
    (top, left), (bottom, right) = corners[0], corners[-1]
    return range(top, bottom + 1), range(left, right + 1)


def _percent_styles(archive: ZipFile, links: Element) -> set[str]:
    members = {_member(link.attrib["Target"]) for link in links if link.get("Type", "").endswith("/styles")}
    if not (members := members & set(archive.namelist())):
        return set()
    styles = fromstring(archive.read(members.pop()))
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    percent_formats = {key for key, code in (_BUILT_IN_FORMATS | own).items() if is_percent_format(code)}
    formats = [style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(style) for style, key in enumerate(formats) if key in percent_formats}


def _fault(cell: Element, *, is_stale: bool, is_zero_unsaved: bool) -> Unusable | None:
    value = next((part.text or "" for part in cell if _local(part.tag) in ("v", "is")), None)
    if cell.get("t") == "e":
        return error_cell(value or "#N/A")
    is_text = cell.get("t") in ("str", "inlineStr")
    if value is None or (value == "" and not is_text) or (value == "0" and is_zero_unsaved):
        return UNSAVED
    return STALE if is_stale else None
