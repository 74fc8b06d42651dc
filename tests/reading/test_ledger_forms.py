"""Ledgers of running totals, and ledgers without report dates. Each is compared with its plain form."""

import numpy as np
import pandas as pd
import pytest
from case_studies import LEDGER_ESTIMATE, case_study
from ledger_files import EXAMPLE, read_file, warnings
from ledger_files import read as read
from numpy.testing import assert_allclose
from tables import refusal

import uspcal
from uspcal.findings import InputError
from uspcal.preparation.claim_years import ClaimYears


def segment(study):
    return study["segments"]["general_liability"]


def with_source(**keys):
    return lambda study: segment(study)["preparation"].update(ledger={"file": "l.csv", **keys})


def estimate(path):
    return uspcal.run_study(path).segments["general_liability"].reserve.methods["merz_wuthrich"].estimate


def rows_of(*claims):
    return [
        f"C{claim},2018-01-01,2018-01-02,{2025 - len(amounts) + 1 + step}-12-30,{amount}"
        for claim, amounts in enumerate(claims)
        for step, amount in enumerate(amounts)
    ]


def test_running_totals_are_refused_until_the_source_says_so(tmp_path):
    with pytest.raises(InputError, match="amounts: cumulative"):
        estimate(case_study("ledger-running-total", tmp_path / "silent"))
    stated = case_study("ledger-running-total", tmp_path, with_source(amounts="cumulative"))
    assert estimate(stated) == pytest.approx(LEDGER_ESTIMATE, abs=1e-6)


def test_the_example_as_running_totals_in_any_order_gives_the_same_triangles(tmp_path):
    rows = pd.read_csv(EXAMPLE / "ledger.csv").sort_values(["claim", "payment_date"])
    for name in ("amount", "recovery"):
        totals = rows[name].fillna(0).groupby(rows.claim).cumsum().round(2)
        rows[name] = (
            totals.groupby([rows.claim, rows.payment_date.fillna("")]).transform("last").where(rows[name].notna())
        )
    rows.sample(frac=1, random_state=1).to_csv(tmp_path / "totals.csv", index=False)
    plain, totals = read_file(EXAMPLE / "ledger.csv"), read_file(tmp_path / "totals.csv", amounts="cumulative")
    assert warnings(plain) == warnings(totals) == {}
    assert "running totals" in str(totals.layout)
    for triangle in (ClaimYears.paid, ClaimYears.incurred, ClaimYears.recoveries):
        assert_allclose(triangle(ClaimYears.of(totals.data)).values, triangle(ClaimYears.of(plain.data)).values)
    with pytest.raises(InputError, match="amounts: cumulative"):
        read_file(tmp_path / "totals.csv")


@pytest.mark.parametrize(
    "claims",
    [
        [[50, 80, 100]] * 10,
        [[50, 80, 80, 80, 100, 100]] * 10 + [[70] * 6] * 100,
        [[50, 80, 100, 90]] * 5 + [[50, 80, 100, 110]] * 10,
        [[50, 80, 100]] * 10 + [[70]] * 200,
    ],
    ids=["rising", "year-end positions", "some falls", "mostly single rows"],
)
def test_forms_of_running_totals(read, claims):
    assert "amounts: cumulative" in refusal(read, *rows_of(*claims))
    assert read(*rows_of(*claims), amounts="cumulative").data.paid.sum() == sum(claim[-1] for claim in claims)
    insisted = read(*rows_of(*claims), amounts="incremental")
    assert insisted.data.paid.sum() == sum(map(sum, claims)) and not warnings(insisted).keys() - {"ledger_starts_late"}


@pytest.mark.parametrize(
    ("claims", "is_doubted"),
    [
        ([[100] * 6] * 30, False),
        ([[100]] * 50 + [[10, 20, 30]], False),
        ([[5, 100, 40]] * 30, False),
        ([[100, 30]] * 30 + [[10, 20, 30, 40, 50, 60, 70, 80]] * 8, False),
        ([[20, 100]] * 30, True),
        ([[100, 102, 105, 107]] * 30, True),
    ],
    ids=["equal", "single", "fee first", "a few that rise", "advance first", "indexed annuities"],
)
def test_payments_are_not_refused(read, claims, is_doubted):
    assert ("ledger_amounts_in_doubt" in warnings(read(*rows_of(*claims)))) == is_doubted


@pytest.mark.parametrize("amounts", [[100, 30, 10], [50, 100, 0]])
def test_payments_that_are_called_running_totals_are_doubted(read, amounts):
    assert "running_totals_fall" in warnings(read(*rows_of(amounts), amounts="cumulative"))


def test_two_running_totals_on_one_day_are_refused(read):
    message = refusal(read, *rows_of([50, 80]), *rows_of([90]), amounts="cumulative")
    assert "'90' here and '80' on line 3" in message
    assert read(*rows_of([50, 80]), *rows_of([80]), amounts="cumulative").data.paid.sum() == 80


@pytest.mark.parametrize("change", [None, with_source()], ids=["accident date as stand-in", "no key"])
def test_a_ledger_needs_no_report_date(tmp_path, change):
    path = case_study("ledger-without-report-date", tmp_path, change)
    assert estimate(path) == pytest.approx(LEDGER_ESTIMATE, abs=1e-6)


def test_only_what_needs_report_dates_is_not_applicable(tmp_path):
    def ask_for_more(study):
        segment(study)["premium"] = {"excess_of_loss": {"retention": 3000}}
        segment(study)["cross_checks"]["methods"] += ["average_cost", "munich_counts"]

    path = case_study("ledger-without-report-date", tmp_path, ask_for_more)
    rows = pd.read_csv(path.parent / "l.csv")
    rows.assign(case_reserve=rows.amount).to_csv(path.parent / "l.csv", index=False)
    result = uspcal.run_study(path).segments["general_liability"]
    checks = result.cross_checks
    assert checks["chain_ladder"].status == "ok"
    for each in (result.premium.methods["excess_of_loss"], checks["average_cost"], checks["munich_counts"]):
        assert "the ledger has no report dates" in str(each.reason)


def test_blank_report_dates_count_as_absent_only_throughout(read):
    blank = "A,2024-02-01,,2025-12-30,100", "B,2025-02-01,,,"
    claims = ClaimYears.of(read(*blank).data)
    assert claims.counts() is None
    assert_allclose(claims.paid().values, [[0, 100], [0, np.nan]])
    assert "The cell is empty" in refusal(read, *blank, "C,2024-02-01,2024-02-02,2025-12-30,100")
    assert "is before the accident" in refusal(read, "A,2025-02-01,,2025-01-30,100")


@pytest.mark.parametrize(
    ("events", "is_warned"),
    [
        (["ICE-2022", "ICE 2022"], True),
        (["ICE-2022", "ICE2022."], True),
        (["Grêle", "Grele"], True),
        (["ICE-2022", "ICE-2023"], False),
        (["2022-1-12", "2022-11-2"], False),
        (["N/A", "NA", "ICE"], False),
    ],
)
def test_an_event_that_its_spelling_may_split_draws_a_warning(read, events, is_warned):
    rows = [f"{row},{event}" for row, event in zip(rows_of(*[[100]] * len(events)), events, strict=True)]
    found = [each for each in read(*rows, more=",event").findings if each.code == "events_spelt_alike"]
    assert [each.severity for each in found] == ["warning"] * is_warned
    assert all(f"'{event}'" in str(each.message) for each in found for event in events)
