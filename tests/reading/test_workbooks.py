"""Workbooks that hold the triangle tables.PAID. LibreOffice saved the xls and the ods in tests/data."""

from datetime import date
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest
import xlsxwriter
from tables import PAID, WIDE, noted, read_triangle, refusal, triangle_rows

from uspcal.reading import limits

ROWS = [["origin", 1, 2, 3, 4], *([year, *row] for year, row in PAID.items())]


def saved(path, sheets, corner=(1, 1), **cells):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for name in sheets:
        sheet = book.create_sheet(name)
        for down, row in enumerate(sheets[name], corner[0]):
            for across, value in enumerate(row, corner[1]):
                sheet.cell(down, across, value)
        for cell, value in cells.items():
            sheet[cell] = value
    book.save(path)
    return path


@pytest.fixture
def file(tmp_path):
    return tmp_path / "data.xlsx"


@pytest.mark.parametrize("name", ["data.xlsx", "data.xlsm", "data.csv"])
@pytest.mark.parametrize("corner", [(1, 1), (4, 3)])
def test_the_only_filled_sheet_is_read_wherever_the_table_stands(tmp_path, name, corner):
    readout = read_triangle(saved(tmp_path / name, {"Paid": ROWS}, corner))
    assert (triangle_rows(readout), noted(readout)) == (PAID, set())


def test_text_named_as_a_workbook(tmp_path):
    assert triangle_rows(read_triangle(tmp_path / "export.xls", WIDE.replace(",", "\t"))) == PAID


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_xls_and_ods(suffix):
    path = Path(__file__).parents[1] / "data" / f"made_up_paid.{suffix}"
    readout = read_triangle(path, sheet="règlements")
    assert (triangle_rows(readout), noted(readout)) == (PAID, {"titles_skipped", "totals_skipped", "hidden_rows"})
    assert triangle_rows(read_triangle(path, sheet="Règlements", range="B3:F7")) == PAID
    message = refusal(read_triangle, path, sheet="Error", amounts="incremental")
    assert "cell C2" in message and "#N/A" in message


def test_sheets(file):
    saved(file, {"Gross": [ROWS[0], [2012, 1]], "Net ": ROWS})
    assert triangle_rows(read_triangle(file, sheet="net")) == PAID
    assert "Add 'sheet'" in refusal(read_triangle, file)
    assert "Did you mean 'Gross'" in refusal(read_triangle, file, sheet="Gros")


@pytest.mark.parametrize("offset", ["beside", "below"])
def test_two_tables_on_a_sheet_need_a_range(file, offset):
    beside = [[*[9] * len(row), *[None] * (6 - len(row)), *row] for row in ROWS]
    beside[0][:5] = ROWS[0]
    rows, cells = (beside, "$G$1:$K$5") if offset == "beside" else ([ROWS[0], [2012, 9], [], *ROWS], "a4:e")
    assert "'range'" in refusal(read_triangle, saved(file, {"Paid": rows}))
    assert triangle_rows(read_triangle(file, range=cells)) == PAID


def test_numbers_stored_as_text_and_dates_as_headers(file):
    header = ["origin", *(date(year, 12, 31) for year in PAID)]
    rows = [[str(year), *[None] * (year - 2009), *(f" {cell},00 " for cell in row)] for year, row in PAID.items()]
    assert triangle_rows(read_triangle(saved(file, {"Paid": [header, *rows]}))) == PAID


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("=B3+90", "not saved"),
        ("#N/A", "#N/A"),
        ("#REF!", "#REF!"),
        (True, "not a number"),
        (date(2010, 1, 1), "not a"),
    ],
)
def test_a_cell_without_a_figure_is_never_an_increment_of_nil(file, value, words):
    message = refusal(read_triangle, saved(file, {"Paid": ROWS}, C3=value), amounts="incremental")
    assert "cell C3" in message and words in message


@pytest.mark.parametrize("cells", [["B1"], ["C1"], ["E1"], ["C1", "D1", "E1"]])
def test_an_error_in_the_header_is_named_as_the_cause(file, cells):
    book = saved(file, {"Paid": ROWS}, **dict.fromkeys(cells, "#REF!"))
    assert "header shows the error #REF!" in refusal(read_triangle, book)
    book = saved(file, {"Paid": ROWS}, **dict.fromkeys(cells, "=A9+1"))
    assert "formula that was not calculated" in refusal(read_triangle, book)


def test_a_formula_counts_only_if_it_was_calculated(file):
    def with_formula(**result):
        with xlsxwriter.Workbook(file) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(ROWS):
                sheet.write_row(number, 0, row)
            sheet.write_formula("B5", "=B4+10", **result)
        return file

    assert triangle_rows(read_triangle(with_formula(value=130))) == PAID
    assert "not saved" in refusal(read_triangle, with_formula())  # XlsxWriter then saves 0


def test_files_that_cannot_be_opened(file):
    content = saved(file, {"Paid": ROWS}).read_bytes()
    assert "damaged" in refusal(read_triangle, file, content[:-200])
    assert "encrypted" in refusal(read_triangle, file, b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    assert "lock" in refusal(read_triangle, file.with_name("~$data.xlsx"), content)
    with ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.bin", "")
    assert ".xlsb" in refusal(read_triangle, file)


def test_a_stray_cell_is_named_before_the_sheet_is_loaded(file):
    assert "reaches to XFD1048576" in refusal(read_triangle, saved(file, {"Paid": ROWS}, XFD1048576="x"))


@pytest.mark.parametrize("limit", ["WORKBOOK_BYTES", "UNZIPPED_BYTES"])
def test_the_size_of_a_workbook_is_limited(file, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1_000_000)
    assert triangle_rows(read_triangle(saved(file, {"Paid": ROWS}))) == PAID
    with ZipFile(file, "a") as archive:
        archive.writestr("xl/media/picture.bmp", bytes(2_000_000), ZIP_DEFLATED if limit == "UNZIPPED_BYTES" else None)
    assert "2 MB, and the limit is 1 MB" in refusal(read_triangle, file)


def test_text_is_read_as_excel_shows_it(file):
    """A carriage return is stored as _x000D_, and a partly formatted cell as several runs of text."""
    written = file.with_name("written.xlsx")
    with xlsxwriter.Workbook(written) as book:
        sheet = book.add_worksheet()
        for down, row in enumerate([["Accident\r\nyear", *ROWS[0][1:], "line"], *ROWS[1:]]):
            sheet.write_row(down, 0, row)
        sheet.write_column(1, 5, ["Motor liability"] * len(PAID))
    with ZipFile(written) as source, ZipFile(file, "w") as target:
        runs = b"<t>Motor</t><r><t xml:space='preserve'> liability</t></r>"
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<t>Motor liability</t>", runs))
    readout = read_triangle(file, columns={"origin": "Accident year"}, where={"line": "Motor liability"})
    assert triangle_rows(readout) == PAID
