"""Each file spells the figures of tables.HISTORY_ROWS in its own way, or is refused."""

from pathlib import Path

import pytest
from studies import NET, write_study
from tables import HISTORY, HISTORY_ROWS, history_rows, noted, read, refusal

import uspcal
from uspcal.reading import limits
from uspcal.reading.formats import delimited
from uspcal.study.sources import ClaimsSource

FRENCH = "Année;Primes acquises (€);Sinistres (€)\r\n2010;1 234,5;800\r\n2011;2 345 678,25;-120\r\n2012;3 000;0\r\n"
BY_LINE = (
    "Line,year,premium,loss\nSanté,2010,1234.5,800\nSanté,2011,2345678.25,-120\nSanté,2012,3000,0\nFire,2012,5,6\n"
)


@pytest.fixture(params=["small", "large"])
def file(request, tmp_path, monkeypatch):
    """Large files go through another parser, and must meet the same rules."""
    if request.param == "large":
        monkeypatch.setattr(delimited, "LARGE_BYTES", 0)
    return tmp_path / "table.csv"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(file, encoding):
    assert history_rows(read(file, FRENCH.encode(encoding))) == HISTORY_ROWS


def test_another_code_page_is_declared(file):
    content = HISTORY.replace("premium", "Składka").encode("cp1250")
    assert history_rows(read(file, content, encoding="cp1250", columns={"premium": "Składka"})) == HISTORY_ROWS
    assert "'encoding'" in refusal(read, file, HISTORY.replace("premium", "ť").encode("cp1250"))


@pytest.mark.parametrize(
    "cells",
    [
        ("1.234,5", "2.345.678,25", "(120)", "3.000"),
        ("1,234.5", "2,345,678.25", "120-", "3,000"),
        ("1\u202f234,5", "2\xa0345\xa0678,25", "\u2212120", "3 000,00"),
        ("1'234.5", "2\u2019345\u2019678.25", "- 120", "+3000"),
        ("1 234,50 €", "2 345 678,25 EUR", "-120 €", "3 000 €"),
        ("€1,234.50", "€ 2,345,678.25", "(€120)", "€3,000"),
        ("1.2345E3", "2.34567825e+06", "-1.2E2", "3E3"),
    ],
)
@pytest.mark.parametrize("separator", ";\t|")
def test_number_formats(file, cells, separator):
    text = "year;premium;loss\n2010;{};800\n2011;{};{}\n2012;{};0\n".format(*cells)
    assert history_rows(read(file, text.replace(";", separator))) == HISTORY_ROWS


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)])
def test_a_number_with_two_readings_needs_the_key_decimal(file, cell, point, comma):
    assert "'decimal: point'" in refusal(read, file, f"year;premium;loss\n2012;{cell};7\n")
    assert history_rows(read(file, decimal="point")) == [[2012, point, 7]]
    assert history_rows(read(file, decimal="comma")) == [[2012, comma, 7]]


@pytest.mark.parametrize(
    ("text", "keys", "notes"),
    [
        ("sep=;\n" + HISTORY.replace(",", ";"), {}, set()),
        (HISTORY.replace(",", " "), {"separator": " "}, set()),
        (HISTORY.replace("\n", "\r"), {}, set()),
        (HISTORY.replace("\n", ",\n"), {}, set()),
        (HISTORY.replace("\n20", "\nAY 20").upper(), {}, set()),
        ("loss,year,premium\n0,2012,3000\n800,2010,1234.5\n-120,2011,2345678.25", {}, set()),
        ("Motor; net, in euros\nClosing,2012\n\n" + HISTORY, {}, {"titles_skipped"}),
        (HISTORY + "Total,2349912.75,680\n\nSource: the accounts\n", {}, {"totals_skipped", "notes_skipped"}),
        (HISTORY.replace("\n2011", "\n,,\n\n2011"), {}, {"blanks_skipped"}),
        (HISTORY.replace("\n2011", "\nNew tariff\n2011"), {}, {"text_among_data"}),
        (HISTORY + "2013,n/a,\n", {}, {"data_after_reference_date"}),
        (HISTORY.replace("2010", "1").replace("2011", "2").replace("2012", "3"), {}, {"origins_numbered"}),
        (HISTORY.replace("premium", "NEP"), {"columns": {"premium": "nep"}}, set()),
        (HISTORY.replace("3000,0", "1000,5\n2012,2000,-5"), {"repeated": "add"}, {"rows_added_up"}),
        (HISTORY + "\n" + HISTORY.replace("3000", "1"), {"range": "A1:C4"}, set()),
        (BY_LINE, {"where": {"line": "SANTÉ"}}, {"rows_selected"}),
        (BY_LINE.replace("é", "e\u0301", 1), {"where": {"Line": "Santé"}}, {"rows_selected"}),
        (BY_LINE.replace("Santé", "NA"), {"where": {"Line": "NA"}}, {"rows_selected"}),
    ],
    ids=lambda value: ascii(sorted(value) if isinstance(value, set) else value)[:30],
)
def test_the_same_history_and_what_is_said_of_it(file, text, keys, notes):
    readout = read(file, text, **keys)
    assert (history_rows(readout), noted(readout)) == (HISTORY_ROWS, notes)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        *[(HISTORY.replace("800", cell), {}, "line 2, column 'loss'") for cell in ["", "-", "NA", "nan", "inf", "8k"]],
        (HISTORY.replace("800", "80%"), {}, "percentage"),
        (HISTORY.replace("800", '"8,5"'), {}, "'decimal'"),
        (HISTORY.replace("800", "$8").replace("3000", "€3"), {}, "in USD"),
        (HISTORY.replace("1234.5", "1,234.5"), {}, "4 cells and the header 3"),
        (HISTORY.replace("1234.5", "1,234.5"), {"range": "A1:C4"}, "4 cells and the header 3"),
        ("year,premium,loss\n2011,1,234,900\n2012,1,345,800\n", {"range": "A:C"}, "4 cells and the header 3"),
        (HISTORY.replace("800", '"800'), {}, "quote"),
        (HISTORY.replace(",", " "), {}, "'separator'"),
        (HISTORY.replace("2011", "2011*"), {}, "not a year"),
        (HISTORY.replace("2011", "2010"), {}, "'repeated: add'"),
        (HISTORY + HISTORY, {}, "'range'"),
        (HISTORY.replace("premium", "Written premium"), {}, "'columns: {premium"),
        (HISTORY.replace("premium", "Premium (ceded)"), {}, "'columns: {premium"),
        ("year,premium,premium,loss\n2012,1,2,3\n", {}, "Two columns could be 'premium'"),
        ("year,Premium,Earned premium,loss\n2012,1,2,3\n", {}, "Two columns could be 'premium'"),
        (HISTORY.replace("premium,loss", "Premium (k€),Loss (€)"), {}, "different units"),
        (HISTORY.replace("premium,loss", "Premium in millions,Loss (000s)"), {}, "different units"),
        *[(HISTORY.replace("loss", title), {}, "holds percentages") for title in ["Loss (%)", "Loss%", "% loss"]],
        (BY_LINE, {"where": {"Line": ["Santé", "Fyre"]}}, "Did you mean 'Fire'"),
        (BY_LINE, {"where": {"Lines": "Fire"}}, "Did you mean 'Line'"),
        (BY_LINE, {"where": {"Line": "Fire", "year": "2010"}}, "matches nothing"),
        *[(BY_LINE.replace("Fire", name), {"repeated": "add"}, "as a total") for name in ["Total health", "All"]],
        ("<html><table></table></html>", {}, "neither a workbook nor a table"),
        ("year,premium,loss\n", {}, "no rows"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_refusals(file, text, keys, words):
    assert words in refusal(read, file, text, **keys)


@pytest.mark.parametrize("spelling", [b"Sante", "Santé".encode()])
def test_where_warns_of_a_value_spelt_in_two_ways(file, spelling):
    content = BY_LINE.encode("cp1252").replace(b"Sant\xe9", spelling, 1)
    assert "where_near_miss" in noted(read(file, content, where={"Line": "Santé"}), "warning")


def test_a_claim_is_not_taken_for_a_total_nor_a_total_for_a_claim(file):
    text = "Cause,Année de déclaration,Montant\nTotal loss,2012,5\nHail,2012,5\n"
    assert read(file, text + "Total,,10\n", ClaimsSource).data.amounts.tolist() == [5, 5]
    assert "line 4" in refusal(read, file, text + "Total loss,,7\n", ClaimsSource)
    assert "as a total" in refusal(read, file, text + "Total,2012,10\n", ClaimsSource)


@pytest.mark.parametrize(
    ("limit", "size"), [("TEXT_BYTES", len(HISTORY)), ("ROWS", 4), ("COLUMNS", 3), ("TEXT_CELLS", 12)]
)
def test_a_limit_may_be_reached_and_not_passed(file, monkeypatch, limit, size):
    monkeypatch.setattr(limits, limit, size)
    assert history_rows(read(file, HISTORY)) == HISTORY_ROWS
    monkeypatch.setattr(limits, limit, size - 1)
    assert any(words in refusal(read, file) for words in ("the limit is", f"more than {size - 1}"))


def test_rows_above_the_header(file):
    assert history_rows(read(file, "Title\n" * limits.ROWS_ABOVE_HEADER + HISTORY)) == HISTORY_ROWS
    assert "first 100 rows" in refusal(read, file, "Title\n" * (limits.ROWS_ABOVE_HEADER + 1) + HISTORY)
    assert history_rows(read(file, range="A102:C")) == HISTORY_ROWS


def test_a_data_file_named_as_the_study_is_refused_unread(tmp_path):
    (tmp_path / "ledger.csv").write_bytes(b"1,2\n" * 2_000_000)
    assert "8 MB, and the limit is 5 MB" in refusal(uspcal.check_study, tmp_path / "ledger.csv")


def saved_by_notepad(folder, name, encoding):
    (folder / "données").mkdir()
    (folder / "données" / "net.csv").write_bytes(Path(NET).read_bytes())
    method = {"premium": {"lognormal_net": {"history": "données\\net.csv"}}}
    study = write_study(folder, method, undertaking={"name": "NAME"})
    text = study.read_text(encoding="utf-8").replace("\n", "\r\n")
    main = encoding if encoding.startswith("utf") and encoding != "utf-8" else "cp1252"
    study.write_bytes(text.replace("NAME", name.encode(encoding).decode(main)).encode(main))
    return study


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_study_from_notepad(tmp_path, encoding):
    name = "Société « Cœur » créée à Orléans"
    results = uspcal.run_study(saved_by_notepad(tmp_path, name, encoding))
    assert results.study.undertaking == name
    assert results.segments["general_liability"].premium.method.status == "ok"


@pytest.mark.parametrize(("name", "encoding"), [("Застраховане", "cp1251"), ("Zakład", "cp1250"), ("Société", "utf-8")])
def test_a_name_is_not_garbled_by_another_code_page(tmp_path, name, encoding):
    message = refusal(uspcal.check_study, saved_by_notepad(tmp_path, name, encoding))
    assert "line 3" in message and "Save the file as UTF-8" in message
