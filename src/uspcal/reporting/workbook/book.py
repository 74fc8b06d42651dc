"""The sheets, and the file that XlsxWriter makes of them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time
from functools import cache, partial
from io import BytesIO
from typing import Any

import xlsxwriter

from uspcal.language import _
from uspcal.reporting.workbook.sheet import FIGURE_WIDTH, Formula, Look, Sheet, quoted

_LONGEST_NAME, _LONGEST_TEXT, _TALLEST_ROW = 31, 32_767, 409  # Excel's limits
_LINE_HEIGHT = 13.5
_A4 = 9
_WIDEST_PORTRAIT = 160  # characters
_WIDEST_PAGE = 16  # columns; a wider sheet is printed on several pages across

_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_REFERENCE = re.compile(r"\{(?:(?P<sheet>\d+)\.)?(?P<name>\w+)(?::(?P<first>\d+):(?P<rows>\d+))?\}")

_FONT: dict[str, Any] = {"font_name": "Arial", "font_size": 10, "valign": "top"}
_LOOKS: dict[Look, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "font_color": "#1F3A5F"},
    "heading": {"bold": True, "font_size": 11, "font_color": "#1F3A5F"},
    "note": {"font_color": "#555555"},
    "header": {"bold": True, "bg_color": "#E4EAF1", "bottom": 1},
    "label": {"align": "left"},
    "plain": {},
    "result": {"bold": True},
    "input": {"font_color": "#0000C0", "bg_color": "#FFF8DC"},
    "given": {"font_color": "#0000C0", "bg_color": "#E2F0E4", "italic": True},
    "ours": {"font_color": "#555555", "bg_color": "#F2F2F2"},
    "verdict": {"align": "right"},
}


_ALIGNMENTS: dict[str, dict[str, Any]] = {
    "": {},
    "right": {"align": "right"},
    "indented": {"align": "left", "indent": 1},
}


class _NoResult(str):
    """A formula's saved result: empty text, so that a viewer that does not calculate shows no 0 and no "agrees".

    XlsxWriter would save a plain "" as an empty number, which a viewer may read as 0. LibreOffice calculates a formula
    whose result is empty, and trusts any other.
    """

    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other


_NO_RESULT = _NoResult()


class FormulaWorkbook:
    def __init__(self) -> None:
        self._sheets: list[Sheet] = []

    @property
    def sheets(self) -> list[Sheet]:
        return sorted(self._sheets, key=lambda sheet: sheet.rank)

    def sheet(self, name: str, title: str, rank: int, widths: Sequence[int] | None = None) -> Sheet:
        sheet = Sheet(len(self._sheets), self._free_name(name), title, rank)
        sheet.widths = widths or sheet.widths
        sheet.line(title, "title")
        self._sheets.append(sheet)
        return sheet

    def to_bytes(self, created: date) -> bytes:
        file = BytesIO()
        workbook = xlsxwriter.Workbook(file, {"in_memory": True})
        workbook.set_properties({"created": datetime.combine(created, time())})

        @cache
        def style(look: Look, number_format: str, align: str = "") -> Any:
            common = _FONT | {"text_wrap": True, "num_format": number_format}
            return workbook.add_format(common | _LOOKS[look] | _ALIGNMENTS[align])

        alarm = workbook.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#B3261E"})
        link = workbook.add_format(_FONT | {"font_color": "#1F3A5F", "underline": 1})
        for sheet in self.sheets:
            page = workbook.add_worksheet(sheet.name)
            _set_up(page, sheet)
            self._fill(page, sheet, style)
            for row, target in sheet.links:
                page.write_url(row, 0, f"internal:'{target.name}'!A1", link, target.name)
            differs = {"type": "cell", "criteria": "==", "value": quoted(_("DIFFERS")), "format": alarm}
            if any(look == "verdict" for _row, _column, _value, look, _format in sheet.cells):
                page.conditional_format(0, 1, sheet.row, 5, differs)
        workbook.close()
        return file.getvalue()

    def _fill(self, page: Any, sheet: Sheet, style: Any) -> None:
        address = partial(self._address, sheet)
        for row, column, value, look, number_format in sheet.cells:
            if isinstance(value, Formula):
                formula = _REFERENCE.sub(address, value.text)
                page.write_formula(row, column, formula, style(look, number_format), _NO_RESULT)
            elif isinstance(value, str):
                is_narrow = column >= len(sheet.widths) or sheet.widths[column] <= FIGURE_WIDTH
                align = "" if column == 0 else "right" if is_narrow else "indented"
                # The text format keeps a leading = text when the cell is edited; Excel shows long ones as ### under it.
                text_style = style(look, "@" if len(value) < 256 else "General", align)
                if column == 0 and row in sheet.spanning:
                    page.merge_range(row, 0, row, len(sheet.widths) - 1, "", text_style)
                write_text(page, row, column, value, text_style)
            elif value is not None:
                page.write_number(row, column, value, style(look, number_format))

    def _address(self, sheet: Sheet, reference: re.Match[str]) -> str:
        home = self._sheets[int(reference["sheet"])] if reference["sheet"] else sheet
        area = home.areas[reference["name"]]
        if reference["first"]:
            area = replace(area, row=area.row + int(reference["first"]), rows=int(reference["rows"]))
        return area.address if home is sheet else f"'{home.name}'!{area.address}"

    def _free_name(self, wanted: str) -> str:
        taken = {"history", *(sheet.name.lower() for sheet in self._sheets)}  # Excel keeps "History" for itself
        stem = _NOT_IN_NAMES.sub(" ", wanted.replace("'", "’")).strip()
        name, copy = stem if len(stem) <= _LONGEST_NAME else stem[: _LONGEST_NAME - 1].strip() + "…", 1
        while not name or name.lower() in taken:
            copy += 1
            name = f"{stem[: _LONGEST_NAME - len(str(copy)) - 3]} ({copy})".strip()
        return name


def _set_up(page: Any, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths):
        page.set_column(column, column, width)
    columns = 1 + max(cell[1] for cell in sheet.cells)
    if columns > len(sheet.widths):
        page.set_column(len(sheet.widths), columns - 1, FIGURE_WIDTH)
    for row, lines in ({0: 1} | sheet.heights).items():
        page.set_row(row, min(lines * _LINE_HEIGHT * (1 if row else 1.4), _TALLEST_ROW))
    page.freeze_panes(sheet.frozen_rows, 1 if columns > len(sheet.widths) else 0)
    page.hide_gridlines(2)
    if columns > len(sheet.widths) or sum(sheet.widths) > _WIDEST_PORTRAIT:
        page.set_landscape()
    page.set_paper(_A4)
    page.set_margins(left=0.5, right=0.5)
    page.fit_to_pages(-(-columns // _WIDEST_PAGE), 0)
    page.set_footer("&L&A&R&P")
    if columns > _WIDEST_PAGE:
        page.repeat_columns(0)


def write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    # Excel counts a character beyond the basic plane as two.
    units = text.encode("utf-16-le", "replace")
    text = units.decode("utf-16-le")
    if len(units) > 2 * _LONGEST_TEXT:
        text = units[: 2 * (_LONGEST_TEXT - 1)].decode("utf-16-le", "ignore") + "…"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take it for its own markup, and write it unescaped.
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        page.write_string(row, column, text, style)
