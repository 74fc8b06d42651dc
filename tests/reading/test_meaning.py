"""A source takes only what it is for, under headers in seven languages."""

from io import StringIO

import pandas as pd
import pytest
from case_studies import CASES, HISTORY_ESTIMATE, TRIANGLE_ESTIMATE, case_study
from tables import HISTORY, HISTORY_ROWS, PAID, WIDE, history_rows, noted, read, refusal, triangle_rows

import uspcal
from uspcal.pipeline.load import load_study
from uspcal.pipeline.run import compute_results
from uspcal.reading.values.headers import Naming, synonyms
from uspcal.study.source_keys import TableKind
from uspcal.study.sources import ClaimsSource, CountsSource, IncurredSource, LedgerSource, PaidSource, RecoveriesSource

FACTORS = {PaidSource: 1, IncurredSource: 2, CountsSource: 3, RecoveriesSource: 4}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "table.csv"


def long_table(header):
    """The n-th column of figures holds n times the triangle."""
    factors = range(1, header.count(","))
    rows = [[year, age, *(n * paid for n in factors)] for year, row in PAID.items() for age, paid in enumerate(row)]
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def times(factor):
    return {year: [factor * paid for paid in row] for year, row in PAID.items()}


def results_of(study):
    return compute_results(load_study(study))


def line(study):
    return study["segments"]["general_liability"]


def test_the_case_of_incurred_beside_paid_gives_the_paid_estimate(tmp_path):
    study = case_study("incurred-read-as-paid", tmp_path, lambda study: line(study).pop("cross_checks"))
    method = results_of(study).segments["general_liability"].reserve.methods["merz_wuthrich"]
    assert method.estimate == pytest.approx(TRIANGLE_ESTIMATE, abs=1e-6)


def test_the_python_function_takes_the_payments_too():
    table = pd.read_csv(CASES / "incurred-read-as-paid" / "t.csv")
    keys = {"segment": "general_liability", "law_date": "2026-12-31", "simulations": 199}
    assert uspcal.merz_wuthrich(table, **keys).estimate == pytest.approx(TRIANGLE_ESTIMATE, abs=1e-6)
    assert "'Incurred'" in refusal(uspcal.merz_wuthrich, table.drop(columns="Paid Claims"), **keys)


@pytest.mark.parametrize(
    "header",
    [
        "Accident year,Development year,Paid Claims,Incurred,Claim count,Recoveries",
        "AY,Lag,CumPaidLoss,IncurLoss,Number of claims,Salvage and subrogation",
        "Survenance,Développement,Règlements cumulés,Charge,Nombre de sinistres,Recours",
        "Anfalljahr,Abwicklungsjahr,Kumulierte Zahlungen,Schadenaufwand,Anzahl,Regresse",
        "Anno di accadimento,Anno di sviluppo,Sinistri pagati,Onere dei sinistri,Numero sinistri,Recuperi",
        "Año de ocurrencia,Año de desarrollo,Pagos acumulados,Incurrido,Número de siniestros,Recobros",
        "Schadejaar,Ontwikkelingsjaar,Betaald,Schadelast,Aantal schades,Regres",
        "Rok szkody,Rok rozwoju,WYPLATY,Incurred,Liczba szkód,Regresy",
    ],
)
def test_a_long_table_gives_each_source_its_own_column(file, header):
    for kind, factor in FACTORS.items():
        readout = read(file, long_table(header), kind)
        assert triangle_rows(readout) == times(factor)
        assert "measure_chosen" in noted(readout, "note")


@pytest.mark.parametrize(
    ("kind", "title"),
    [(PaidSource, "Incurred"), (PaidSource, "Charge"), (IncurredSource, "Paid"), (CountsSource, "Zahlungen")],
)
def test_a_column_of_another_measure_is_taken_only_when_named(file, kind, title):
    table = long_table(f"origin,development,{title}")
    assert f"'{title}' is something else" in refusal(read, file, table, kind)
    named = read(file, table, kind, columns={"amount": title})
    assert triangle_rows(named) == PAID
    assert not noted(named, "warning")


def test_a_bare_amount_is_not_preferred_to_a_named_one(file):
    assert "'Amount' and 'Paid loss'" in refusal(read, file, long_table("AY,Lag,Amount,Paid loss"), PaidSource)
    ledger = "claim,accident_date,payment_date,Amount,Paid\nA,2012-01-20,2012-12-30,900,100\n"
    assert "'Amount' and 'Paid'" in refusal(read, file, ledger, LedgerSource)


def test_ledgers_and_claims_take_no_other_measure(file):
    ledger = "claim,accident_date,payment_date,Incurred\nA,2012-01-20,2012-12-30,900\n"
    assert "'Incurred' is something else" in refusal(read, file, ledger, LedgerSource)
    assert "'Paid' is something else" in refusal(read, file, "year,Paid\n2012,5\n", ClaimsSource)
    assert read(file, "year,Paid,Incurred\n2012,5,8\n", ClaimsSource).data.amounts.tolist() == [8]


@pytest.mark.parametrize(
    ("kind", "title", "warns"),
    [
        (PaidSource, "Incurred claims triangle", True),
        (PaidSource, "Triangle de charge", True),
        (PaidSource, "Schadenaufwand (kumuliert)", True),
        (PaidSource, "Paid plus case reserves", True),
        (PaidSource, "Number of claims paid", True),
        (IncurredSource, "Net paid", True),
        (RecoveriesSource, "Paid net of recoveries", True),
        (CountsSource, "Wypłaty", True),
        (PaidSource, "Claims net of recoveries", False),
        (PaidSource, "Paid and incurred triangles", False),
        (PaidSource, "Claims by incurred year", False),
        (IncurredSource, "Paid + outstanding", False),
        (PaidSource, "Case reserves", True),
        (PaidSource, "Data for premium and reserve risk", False),
    ],
)
def test_a_title_that_says_otherwise_is_pointed_out(file, kind, title, warns):
    assert ("implausible_label" in noted(read(file, f"{title}\n{WIDE}", kind))) == warns


def test_so_is_a_sheet_a_file_a_corner_or_a_column_of_labels(tmp_path, file):
    table = pd.read_csv(StringIO(WIDE))
    table.to_excel(tmp_path / "book.xlsx", sheet_name="Incurred", index=False)
    table.assign(Measure="Incurred").to_csv(file, index=False)
    doubted = [
        read(tmp_path / "book.xlsx", None, PaidSource),
        read(file, None, PaidSource),
        read(tmp_path / "motor_incurred.csv", WIDE, PaidSource),
        read(file, WIDE.replace("origin", "Incurred"), PaidSource),
    ]
    assert ["implausible_label" in noted(each) for each in doubted] == [True] * 4
    assert not noted(read(tmp_path / "incurred.csv", f"Paid claims\n{WIDE}", PaidSource), "warning")


def test_such_a_label_needs_a_reason(tmp_path):
    def finding(folder, **accept):
        study = case_study("na-in-future", tmp_path / folder, lambda study: line(study).update(accept=accept))
        (table,) = study.parent.glob("*.csv")
        table.write_text("Incurred claims\n" + table.read_text(encoding="utf-8"), encoding="utf-8")
        return next(found for found in uspcal.check_study(study).findings if found.code == "implausible_label")

    assert finding("plain").is_unexplained
    assert not finding("accepted", implausible_label="The title is left over from a template.").is_unexplained


def test_the_case_of_a_count_beside_the_loss_names_both_columns(tmp_path):
    assert "'Claims' and 'Incurred'" in refusal(results_of, case_study("claim-count-read-as-loss", tmp_path))

    def name_loss(study):
        line(study)["premium"]["lognormal_gross"]["history"] = {"file": "h.csv", "columns": {"loss": "Incurred"}}

    results = results_of(case_study("claim-count-read-as-loss", tmp_path / "named", name_loss))
    method = results.segments["general_liability"].premium.methods["lognormal_gross"]
    assert method.estimate == pytest.approx(HISTORY_ESTIMATE, abs=1e-6)


@pytest.mark.parametrize(
    ("titles", "found"),
    [
        (["Sinistres", "Coût total"], [0, 1]),
        (["Schäden", "Aufwand"], [0, 1]),
        (["Claims", "Gross ultimate"], [0, 1]),
        (["# claims", "Incurred claims"], [1]),
        (["Claims", "Number of claims"], [0]),
        (["Claims", "Premium amount"], [0]),
        (["loss", "Incurred"], [0]),
        (["Paid", "Claim count"], []),
    ],
)
def test_which_columns_may_be_the_loss(titles, found):
    assert Naming("premium_history", {}).matches("loss", titles) == found


@pytest.mark.parametrize(
    ("header", "total"),
    [
        ("Geschäftsjahr,Verdiente Beiträge,Schadenaufwand", "Gesamt"),
        ("GESCHAEFTSJAHR,PRAEMIE,SCHAEDEN", "Summe"),
        ("Esercizio,Premi di competenza,Onere dei sinistri", "Totale complessivo"),
        ("Año,Primas imputadas,Siniestros", "Total general"),
        ("Boekjaar,Verdiende premie,Schadelast", "Eindtotaal"),
        ("Rok,Składka zarobiona,Szkody", "Ogółem"),
        ("ROK,SKLADKA,SZKODY", "Razem"),
    ],
)
def test_a_history_and_its_total_in_other_languages(file, header, total):
    table = HISTORY.replace("year,premium,loss", header) + f"{total},1,1\n"
    assert history_rows(read(file, table)) == HISTORY_ROWS


@pytest.mark.parametrize(
    "title",
    [
        "Inkrementelle Zahlungen",
        "Nicht kumuliert",
        "Pagati non cumulati",
        "No acumulado",
        "Niet-cumulatief",
        "Przyrosty",
    ],
)
def test_a_title_that_marks_increments_in_other_languages(file, title):
    assert "incremental" in refusal(read, file, f"{title}\n{WIDE}", PaidSource)


def test_no_header_stands_for_two_columns_of_a_table():
    assert set(synonyms()) == set(TableKind.__args__)
    for kind, columns in synonyms().items():
        for name, titles in columns.items():
            for title in titles:
                assert [other for other in columns if Naming(kind, {}).matches(other, [title])] == [name], title
