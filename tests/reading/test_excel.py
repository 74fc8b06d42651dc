"""What a workbook's bare values hide. Each workbook is compared with the plain table that its user sees.

LibreOffice saved tests/data/made_up_layout.xls and .ods from the workbook of `layout_book`.
"""

import struct
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from case_studies import case_study
from ledger_files import EXAMPLE, read_file
from numpy.testing import assert_array_equal
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from packs import reseal
from tables import PAID, noted, read_triangle, refusal, triangle_rows

import uspcal
from uspcal.findings import InputError
from uspcal.pack import verifying, writing
from uspcal.pack.layout import DOSSIER, WORKBOOK
from uspcal.reading.formats import sheets
from uspcal.reading.formats.workbooks import Workbook
from uspcal.reading.sources import understand
from uspcal.study.sources import ClaimsSource, LedgerSource, PremiumsSource, RatiosSource

DATA = Path(__file__).parents[1] / "data"
ROWS = [["origin", 1, 2, 3, 4], *([year, *row] for year, row in PAID.items())]
NOTES = [["Extracted on", date(2013, 1, 15)], ["Version", 3], ["Gross of reinsurance, accident years 2009 to 2012"]]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, folder, *merged):
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def read(path, kind, sheet=None, **keys):
    return understand(Workbook(path).grid(sheet, "study"), kind(file=path.name, **keys), date(2025, 12, 31))


def layout_book():
    first, last = ((day - date(1904, 1, 1)).days for day in (date(2024, 3, 1), date(2025, 12, 30)))
    book = book_of(
        Ratios=[["year", "claims", "premium"], [2024, 0.8, 0.9], [2025, None, 0.85]],
        Ledger=[
            ["claim", "accident_date", "payment_date", "amount", "case_reserve", "event", "sum_insured"],
            [7, first, date(2024, 6, 1), 100, 50, "Hail", 5000],
            [None, None, last, None, 0],
            [8, first, last, "=15*2"],
        ],
        Cache=ROWS,
    )
    book.epoch, book["Cache"].sheet_state = CALENDAR_MAC_1904, "veryHidden"
    for cell in ("B2", "C2", "C3"):
        book["Ratios"][cell].number_format = "0.0%"
    book["Ratios"].merge_cells("B2:B3")
    for cells in ("A2:A3", "B2:B3", "D2:D3", "F2:F4", "G2:G3"):
        book["Ledger"].merge_cells(cells)
    return book


@pytest.fixture(params=["xlsx", "xls", "ods"])
def layout(request, tmp_path):
    if request.param != "xlsx":
        return DATA / f"made_up_layout.{request.param}"
    book = layout_book()
    book["Ledger"]["D4"] = 30  # openpyxl does not calculate
    return saved(book, tmp_path)


def test_percentages_are_ratios_and_never_amounts(layout):
    ratios = read(layout, RatiosSource, "Ratios").data
    assert (ratios["claims"].values.tolist(), ratios["premium"].values.tolist()) == ([0.8, 0.8], [0.9, 0.85])
    with pytest.raises(InputError, match="'90%' is a percentage, where an amount is needed"):
        read(layout, PremiumsSource, "Ratios")


def test_merged_labels_hold_for_each_row_and_days_count_from_1904(layout):
    readout = read(layout, LedgerSource, "Ledger")
    ledger = readout.data
    assert (ledger.ids.tolist(), ledger.events.codes.tolist()) == (["7", "8"], [0, 0])
    assert (ledger.paid.tolist(), ledger.sums_insured[0]) == ([100, 0, 30], 5000)
    assert ledger.days.astype("M8[D]").tolist() == [date(2024, 6, 1), date(2025, 12, 30), date(2025, 12, 30)]
    assert ledger.accident_years.tolist() == [2024, 2024]
    assert "days since 1904" in " ".join(str(finding.message) for finding in readout.findings)
    assert "manual_calculation" not in noted(readout)


def test_a_history_of_percentages_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a percentage, where an amount is needed"):
        uspcal.run_study(case_study("percent-format", tmp_path))


@pytest.mark.parametrize(
    ("code", "is_percentage"),
    [("0%", True), ("#,##0.0\\ %;[Red]-0.0%", True), ('0" %"', False), ("0\\%", False), ("#,##0_%", False)],
)
def test_only_a_format_that_multiplies_makes_a_percentage(tmp_path, code, is_percentage):
    book = book_of(Paid=ROWS)
    book.active["C3"].number_format = code
    if is_percentage:
        assert "cell C3" in refusal(read_triangle, saved(book, tmp_path))
    else:
        assert triangle_rows(read_triangle(saved(book, tmp_path))) == PAID


def test_the_example_ledger_keeps_the_claims_of_a_merged_event(tmp_path):
    rows = pd.read_csv(EXAMPLE / "ledger.csv").sort_values("event").head(600)
    rows.to_csv(tmp_path / "plain.csv", index=False)
    book = book_of(Ledger=[list(rows), *rows.astype(object).where(rows.notna(), None).to_numpy().tolist()])
    letter, runs = "ABCDEFGHIJ"[list(rows).index("event")], rows.groupby("event").indices.values()
    path = saved(book, tmp_path, *(f"{letter}{run[0] + 2}:{letter}{run[-1] + 2}" for run in runs))
    assert_array_equal(read(path, LedgerSource).data.events.codes, read_file(tmp_path / "plain.csv").data.events.codes)


@pytest.mark.parametrize("amount", [100, "100"])
def test_a_merged_amount_is_not_repeated(tmp_path, amount):
    rows = [["year", "amount"], [2025, amount], [None, 70]]
    assert read(saved(book_of(Claims=rows), tmp_path, "A2:A3"), ClaimsSource).data.amounts.sum() == 170
    rows[2][0] = 2025
    with pytest.raises(InputError, match="cell B3"):
        read(saved(book_of(Claims=rows), tmp_path, "B2:B3"), ClaimsSource)


def test_a_header_merged_over_two_columns_names_both(tmp_path):
    path = saved(book_of(Premiums=[["year", "premium"], [2024, 100, 80], [2025, 110, 90]]), tmp_path, "B1:C1")
    with pytest.raises(InputError, match="Two columns could be 'premium'"):
        read(path, PremiumsSource)


def test_merging_for_looks_changes_nothing(tmp_path):
    rows = [["Premiums, 2024, 2025"], ["year", "premium"], [], [2024, 100], [2025, 110], ["Source: accounts, 2025"]]
    path = saved(book_of(Premiums=rows), tmp_path, "A1:C1", "A2:A3", "B2:C3", "B4:C4", "B5:C5", "A6:C6")
    assert read(path, PremiumsSource).data.values.tolist() == [100, 110]
    rows = [["origin", "Development year"], [None, *ROWS[0][1:]], *ROWS[1:]]
    assert triangle_rows(read_triangle(saved(book_of(Paid=rows), tmp_path, "A1:A2", "B1:E1"))) == PAID


def test_a_figure_beneath_a_merged_range_is_refused(tmp_path):
    book = book_of(Claims=[["year", "amount"], [2025, 100], [2025, 70]])
    book.active.merged_cells.add("B2:B3")  # as the format painter does, which clears nothing
    with pytest.raises(InputError, match="'70', hidden in a merged range that shows '100'"):
        read(saved(book, tmp_path), ClaimsSource)


def rewritten(source, target, member, old, new):
    with ZipFile(source) as before, ZipFile(target, "w") as after:
        assert old in before.read(member)
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new) if name == member else before.read(name))
    return target


def test_formulas_that_may_be_out_of_date(tmp_path):
    def with_settings(settings, formula=True):
        with xlsxwriter.Workbook(tmp_path / "fresh.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(ROWS):
                sheet.write_row(number, 0, row)
            if formula:
                sheet.write_formula("B2", "=Z1", None, ROWS[1][1])
        return rewritten(book.filename, tmp_path / "data.xlsx", "xl/workbook.xml", b'fullCalcOnLoad="1"', settings)

    unfinished, manual = b'calcMode="manual" calcCompleted="0" calcOnSave="0"', b'calcMode="manual" calcOnSave="0"'
    assert "before it had calculated" in refusal(read_triangle, with_settings(unfinished))
    assert noted(read_triangle(with_settings(manual))) == {"manual_calculation"}
    assert noted(read_triangle(with_settings(b'calcMode="manual"'))) == set()
    assert noted(read_triangle(with_settings(unfinished, formula=False))) == set()


def test_formulas_that_may_be_out_of_date_in_xls_and_ods(tmp_path):
    def record(kind, value):
        """0x0C counts iterations, 0x0D is the mode, 0x5E says uncalculated, and 0x5F calculates on saving."""
        return struct.pack("<3H", kind, 2, value)

    setting = b'"AutoCalculate" config:type="boolean">'
    ods = rewritten(
        DATA / "made_up_layout.ods", tmp_path / "a.ods", "settings.xml", setting + b"true", setting + b"false"
    )
    assert "manual_calculation" in noted(read(ods, LedgerSource, "Ledger"))
    content, xls = (DATA / "made_up_layout.xls").read_bytes(), tmp_path / "a.xls"
    xls.write_bytes(content.replace(record(0x0C, 100), record(0x0D, 0)).replace(record(0x5F, 1), record(0x5F, 0)))
    assert "manual_calculation" in noted(read(xls, LedgerSource, "Ledger"))
    xls.write_bytes(content.replace(record(0x5F, 1), record(0x5E, 0)))
    with pytest.raises(InputError, match=r"(?s)cell D4.*before it had calculated"):
        read(xls, LedgerSource, "Ledger")


def test_notes_beside_the_only_table_need_no_key(tmp_path):
    readout = read_triangle(saved(book_of(Notes=NOTES, Paid=ROWS), tmp_path))
    assert triangle_rows(readout) == PAID
    (finding,) = readout.findings
    assert str(finding.message) == "The sheet 'Paid' is read, as no table of figures is found in 'Notes'."


@pytest.mark.parametrize("other", [[["Jahr", "Netto"], ["AY 2011", "1 200,50 €"], ["2012Q4", "(30)"]], ROWS])
def test_a_second_table_is_never_taken_for_notes(tmp_path, other):
    book = book_of(Notes=NOTES, Paid=ROWS, Net=other)
    book["Net"].sheet_state = "hidden"
    assert "Add 'sheet'" in refusal(read_triangle, saved(book, tmp_path))


def test_a_very_hidden_sheet_is_read_only_by_name(tmp_path):
    book = book_of(Paid=ROWS, Cache=ROWS[:1] + [[year, *(2 * cell for cell in row)] for year, row in PAID.items()])
    book["Cache"].sheet_state = "veryHidden"
    assert triangle_rows(read_triangle(saved(book, tmp_path))) == PAID
    assert triangle_rows(read_triangle(saved(book, tmp_path), sheet="Cache"))[2012] == [2 * PAID[2012][0]]
    content = (DATA / "made_up_layout.xls").read_bytes()
    hidden = b"\x01\x00\x05\x00Cache"  # LibreOffice knows no very hidden sheets
    (tmp_path / "a.xls").write_bytes(content.replace(hidden, b"\x02" + hidden[1:]))
    assert "Choose from: Ratios, Ledger." in refusal(read_triangle, tmp_path / "a.xls")


def test_a_pack_that_missed_a_merged_event_is_explained(tmp_path, monkeypatch):
    def with_catastrophe(study):
        segment = study["segments"]["general_liability"]
        segment["preparation"].update(ledger="data.xlsx", premiums="p.csv", catastrophes={"events": ["Hail"]})
        segment["premium"] = {"lognormal_net": {}}

    study = case_study("ledger-without-report-date", tmp_path, with_catastrophe)
    (study.parent / "p.csv").write_text(
        "year,premium" + "".join(f"\n{year},19000" for year in range(2017, 2025)), encoding="utf-8"
    )
    rows = pd.read_csv(study.parent / "l.csv")
    book = book_of(Ledger=[[*rows, "event"], *rows.to_numpy().tolist()])
    book.active["E2"] = "Hail"
    saved(book, study.parent, "E2:E11")
    monkeypatch.setattr(verifying, "OTHER_SEEDS", 1)
    monkeypatch.setattr(writing, "documents", lambda *arguments: {DOSSIER: b"", WORKBOOK: b""})
    with monkeypatch.context() as patch:
        patch.setattr(sheets, "_spread_merged", lambda *arguments: False)
        uspcal.run_study(study, out=tmp_path / "out")
    reseal(tmp_path / "out" / "study", corrections=())
    differences = uspcal.verify_pack(tmp_path / "out" / "study").differences
    assert differences and all("merged cells" in (each.correction or "") for each in differences)


def test_a_table_on_its_side_repeats_no_merged_amount(tmp_path):
    book = book_of(Premiums=[["year", 2023, 2024, 2025], ["premium", 100, 110, None]])
    with pytest.raises(InputError, match="cell D2"):
        read(saved(book, tmp_path, "C2:D2"), PremiumsSource)


def test_years_as_day_numbers_count_from_1904_too(tmp_path):
    book = book_of(Paid=[ROWS[0], *([(date(year, 1, 1) - date(1904, 1, 1)).days, *row] for year, row in PAID.items())])
    book.epoch = CALENDAR_MAC_1904
    assert triangle_rows(read_triangle(saved(book, tmp_path))) == PAID
