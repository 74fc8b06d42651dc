"""The short cuts that a long sheet or DataFrame takes, against the plain way on the same cells."""

import io
import re
from dataclasses import asdict
from datetime import date, datetime
from decimal import Decimal
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from uspcal.findings import InputError
from uspcal.reading.formats.frames import grid_of_frame
from uspcal.reading.formats.surveys import survey, xlsx
from uspcal.reading.formats.workbooks import Workbook
from uspcal.reading.sources import understand
from uspcal.study.sources import LedgerSource

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
HEADER = ["claim", "accident_date", "payment_date", "amount"]
ROWS = 600


def long_book(more, **options):
    """A ledger whose nth row pays n. `more` writes over it."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy", **options}) as book:
        sheet = book.add_worksheet("Ledger")
        sheet.write_row(0, 0, HEADER)
        for row in range(1, ROWS + 1):
            sheet.write_row(row, 0, [f"C{row}", date(2024, 3, 1), date(2025, 12, 30), row])
            more(sheet, row, book)
    return content.getvalue()


def oddities(sheet, row, book):
    percent = book.add_format({"num_format": "0%"})
    if row % 7 == 0:
        sheet.set_row(row, options={"hidden": True})
    if row % 11 == 0:
        sheet.write(row, 4, 0.5 if row % 2 else None, percent)
    if row > 100:
        value = {211: "#N/A", 222: 0, 233: "", 244: "a & b"}.get(row, 1.5)
        sheet.write_formula(row, 5, '=IF(D2<3,"",D2)', percent if row % 13 == 0 else None, value)
    if row == 400:
        sheet.write(row, 30, "stray")
        sheet.merge_range(row, 6, row + 1, 7, "merged")
    if row == ROWS:
        sheet.write_blank(row + 9, 40, None, percent)


def prefixed(xml):
    return re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def commented(xml):
    rows = "".join(f'<row r="{row}" hidden="1"><c r="A{row}"><v>1</v></c></row>' for row in (901, 902, 903))
    return xml.replace('<row r="450"', f'<!--{rows}--><row r="450"')


# Other ways to write the sheet, or the workbook's settings, and whether most rows are still plain.
DIALECTS = {
    "as written": (SHEET, str, True),
    "prefixed": (SHEET, prefixed, True),
    "kind before style": (SHEET, lambda xml: re.sub(r'( s="\d+")>', r' t="n"\1>', xml), True),
    "a line for each row": (SHEET, lambda xml: xml.replace("</row>", "</row>\n"), True),
    "hidden in words": (SHEET, lambda xml: xml.replace('hidden="1"', 'hidden="true"'), True),
    "shown in words": (SHEET, lambda xml: xml.replace('hidden="1"', 'hidden="false"'), True),
    "shared formulas": (SHEET, lambda xml: re.sub("<f>.*?</f>", '<f t="shared" si="0"/>', xml), True),
    "a row without a number": (SHEET, lambda xml: xml.replace('<row r="351"', "<row"), True),
    "a row out of order": (SHEET, lambda xml: re.sub(r'r="([A-Z]*)301"', r'r="\g<1>5000"', xml), True),
    "a formula without a value": (SHEET, lambda xml: re.sub(r'(r="F303"><f>.*?</f>)<v>.*?</v>', r"\1", xml), True),
    "calculated": (BOOK, lambda xml: xml.replace('fullCalcOnLoad="1"', ""), True),
    "stale": (BOOK, lambda xml: xml.replace('fullCalcOnLoad="1"', 'calcCompleted="0"'), False),
    "cells without addresses": (SHEET, lambda xml: re.sub(r'<c r="\w+"', "<c", xml), False),
    "single quotes": (SHEET, lambda xml: xml.replace('"', "'"), False),
    "rows in a comment": (SHEET, commented, False),
}


@pytest.fixture(scope="module", params=[False, True], ids=["shared texts", "inline texts"])
def odd_book(request):
    return long_book(oddities, constant_memory=request.param)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_survey_misses_nothing_in_the_rows_that_it_does_not_parse(odd_book, dialect, monkeypatch):
    member, change, is_plain = DIALECTS[dialect]
    original, archive = ZipFile(io.BytesIO(odd_book)), ZipFile(io.BytesIO(), "w")
    for name in original.namelist():
        archive.writestr(name, change(original.read(name).decode()) if name == member else original.read(name))
    assert archive.read(member) != original.read(member) or dialect == "as written"

    def surveyed(block_bytes):
        parsed = []
        monkeypatch.setattr(survey, "XML_BLOCK_BYTES", block_bytes)
        monkeypatch.setattr(xlsx, "ended", lambda *a: (parsed.append(1) or each for each in survey.ended(*a)))
        found = xlsx.survey_xlsx(archive, "Ledger")
        return asdict(found) | {"percentages": sorted(found.percentages)}, len(parsed)

    (whole, all_rows), (short, rows) = surveyed(10**9), surveyed(3001)  # the first block is always parsed
    assert short == whole
    assert whole["unusable"] and whole["percentages"] and whole["has_formulas"]
    assert all_rows > ROWS and (rows < ROWS / 3 or not is_plain)


def read_book(folder, more, **options):
    (folder / "ledger.xlsx").write_bytes(long_book(more, **options))
    grid = Workbook(folder / "ledger.xlsx").grid(None, "study")
    return understand(grid, LedgerSource(file="ledger.xlsx"), date(2025, 12, 31))


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_long_ledger_is_read_whole(tmp_path, from_1904):
    readout = read_book(
        tmp_path, lambda sheet, row, _: sheet.set_row(row, options={"hidden": row % 2}), date_1904=from_1904
    )
    assert readout.data.paid.sum() == ROWS * (ROWS + 1) / 2
    assert set(readout.data.days.astype("M8[D]").tolist()) == {date(2025, 12, 30)}
    assert "300 rows that are hidden" in " ".join(str(finding.message) for finding in readout.findings)


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda sheet, _: sheet.write_formula("D591", "=1/0", None, "#DIV/0!"), "shows the error #DIV/0!"),
        (lambda sheet, _: sheet.write_formula("D591", "=D2"), "formula whose value was not saved"),
        # An earlier amount is 1 too.
        (lambda sheet, book: sheet.write("D591", 1, book.add_format({"num_format": "0%"})), "'100%' is a percentage"),
        (lambda sheet, _: sheet.write("D591", 1e300), "too large to be an amount"),
        (lambda sheet, _: sheet.write("D591", 1e-300), "too close to 0"),
        (lambda sheet, _: sheet.write("D591", True), "'True' is not a number"),
        (lambda sheet, _: sheet.write("D591", date(2025, 1, 1)), "'2025-01-01' is not a number"),
    ],
)
def test_one_bad_cell_far_down_is_named(tmp_path, write, words):
    with pytest.raises(InputError, match=f"(?s)cell D591.*{words}"):
        read_book(tmp_path, lambda sheet, row, book: row == ROWS and write(sheet, book))


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        (pd.to_datetime(["2025-03-01 23:30", None]), [date(2025, 3, 1), ""]),
        (pd.to_datetime(["2025-03-01 00:30", None]).tz_localize("Europe/Paris"), [date(2025, 3, 1), ""]),
        (pd.array([datetime(2025, 3, 1), None], dtype="timestamp[s][pyarrow]"), [date(2025, 3, 1), ""]),
        (pd.array([date(2025, 3, 1), None], dtype="date32[pyarrow]"), [date(2025, 3, 1), ""]),
        (pd.to_datetime([None, None]), ["", ""]),
        (pd.array([7, None], dtype="Int64"), [7.0, ""]),
        (pd.Categorical([" a ", None]), ["a", ""]),
        ([-0.0, np.nan], [0.0, ""]),
        ([True, 1, Decimal("1.5"), np.float32(2), None, pd.NaT], ["True", 1.0, 1.5, 2.0, "", ""]),
    ],
)
def test_the_cells_of_each_type_of_column(column, cells):
    grid = grid_of_frame(pd.DataFrame({"title": column}), "table")
    assert repr([grid.row(row)[0] for row in range(len(grid))]) == repr(["title", *cells])


def test_long_claim_numbers_in_a_frame_stay_apart():
    ids = [20250000000000000, 20250000000000001]
    frame = pd.DataFrame(dict(zip(HEADER, [ids, "2025-01-01", "2025-12-31", 5], strict=True)))
    ledger = understand(grid_of_frame(frame, "ledger"), LedgerSource(file="ledger"), date(2025, 12, 31)).data
    assert ledger.ids.tolist() == ["20250000000000000", "20250000000000001"]
