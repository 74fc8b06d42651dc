"""Amounts reach the methods in the study's unit, or not at all."""

from datetime import date

import pandas as pd
import pytest
from case_studies import HISTORY_ESTIMATE, LEDGER_ESTIMATE, TRIANGLE_ESTIMATE, TRIANGLE_RESERVE, case_study
from tables import HISTORY, WIDE, history_rows, noted, refusal

from uspcal.pipeline.load import load_study
from uspcal.pipeline.run import compute_results
from uspcal.reading.extracts import extract_of
from uspcal.reading.formats.delimited import read_delimited
from uspcal.reading.sources import table_and_data, understand
from uspcal.reading.values.numbers import take_apart
from uspcal.reading.values.units import Unit, unit_of_header, unit_of_title, without_unit
from uspcal.study import sources

K, M = 1000, 1_000_000


@pytest.fixture
def read(tmp_path):
    def reader(text, kind=sources.PremiumHistorySource, study_unit=1, **keys):
        (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        source = kind(file=path.name, **keys)
        return understand(read_delimited(path, None, None), source, date(2012, 12, 31), unit=study_unit)

    return reader


@pytest.mark.parametrize(
    ("written", "size", "currency"),
    [
        ("(€m)", M, "EUR"),
        ("(EURm)", M, "EUR"),
        ("(TEUR)", K, "EUR"),
        ("in T€", K, "EUR"),
        ("(Mio. EUR)", M, "EUR"),
        ("in Tsd. €", K, "EUR"),
        ("'000", K, ""),
        ("(£'000)", K, "GBP"),
        ("($000s)", K, "USD"),
        ("kEUR", K, "EUR"),
        ("MSEK", M, "SEK"),
        ("(tkr)", K, "KR"),
        ("(SEK)", 1, "SEK"),
        ("[PLN]", 1, "PLN"),
        ("(w tys. zł)", K, "PLN"),
        ("(mln zł)", M, "PLN"),
        ("(en milliers d'euros)", K, "EUR"),
        ("(migliaia di euro)", K, "EUR"),
        ("(miles de euros)", K, "EUR"),
        ("(x € 1.000)", K, "EUR"),
        ("(in 1.000 EUR)", K, "EUR"),
        ("(EUR thousand)", K, "EUR"),
        ("in millions", M, ""),
        ("(€bn)", K * M, "EUR"),
    ],
)
def test_one_list_of_units_serves_headers_and_titles(written, size, currency):
    assert without_unit(f"Loss {written}") == "Loss"
    assert unit_of_header(f"Loss {written}") == Unit(size, currency)
    assert unit_of_title(f"Motor at 31.12.2024 {written}, gross") == Unit(size, currency)


@pytest.mark.parametrize(
    "text",
    [
        "Claims above 500 k€",
        "Claims over €1m",
        "Above 100 000 EUR",
        "Retention € 2,000",
        "2000",
        "12 m",
        "Miles Mutual",
        "Motor in Euro area",
        "Triangle (1000 simulations)",
    ],
)
def test_a_figure_or_a_name_is_no_unit(text):
    assert unit_of_title(text) is None
    assert (unit_of_header(text) or Unit()).size == 1


@pytest.mark.parametrize(
    ("cell", "unit"),
    [("9.5 €m", Unit(M, "EUR")), ("€9.5m", Unit(M, "EUR")), ("9.5 tys. zł", Unit(K, "PLN")), ("9.5 kr", Unit(1, "KR"))],
)
def test_and_cells(cell, unit):
    assert (take_apart(cell).readings, take_apart(cell).unit) == ({".": 9.5}, unit)


def test_cells_in_several_units_are_refused(read):
    assert "line 3" in refusal(read, "year,premium,loss\n2011,1,2 €m\n2012,1,900000\n")
    assert "line 3" in refusal(read, "year,premium,loss\n2011,1,2 €m\n2012,1,900 k€\n")


@pytest.mark.parametrize(
    "table",
    [
        f"Amounts in TEUR\n{WIDE}",
        f"Currency (EUR)\nin thousands\n{WIDE}",
        WIDE.replace("origin", "Accident year (k€)"),
        "origin,1,2\n2011,1 k€,2 k€\n2012,1 k€,\n",
    ],
)
def test_a_stated_unit_must_be_the_study_s_or_the_source_s(read, table):
    assert "units of 1,000" in str(read(table, sources.PaidSource).wrong_unit)
    assert "the table is declared in units of" in str(read(table, sources.PaidSource, unit=M).wrong_unit)
    as_written, converted = read(table, sources.PaidSource, study_unit=K), read(table, sources.PaidSource, unit=K)
    assert not noted(as_written, "warning") | noted(converted, "warning")
    assert converted.data.latest.tolist() == (K * as_written.data.latest).tolist()
    assert "converted from units of 1,000" in str(converted.layout)


def test_counts_have_no_unit(read):
    assert read(f"In k€\n{WIDE}", sources.CountsSource).wrong_unit is None
    without = (sources.CountsSource, sources.IndexSource, sources.RatiosSource, sources.CurvesSource)
    assert not any("unit" in kind.model_fields for kind in without)


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        (sources.PremiumHistorySource, HISTORY),
        (sources.RunoffHistorySource, "year,opening,closing_plus_paid\n2012,5,6\n"),
        (sources.ClaimsSource, "year,amount\n2012,5\n"),
        (sources.PremiumsSource, "year,premium\n2012,5\n"),
        (sources.ExpensesSource, "year,amount\n2012,5\n"),
        (sources.AccountsSource, "year,paid,premium\n2012,5,6\n"),
        (sources.AnnuitiesSource, "year,beneficiary,amount\n2012,A,5\n"),
        (sources.IncurredSource, WIDE),
        (sources.RecoveriesSource, WIDE),
        (sources.LedgerSource, "claim,accident_date,payment_date,amount,recovery\nA,2012-01-20,2012-12-30,9,2\n"),
    ],
)
def test_every_table_of_amounts_is_converted(read, kind, table):
    plain, converted = read(table, kind).totals[-1][1], read(table, kind, study_unit=K, unit=1).totals[-1][1]
    assert converted == pytest.approx(plain / K)


def test_each_column_may_have_its_unit(read):
    table = "year,Premium (€m),Loss (k€)\n2012,2,1500\n"
    assert "unit: {premium: 1000000, loss: 1000}" in refusal(read, table)
    assert history_rows(read(table, unit={"premium": M, "loss": K})) == [[2012, 2 * M, 1500 * K]]
    with pytest.raises(ValueError, match="refused"):
        read(table, unit={"year": K})


def test_a_column_without_a_mark_shares_the_source_s_unit_if_it_is_of_like_size(read):
    assert history_rows(read("year,Premium,Loss (€m)\n2012,2,1.5\n", unit=M)) == [[2012, 2 * M, 1.5 * M]]


def results_of(study):
    return compute_results(load_study(study))


def line(study):
    return study["segments"]["general_liability"]


def premium_method(tmp_path, mark, **keys):
    def change(study):
        source = {"file": "h.csv", **keys}
        line(study)["premium"]["lognormal_gross"]["history"] = source

    study = case_study("unit-in-header-missed", tmp_path, change)
    table = study.with_name("h.csv")
    table.write_text(table.read_text(encoding="utf-8").replace("(€m)", mark), encoding="utf-8")
    return results_of(study).segments["general_liability"].premium.methods["lognormal_gross"]


@pytest.mark.parametrize("mark", ["(€m)", "(EURm)", "(TEUR)", "(Mio. EUR)", "'000"])
def test_the_case_of_a_unit_in_the_header_gives_no_figure(tmp_path, mark):
    method = premium_method(tmp_path, mark)
    assert method.status == "not_applicable"
    assert f"'Loss {mark}' states units of 1,000" in str(method.reason)


@pytest.mark.parametrize("unit", [M, 1, {"loss": M}])
def test_and_the_right_one_once_the_source_has_a_unit(tmp_path, unit):
    assert premium_method(tmp_path, "(€m)", unit=unit).estimate == pytest.approx(HISTORY_ESTIMATE, abs=1e-6)


def test_a_triangle_in_another_unit_reaches_neither_method_nor_cross_check(tmp_path):
    def segment(folder, **keys):
        def change(study):
            line(study)["reserve"]["merz_wuthrich"]["paid"] = {"file": "t.csv", **keys}

        study = case_study("incurred-read-as-paid", tmp_path / folder, change)
        table = pd.read_csv(study.with_name("t.csv"))
        table["Paid (TEUR)"] = table.pop("Paid Claims") / K
        table.to_csv(study.with_name("t.csv"), index=False)
        return results_of(study).segments["general_liability"]

    unconverted, converted = segment("plain", decimal="point"), segment("converted", unit=K, decimal="point")
    assert unconverted.reserve.methods["merz_wuthrich"].status == "not_applicable"
    assert not unconverted.cross_checks
    assert converted.reserve.methods["merz_wuthrich"].estimate == pytest.approx(TRIANGLE_ESTIMATE, abs=1e-6)
    assert converted.cross_checks["chain_ladder"].reserve == pytest.approx(TRIANGLE_RESERVE, abs=0.01)


def test_prepared_data_in_another_unit_give_no_figure(tmp_path):
    def method(folder, **keys):
        def change(study):
            ledger = line(study)["preparation"]["ledger"]
            line(study)["preparation"]["ledger"] = ({"file": ledger} if isinstance(ledger, str) else ledger) | keys
            line(study).pop("cross_checks", None)
            line(study)["volume"] = {key: K * amount for key, amount in line(study)["volume"].items()}

        study = case_study("ledger-without-report-date", tmp_path / folder, change)
        (table,) = study.parent.glob("*.csv")
        table.write_text("Amounts in kEUR\n" + table.read_text(encoding="utf-8"), encoding="utf-8")
        return results_of(study).segments["general_liability"].reserve.methods["merz_wuthrich"]

    assert "'Amounts in kEUR'" in str(method("plain").reason)
    assert method("converted", unit=K).estimate == pytest.approx(LEDGER_ESTIMATE, abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (sources.PremiumsSource, "year,premium\n,k€\n2011,5\n2012,6\n"),
        (sources.PremiumsSource, "year,premium\nAmounts in thousands,\n2011,5\n2012,6\n"),
        (sources.PremiumsSource, "year,2010,2011,2012\n,k€,k€,k€\npremium,2,3,6\n"),
        (sources.PremiumsSource, "year,premium,Unit\n2011,5,kEUR\n2012,6,kEUR\n"),
        (sources.PremiumsSource, "year,Unit,2010,2011,2012\npolicies,€,7,8,9\npremium,k€,2,3,6\n"),
        (sources.PaidSource, "origin,1,2\n,kEUR,kEUR\n2011,4,5\n2012,6,\n"),
        (sources.PaidSource, "origin,development,amount\n,years,in EUR '000\n2011,1,4\n2011,2,5\n2012,1,6\n"),
    ],
)
def test_a_row_or_a_column_of_units_counts_like_a_unit_in_the_header(read, kind, text):
    assert "states units of 1,000" in str(read(text, kind).wrong_unit)
    converted = read(text, kind, unit=K)
    assert converted.wrong_unit is None and converted.totals[0][1] == 11_000


def test_a_row_of_units_holds_for_each_column_and_in_an_extract(read, tmp_path):
    text, units = "year,premium,loss\n,k€,€\n2011,5,3000\n2012,6,4000\n", {"premium": K, "loss": 1}
    assert "unit: {premium: 1000, loss: 1}" in refusal(read, text)
    assert history_rows(read(text, unit=units)) == [[2011, 5000, 3000], [2012, 6000, 4000]]
    source = sources.PremiumHistorySource(file="table.csv", unit=units)
    table, _ = table_and_data(read_delimited(tmp_path / source.file, None, None), source, None, None, 1)
    assert "unit: {premium: 1000, loss: 1}" in refusal(read, extract_of(table, source, {}).content.decode())


def test_rows_in_different_units_are_refused_and_other_words_are_no_unit(read):
    text = "year,premium,Note\n2011,5000,{}\n2012,6,{}\n"
    assert "are in different units" in refusal(read, text.format("EUR", "kEUR"), sources.PremiumsSource)
    for words in (("Mill", "Farm"), ("1000", "1000"), ("EUR", "EUR"), ("over 5 k€", "over 5 k€")):
        assert read(text.format(*words), sources.PremiumsSource).wrong_unit is None
