"""What the reader lets through, a method must cope with or decline by name."""

import pandas as pd
import pytest
from studies import NET, PAID, codes, write_study

import uspcal


def run(folder, triangle, volume=None, **keys):
    triangle.to_csv(folder / "paid.csv")
    segment = {"reserve": {"merz_wuthrich": {"paid": "paid.csv", **keys}}} | ({"volume": volume} if volume else {})
    results = uspcal.run_study(write_study(folder, segment))
    return results, results.segments["general_liability"].reserve.methods["merz_wuthrich"]


@pytest.fixture
def paid():
    return pd.read_csv(PAID, index_col=0).iloc[-9:, :9]


def test_an_absent_accident_year_is_named_and_a_window_avoids_it(tmp_path, paid):
    _, method = run(tmp_path, paid.drop(index=2005))
    assert method.status == "not_applicable" and "2005" in str(method.reason)
    _, window = run(tmp_path, paid.drop(index=2005), years=[2006, 2012], because="2005 is lost.")
    assert window.status == "ok" and window.estimate == run(tmp_path, paid.iloc[2:, :7])[1].estimate


def test_a_nil_followed_by_a_payment_is_named(tmp_path, paid):
    paid.loc[2008, "1"] = 0
    _, method = run(tmp_path, paid)
    assert method.status == "not_applicable" and "2008" in str(method.reason)


def test_volumes_in_another_unit_are_pointed_out(tmp_path, paid):
    reserve = run(tmp_path, paid)[1].details.reserve
    right, _ = run(tmp_path, paid, {"premium": 36_310_000, "reserve": reserve})
    wrong, _ = run(tmp_path, paid, {"premium": 36_310, "reserve": reserve / 1000})
    new = [finding for finding in wrong.findings if finding.code not in codes(right)]
    assert any(finding.is_implausible and "same unit" in str(finding.message) for finding in new)


def test_a_column_is_called_unread_only_if_no_source_takes_it(tmp_path):
    rows = "".join(f"{year},{100 + year % 7},{70 + year % 5},{60 + year % 3},x\n" for year in range(2005, 2013))
    (tmp_path / "history.csv").write_text("year,premium,before,after,remark\n" + rows, encoding="utf-8")
    premium = {
        name: {"history": {"file": "history.csv", "columns": {"loss": title}}}
        for name, title in (("lognormal_gross", "before"), ("lognormal_net", "after"))
    }
    findings = uspcal.check_study(write_study(tmp_path, {"premium": premium})).findings
    notes = {str(finding.message) for finding in findings if finding.code == "columns_unused"}
    assert notes == {"history.csv: Columns not read: 'remark'."}


@pytest.mark.parametrize(
    ("written", "unit", "warns"),
    [(" (k€)", 1, True), (" (k€)", 1000, False), (" (€)", 1000, True), (" en M€", 1000, True), ("", 1000, False)],
)
def test_a_header_in_another_unit_than_the_study_is_pointed_out(tmp_path, written, unit, warns):
    pd.read_csv(NET).rename(columns={"premium": f"premium{written}"}).to_csv(tmp_path / "net.csv", index=False)
    study = write_study(tmp_path, {"premium": {"lognormal_net": {"history": "net.csv"}}}, unit=unit)
    said = [str(found.message) for found in uspcal.check_study(study).findings if found.code == "unit_differs"]
    assert [text.startswith("net.csv: ") and f"'premium{written}'" in text for text in said] == [True] * warns


@pytest.mark.parametrize(
    ("premium_title", "loss_title", "cell_mark", "currency", "differing"),
    [
        (" (USD)", " (USD)", "", "EUR", "USD"),
        (" (£)", " (€)", "", "EUR", "GBP"),
        (" (€)", " (£)", "", "€", "GBP"),
        (" en euros", "", "", "CHF", "EUR"),
        ("", "", " $", "EUR", "USD"),
        ("", "", " kr", "EUR", "KR"),
        (" (€)", "", " CHF", "EUR", "CHF"),
        (" en euros", " (€)", " EUR", "EUR", None),
        ("", "", " kr", "DKK", None),
        ("", "", " zł", "PLN", None),
        (" (€)", "", "", "scaled units", None),
    ],
)
def test_a_table_in_another_currency_than_the_study_is_pointed_out(
    tmp_path, premium_title, loss_title, cell_mark, currency, differing
):
    table = pd.read_csv(NET)
    table["loss"] = table.loss.astype(str) + cell_mark
    table = table.rename(columns={"premium": f"premium{premium_title}", "loss": f"loss{loss_title}"})
    table.to_csv(tmp_path / "net.csv", index=False)
    study = write_study(tmp_path, {"premium": {"lognormal_net": {"history": "net.csv"}}}, currency=currency)
    said = [str(found.message) for found in uspcal.check_study(study).findings if found.code == "currency_differs"]
    expected = [f"net.csv: The amounts are marked {differing}"] if differing else []
    assert [text.split(" but ")[0] for text in said] == expected
