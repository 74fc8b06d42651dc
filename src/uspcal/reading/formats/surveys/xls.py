"""The survey of a sheet of Excel's old binary format."""

import struct
from typing import Any

from uspcal.reading.cells import EXCEL_DAY_ZERO
from uspcal.reading.formats.surveys.survey import DAY_ZERO_1904, STALE, Survey, is_percent_format

# The kinds of record.
_FORMULA, _END, _MODE, _UNCALCULATED, _CALCULATE_ON_SAVE = 0x06, 0x0A, 0x0D, 0x5E, 0x5F


def survey_xls(book: Any, sheet: Any) -> Survey:
    """Surveys xlrd's book and sheet. xlrd skips the records on calculation, so they are read from its bytes."""
    survey = Survey(day_zero=DAY_ZERO_1904 if book.datemode else EXCEL_DAY_ZERO)
    survey.hidden_rows = {row for row, layout in sheet.rowinfo_map.items() if layout.hidden}
    survey.merged = [(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells]
    formats = {key for key, each in book.format_map.items() if is_percent_format(each.format_str or "")}
    styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
    for row, cells in enumerate(sheet.get_rows()):
        survey.percentages += [(row, column) for column, cell in enumerate(cells) if cell.xf_index in styles]
    position, formulas, settings = book._sh_abs_posn[sheet.number], [], dict[int, int]()
    while _END not in settings and position + 8 <= len(book.mem):
        kind, size, first, second = struct.unpack_from("<4H", book.mem, position)
        settings[kind], position = first, position + 4 + size
        if kind == _FORMULA:
            formulas.append((first, second))
    survey.has_formulas = bool(formulas)
    survey.is_manual = settings.get(_MODE) == 0 and settings.get(_CALCULATE_ON_SAVE) == 0
    if _UNCALCULATED in settings:
        survey.unusable = dict.fromkeys(formulas, STALE)
    return survey
