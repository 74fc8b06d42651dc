"""Rows that are added up, and years that lack a figure. The estimates come from plain separate code."""

from datetime import date

import pytest
from case_studies import CASES, HISTORY_ESTIMATE, LEDGER_ESTIMATE, LEDGER_PAYMENTS, case_study
from tables import HISTORY, WIDE, history_rows, noted, read, read_triangle, refusal

import uspcal
from uspcal.findings import InputError
from uspcal.reading.formats import delimited
from uspcal.study.sources import AnnuitiesSource, ClaimsSource, LedgerSource, PremiumsSource

ADD = {"repeated": "add"}
HEADER, *MOVEMENTS = (CASES / "ledger-type-column" / "l.csv").read_text(encoding="utf-8").splitlines()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "table.csv"


def segment(study):
    return study["segments"]["general_liability"]


def estimate(path):
    found = uspcal.run_study(path).segments["general_liability"]
    (method,) = [method for risk in (found.premium, found.reserve) if risk for method in risk.methods.values()]
    return pytest.approx(method.estimate, abs=1e-6)


def warnings(path):
    return {each.code: str(each.message) for each in uspcal.check_study(path).findings if each.severity == "warning"}


def history(title, *values):
    """A row for each year and value, with amounts that are in no fixed proportion."""
    rows = [
        f"{year},{1000 + 370 * n + year % 7 * (n + 11)},{600 + 190 * n + year % 5},{value}"
        for year in range(2009, 2013)
        for n, value in enumerate(values)
    ]
    return "\n".join([f"year,premium,loss,{title}", *rows])


def read_ledger(file, title, cell, *, reserves=False, **keys):
    """The shared ledger, with a column that holds `cell(number, is_reserve)`."""
    rows = [row.rsplit(",", 1) for row in MOVEMENTS if reserves or row.endswith("Payment")]
    lines = [f"{row},{cell(number, kind == 'Reserve')}" for number, (row, kind) in enumerate(rows)]
    text = "\n".join([HEADER.replace("transaction_type", title), *lines])
    return read(file, text, LedgerSource, date(2024, 12, 31), **keys)


def test_gross_is_not_added_to_net(tmp_path):
    assert "'Basis' shows 'Gross' and 'Net'" in refusal(uspcal.check_study, case_study("gross-added-to-net", tmp_path))

    def pick(study):
        segment(study)["premium"]["lognormal_net"]["history"]["where"] = {"Basis": "Net"}

    assert estimate(case_study("gross-added-to-net", tmp_path / "picked", pick)) == HISTORY_ESTIMATE


@pytest.mark.parametrize("keys", [ADD, {}])
@pytest.mark.parametrize(
    "values",
    [
        ("Brut de réassurance", "Net de réassurance"),
        ("BRUTTO", "netto"),
        ("Lordo", "Netto"),
        ("Bruta", "Neta"),
        ("GrossOfReinsurance", "NetOfReinsurance"),
        ("Written", "Earned"),
        ("Ist", "Plan"),
        ("Gezahlt", "Schadenaufwand"),
        ("EUR", "usd"),
        ("Nord", "Süd", "Gesamt"),
        ("Północ", "Południe", "Ogółem"),
    ],
)
def test_a_wrong_sum_is_refused_and_never_proposed(file, values, keys):
    message = refusal(read, file, history("X", *values), **keys)
    assert "'X'" in message and "repeated" not in message


def test_ceded_amounts_add_to_net_ones_and_come_off_gross_ones(file):
    assert "not deducted" in refusal(read, file, history("Basis", "Gross", "Ceded"), **ADD)
    negative = "year,premium,loss,Basis\n2012,100,70,Gross\n2012,-20,-30,Ceded\n"
    assert history_rows(read(file, negative, **ADD)) == [[2012, 80, 40]]
    assert noted(read(file, history("Basis", "Net", "Ceded"), **ADD), "warning") == {"unlike_rows_added"}


def test_a_total_is_known_by_its_figures_and_fixed_shares_are_not_one(file):
    def table(share):
        rows = [
            (year, name, part) for year in (2010, 2011, 2012) for name, part in zip("ABC", share(year), strict=True)
        ]
        return "year,premium,loss,x\n" + "\n".join(f"{year},{10 * part},{7 * part},{name}" for year, name, part in rows)

    assert "sum of the others" in refusal(read, file, table(lambda year: (year % 100, 40, year % 100 + 40)), **ADD)
    assert history_rows(read(file, table(lambda year: (50, 30, 20)), **ADD))[0] == [2010, 1000, 700]


@pytest.mark.parametrize(("title", "values"), [("Yhtiö", ("Aava", "Tuuli")), ("Entity", (1, 2)), ("B", ("G", "N"))])
def test_any_other_column_is_named_until_where_lists_its_values(file, title, values):
    (found,) = [each for each in read(file, history(title, *values), **ADD).findings if each.severity == "warning"]
    assert f"'{title}'" in str(found.message)
    assert not noted(read(file, where={title: list(map(str, values))}, **ADD), "warning")
    assert f"differ in '{title}'" in refusal(read, file)


def test_triangles_claims_and_annuities_meet_the_same_rule(file):
    head, *rows = WIDE.split()
    both = [f"Basis,{head}", *(f"{basis},{row}" for basis in ("Gross", "Net") for row in rows)]
    assert "'Basis'" in refusal(read_triangle, file, "\n".join(both), **ADD)
    assert "EUR, GBP" in refusal(read, file, "year,amount,Devise\n2011,5,€\n2012,7,£\n", ClaimsSource)
    annuities = "beneficiary,year,amount,kind\nA,2012,5,Payment\nA,2012,70,Reserve\n"
    assert "'kind'" in refusal(read, file, annuities, AnnuitiesSource, **ADD)


def test_a_change_of_currency_between_years_is_refused(file):
    assert "EUR, HRK" in refusal(read, file, "year,premium,loss,Valuta\n2011,750,500,HRK\n2012,100,70,EUR\n")


def test_reserve_movements_are_not_payments(tmp_path):
    assert "'transaction_type'" in refusal(uspcal.check_study, case_study("ledger-type-column", tmp_path))

    def pick(study):
        segment(study)["preparation"]["ledger"] = {"file": "l.csv", "where": {"transaction_type": "Payment"}}

    assert estimate(case_study("ledger-type-column", tmp_path / "picked", pick)) == LEDGER_ESTIMATE


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize(
    "words",
    [("Règlement", "Provision"), ("Zahlung", "Reserveänderung"), ("Wypłata", "Rezerwa"), ("", "CASE_RESERVE")],
)
def test_reserve_movements_in_other_words(file, monkeypatch, words, large):
    if large:
        monkeypatch.setattr(delimited, "LARGE_BYTES", 0)
    assert "'Art' shows reserves" in refusal(read_ledger, file, "Art", lambda _, held: words[held], reserves=True)


@pytest.mark.parametrize(("title", "codes"), [("K", "PR"), ("Movement type", "12")])
def test_codes_for_movements_are_named(file, title, codes):
    assert "unlike_rows_added" in noted(read_ledger(file, title, lambda _, held: codes[held], reserves=True), "warning")


def test_reserve_rows_without_a_payment_add_nothing(file):
    rows = [row.rsplit(",", 2) for row in MOVEMENTS]
    lines = [f"{row},{'' if kind == 'Reserve' else amount},{kind},{amount}" for row, amount, kind in rows]
    readout = read(file, "\n".join([HEADER + ",case_reserve", *lines]), LedgerSource, date(2024, 12, 31))
    assert readout.data.paid.sum() == LEDGER_PAYMENTS and not noted(readout, "warning")


def test_recoveries_among_payments_must_be_negative(file):
    assert "negative" in refusal(read_ledger, file, "Type", lambda n, _: "Payment" if n % 9 else "Recovery")


def test_a_ledger_in_several_currencies(tmp_path, file):
    message = refusal(uspcal.check_study, case_study("ledger-currency-column", tmp_path))
    assert "'currency'" in message and "EUR, " in message and "where" not in message
    converted = read_ledger(file, "Original currency", lambda n, _: ("EUR", "USD")[n % 2])
    assert noted(converted, "warning") == {"unlike_rows_added"}


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Payment id", lambda n, _: f"P{n}"),
        ("x", lambda n, _: f"P{n}"),
        ("seq", lambda n, _: n % 5),
        ("Claimant", lambda n, _: ("Gross", "Netto", "Kowalska")[n % 3]),
        ("Comment", lambda n, _: ("", "reserve released", "final payment to Kowalska")[n % 3]),
        ("Status", lambda n, _: ("Open", "Closed")[n % 2]),
        ("Type", lambda n, _: ("Interim payment", "Final payment")[n % 2]),
        ("Währung", lambda n, _: ("EUR", "€", "Euro", "")[n % 4]),
        ("Booked", lambda n, _: f"2024-0{n % 3 + 1}-15"),
    ],
)
def test_an_ordinary_ledger_is_spared(file, title, cell):
    readout = read_ledger(file, title, cell)
    assert not noted(readout, "warning") and readout.data.paid.sum() == LEDGER_PAYMENTS


def test_a_finding_quotes_no_cell(file):
    readout = read_ledger(file, "Wer", lambda n, _: ("Kowalska", "Nowak")[n % 2])
    said = " ".join(str(finding.message) for finding in readout.findings)
    assert "unlike_rows_added" in noted(readout) and "Kowalska" not in said


@pytest.mark.parametrize("premiums", [{"file": "t.csv", **ADD}, "t.csv"])
def test_a_repeated_premium_counts_once(tmp_path, premiums):
    def name(study):
        segment(study)["premium"]["lognormal_gross"]["premiums"] = premiums

    assert estimate(case_study("repeated-premium-added", tmp_path, name)) == 0.160611


@pytest.mark.parametrize(
    ("title", "rows", "premiums", "warned"),
    [
        ("Délai", "2011,90,1 2011,90,2 2012,70,1 2012,70,2", [90, 70], set()),
        ("Lag", "2011,90,1 2011,0,2 2012,70,1 2012,0,2", [90, 70], set()),
        ("x", "2011,90,1 2011,90,2 2012,70,1 2012,70,2", [90, 70], {"premium_counted_once"}),
        ("Quarter", "2011,90,1 2011,90,2 2012,70,1 2012,70,2", [180, 140], set()),
        ("x", "2011,90,1 2011,80,2 2012,70,1 2012,70,2", [170, 140], set()),
    ],
)
def test_premiums_that_repeat_and_premiums_that_add_up(file, title, rows, premiums, warned):
    readout = read(file, "\n".join([f"year,premium,{title}", *rows.split()]), PremiumsSource, **ADD)
    assert (readout.data.values.tolist(), noted(readout, "warning")) == (premiums, warned)


@pytest.mark.parametrize("title", ["Lag", "x"])
def test_the_repeated_premiums_of_two_entities_need_one_row_each(file, title):
    rows = [f"{year},{premium},{lag}" for year in (2011, 2012) for premium in (90, 40) for lag in (1, 2, 3)]
    assert "'where'" in refusal(read, file, "\n".join([f"year,premium,{title}", *rows]), PremiumsSource, **ADD)
    assert read(file, kind=PremiumsSource, where={title: "1"}, **ADD).data.values.tolist() == [130, 130]


def test_a_history_adds_its_losses_beside_a_repeated_premium_but_not_over_development(file):
    text = "year,premium,loss,Peril\n2011,90,10,1\n2011,90,50,2\n2012,70,20,1\n2012,70,30,2\n"
    assert history_rows(read(file, text, **ADD)) == [[2011, 90, 60], [2012, 70, 50]]
    assert "first development period" in refusal(read, file, text.replace("Peril", "Lag"), **ADD)


def test_an_entity_that_joins_late(tmp_path):
    found = warnings(case_study("entity-joins-late", tmp_path))
    assert "more rows" in found["cumulative_rows_uneven"] and "'entity'" in found["unlike_rows_added"]


def test_rising_increments(tmp_path):
    assert "taken as cumulative" in warnings(case_study("rising-increments", tmp_path))["amounts_keep_rising"]

    def declared(amounts):
        def declare(study):
            segment(study)["reserve"]["merz_wuthrich"]["paid"] = {"file": "t.csv", "amounts": amounts}

        return case_study("rising-increments", tmp_path / amounts, declare)

    assert estimate(declared("incremental")) == 0.053108
    assert "amounts_keep_rising" not in warnings(declared("cumulative"))


@pytest.mark.parametrize("blank", ["", "unknown", "-"])
def test_blanks_outside_the_years_do_not_matter(tmp_path, blank):
    study = case_study("unknown-early-history", tmp_path)
    table = study.with_name("t.csv")
    table.write_text(table.read_text(encoding="utf-8").replace("2018,,,", f"2018,{blank},{blank},"), encoding="utf-8")
    assert estimate(study) == 0.137514


@pytest.mark.parametrize("amounts", [None, "incremental"])
def test_blanks_that_a_method_needs_give_one_message(tmp_path, amounts):
    def widen(study):
        segment(study)["reserve"]["merz_wuthrich"] = {"paid": {"file": "t.csv", "amounts": amounts}}

    with pytest.raises(InputError) as caught:
        uspcal.check_study(case_study("unknown-early-history", tmp_path, widen))
    (problem,) = caught.value.problems
    assert "'years'" in problem.remedy and "incremental" not in problem.remedy and "even if" not in problem.remedy


@pytest.mark.parametrize("other", [None, "method", "scenario"])
def test_a_history_may_lack_what_no_user_of_it_needs(tmp_path, other):
    def window(study):
        methods = segment(study)["premium"]
        methods["lognormal_net"] = {"history": "h.csv", "years": [2018, 2024]}
        if other == "method":
            methods["lognormal_gross"] = {"history": "h.csv"}
        if other == "scenario":
            wider = {"premium": {"lognormal_net": {"years": [2016, 2024]}}}
            study["scenarios"] = {"longer": {"segments": {"general_liability": wider}}}

    study = case_study("gross-added-to-net", tmp_path, window)
    table = study.with_name("h.csv")
    head, *rows = [row for row in table.read_text(encoding="utf-8").splitlines() if "Gross" not in row]
    table.write_text("\n".join([head, "2016,Net,13000,", "2017,Net,,", *rows]), encoding="utf-8")
    if other:
        assert "The cell is empty" in refusal(uspcal.check_study, study)
    else:
        assert estimate(study) == HISTORY_ESTIMATE


def test_one_fault_in_many_cells_gives_one_message(file):
    text = "year,premium,loss\n" + "".join(f"{year},{year}k,\n" for year in range(1990, 2013))
    wrong, empty = refusal(read, file, text).splitlines()
    assert "'1990k' is not a number. Likewise 22 more cells" in wrong and "0 only if it was nil" in empty
    assert "Likewise 1 more cell, on line 2." in refusal(read, file, HISTORY.replace("800", "x").replace("3000", "y"))


def test_swapped_date_columns_give_one_message_that_proposes_no_leaving_out(file):
    text = (CASES / "ledger-currency-column" / "l.csv").read_text(encoding="utf-8").replace("currency", "note")
    swapped = text.replace("accident_date,report_date", "report_date,accident_date")
    (message,) = refusal(read, file, swapped, LedgerSource, date(2024, 12, 31)).splitlines()
    assert "too many to leave out" in message and "leave_out" not in message


@pytest.mark.parametrize("key", ["paid", "incurred"])
def test_payments_and_reserves_add_up_to_incurred_amounts_only(tmp_path, key):
    def name(study):
        both = {"file": "both.csv", "repeated": "add"}
        segment(study)["reserve"]["merz_wuthrich"] = {"paid": "t.csv"} | {key: both}

    study = case_study("rising-increments", tmp_path, name)
    head, *rows = study.with_name("t.csv").read_text(encoding="utf-8").split()
    both = [f"Type,{head}", *(f"{kind},{row}" for kind in ("Payment", "Reserve") for row in rows)]
    study.with_name("both.csv").write_text("\n".join(both), encoding="utf-8")
    if key == "paid":
        assert "'Type' shows reserves" in refusal(uspcal.check_study, study)
    else:
        assert "'Type'" in warnings(study)["unlike_rows_added"]
