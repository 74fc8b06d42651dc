"""Workbooks: xlsx, xlsm and ods through calamine, and xls through xlrd."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice, zip_longest
from operator import itemgetter
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from uspcal.files import read_bytes
from uspcal.findings import Finding, InputError, Message, Place, did_you_mean
from uspcal.reading import limits
from uspcal.reading.cells import Cell, Grid, ListColumn, column_letters
from uspcal.reading.formats.sheets import as_shown, holds_table
from uspcal.reading.formats.surveys.ods import survey_ods
from uspcal.reading.formats.surveys.survey import Survey, error_cell
from uspcal.reading.formats.surveys.xls import survey_xls
from uspcal.reading.formats.surveys.xlsx import survey_xlsx
from uspcal.reading.formats.typed import cell_of, cells_of
from uspcal.threads import seldom_collecting

_Sheet = tuple[list[list[Cell]], Survey]  # its columns, from A1
_XLS_VERY_HIDDEN = 2
_SAVE_AGAIN = "Open it in Excel, and save it again as .xlsx."


class Workbook:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._grids: dict[str, Grid] = {}
        content = read_bytes(path, most_bytes=limits.WORKBOOK_BYTES)
        with _explaining(path):
            self._book = _Zipped(content, path) if content.startswith(b"PK") else _Binary(content, path)

    def grid(self, sheet: str | None, named_at: str) -> Grid:
        return self._loaded(self._named(sheet, named_at)) if sheet else self._only_table(named_at)

    @property
    def sheets(self) -> tuple[tuple[str, bool], ...]:
        """Each name, and whether the sheet is hidden."""
        return tuple((name, name in self._book.hidden) for name in self._book.names)

    def visible_sheets(self) -> Iterator[tuple[str, Grid]]:
        return ((name, self._loaded(name)) for name in self._book.names if name not in self._book.hidden)

    def _named(self, sheet: str, named_at: str) -> str:
        names = self._book.names
        alike = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
        if sheet not in names and len(alike) != 1:
            raise InputError.at(named_at, f"{self._path} has no sheet '{sheet}'.", did_you_mean(sheet, names))
        return sheet if sheet in names else alike[0]

    def _only_table(self, named_at: str) -> Grid:
        """The one sheet that holds a table.

        Add-ins keep their settings in very hidden sheets, which the user cannot see, and so cannot mean.
        """
        names = [name for name in self._book.names if name not in self._book.very_hidden]
        tables = list(islice((name for name in names if holds_table(self._loaded(name))), 2))
        filled = tables if len(tables) > 1 else [name for name in names if len(self._loaded(name))]
        if not filled:
            raise InputError.at(self._path, "The workbook is empty.", "Fill it in, or name another file.")
        if len(filled) == 1:
            return self._loaded(filled[0])
        if len(tables) != 1:
            remedy = f"Add 'sheet' to the source. Choose from: {', '.join(names)}."
            raise InputError.at(named_at, f"{self._path} has several sheets.", remedy)
        message = Message(
            "The sheet '{name}' is read, as no table of figures is found in {others}.",
            name=tables[0],
            others=[f"'{name}'" for name in filled if name not in tables],
        )
        grid = self._loaded(tables[0])
        return replace(grid, findings=(*grid.findings, Finding("note", "sheet_taken", message)))

    def _loaded(self, name: str) -> Grid:
        if name not in self._grids:
            with seldom_collecting():
                with _explaining(self._path):
                    columns, survey = self._book.sheet(name)
                findings = as_shown(columns, survey)
            self._grids[name] = Grid(
                _sheet_place(self._path, name),
                [ListColumn(cells) for cells in columns],
                np.arange(len(columns[0]) if columns else 0) + 1,
                is_sheet=True,
                row_word="row",
                facts=(Message("sheet '{name}'", name=name),),
                hidden_lines=frozenset(row + 1 for row in survey.hidden_rows),
                findings=tuple(findings),
                sheets=self.sheets,
            )
        return self._grids[name]


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file raises anything, and a panic in calamine is no Exception
        if any(word in str(error).lower() for word in ("encrypted", "password")):
            raise _protected(path) from None
        raise InputError.at(path, f"The file is damaged, or is no workbook ({error}).", _SAVE_AGAIN) from None


def _protected(path: Path) -> InputError:
    cause = "The workbook is encrypted, by a password or a sensitivity label."
    return InputError.at(path, cause, "Save a copy without that protection, and name the copy.")


def _check_extent(survey: Survey, path: Path, sheet: str) -> None:
    """Refuses too large a sheet. A sheet is loaded as a full rectangle, so one stray cell can ask for gigabytes."""
    rows, columns = survey.last_row[0] + 1, survey.last_column[1] + 1
    if rows * columns > limits.SHEET_CELLS or columns > limits.COLUMNS:
        corners = dict.fromkeys(f"{column_letters(c)}{r + 1}" for r, c in (survey.last_row, survey.last_column))
        cause = (
            f"The sheet reaches to {' and '.join(corners)}, and the limit is "
            f"{limits.SHEET_CELLS:,} cells and {limits.COLUMNS:,} columns."
        )
        raise InputError.at(_sheet_place(path, sheet), cause, "Delete stray cells, or save a large table as CSV.")


class _Zipped:
    def __init__(self, content: bytes, path: Path) -> None:
        self._path, self._archive = path, ZipFile(io.BytesIO(content))
        if (size := sum(member.file_size for member in self._archive.infolist())) > limits.UNZIPPED_BYTES:
            cause = (
                f"The workbook unzips to {size / 1e6:,.0f} MB, and the limit is {limits.UNZIPPED_BYTES / 1e6:,.0f} MB."
            )
            raise InputError.at(path, cause, "Copy the sheets that the study needs into a workbook of their own.")
        members = set(self._archive.namelist())
        if "META-INF/manifest.xml" in members and b"encryption-data" in self._archive.read("META-INF/manifest.xml"):
            raise _protected(path)
        if not members & {"xl/workbook.xml", "content.xml"}:
            cause = "The file is a binary workbook (.xlsb), or an archive of another kind."
            raise InputError.at(path, cause, "Save the data as .xlsx or as CSV.")
        self._surveys = {} if "xl/workbook.xml" in members else survey_ods(self._archive)
        for name, survey in self._surveys.items():
            _check_extent(survey, path, name)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.hidden = {s.name for s in self._book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
        self.very_hidden = {s.name for s in self._book.sheets_metadata if s.visible == SheetVisibleEnum.VeryHidden}

    def sheet(self, name: str) -> _Sheet:
        survey = self._surveys.get(name) or survey_xlsx(self._archive, name)
        _check_extent(survey, self._path, name)
        rows = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return [cells_of(map(itemgetter(column), rows)) for column in range(len(rows[0]) if rows else 0)], survey


class _Binary:
    def __init__(self, content: bytes, path: Path) -> None:
        import xlrd

        if "EncryptedPackage".encode("utf-16-le") in content:
            raise _protected(path)
        options = {"on_demand": True, "ragged_rows": True, "formatting_info": True, "logfile": io.StringIO()}
        self._book = xlrd.open_workbook(file_contents=content, **options)
        self.names: list[str] = self._book.sheet_names()
        states = list(zip(self.names, self._book._sheet_visibility, strict=False))
        self.hidden = {name for name, state in states if state}
        self.very_hidden = {name for name, state in states if state == _XLS_VERY_HIDDEN}

    def sheet(self, name: str) -> _Sheet:
        sheet = self._book.sheet_by_name(name)
        rows = [[self._cell(cell) for cell in row] for row in sheet.get_rows()]
        while rows and all(cell == "" for cell in rows[-1]):  # formatted, and empty
            rows.pop()
        return [list(cells) for cells in zip_longest(*rows, fillvalue="")], survey_xls(self._book, sheet)

    def _cell(self, cell: Any) -> Cell:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_of(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
        return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)


def _sheet_place(path: Path, sheet: str) -> Place:
    return Place.of(path, f", sheet '{sheet}'", sheet=sheet)
