"""Reading a ledger. Expected figures are sums of the rows shown."""

import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest
from ledger_files import EXAMPLE, HEADER, read_file, warnings
from ledger_files import read as read
from numpy.testing import assert_allclose, assert_array_equal
from reference import CONFIGS
from tables import refusal

from uspcal.preparation.claim_years import ClaimYears
from uspcal.reading.formats import delimited
from uspcal.reading.ledgers.ids import numbered_ids

SOUND = "Z9,2024-02-01,2024-02-03,2025-12-30,100"


def test_every_column_is_read(read):
    ledger = read(
        "B,2024-05-01,2025-01-02,2025-01-02,,900,,,Vans,",
        "A,2024-03-01,2024-03-02,2024-06-01,100,,,Hail,Cars,5000",
        "B,2024-05-01,2025-01-02,2025-12-31,300,500,,,Vans,",
        "A,2024-03-01,2024-03-02,2025-02-01,-30,,20,,Cars,",
        "C,2025-07-01,2025-07-01,,,,,,Cars,0",
        more=",case_reserve,recovery,event,risk_group,sum_insured",
    ).data
    claims = ClaimYears.of(ledger)
    assert ledger.ids.tolist() == ["A", "B", "C"]
    assert (ledger.events.codes.tolist(), ledger.events.names.tolist()) == ([0, -1, -1], ["Hail"])
    assert ledger.risk_groups.names[ledger.risk_groups.codes].tolist() == ["Cars", "Vans", "Cars"]
    assert_array_equal(ledger.sums_insured, [5000, np.nan, np.nan])
    assert_array_equal(claims.paid().values, [[100, 350], [0, np.nan]])
    assert_array_equal(claims.incurred().values, [[100, 850], [0, np.nan]])
    assert_array_equal(claims.counts().values, [[1, 2], [1, np.nan]])


def test_a_blank_column_counts_as_absent(read):
    ledger = read(SOUND + ",,,", more=",case_reserve,recovery,event").data
    assert (ledger.case_reserve, ledger.recovered, ledger.events) == (None, None, None)


@pytest.mark.parametrize(
    ("reference_date", "last_day", "next_day"),
    [
        (date(2025, 6, 30), "2024-06-30", "2024-07-01"),
        (date(2025, 4, 5), "2024-04-05", "2024-04-06"),
        (date(2025, 2, 28), "2024-02-29", "2024-03-01"),
    ],
)
def test_financial_years_end_on_the_reference_dates_day(read, reference_date, last_day, next_day):
    rows = [f"A,{last_day},{last_day},{last_day},1", f"B,{next_day},{next_day},{reference_date},2"]
    ledger = read(*rows, reference_date=reference_date).data
    assert ledger.accident_years.tolist() == ledger.years.tolist() == [2024, 2025]


def test_rows_after_the_reference_date_are_left_out(read):
    readout = read(
        SOUND + ",",
        "A,2025-12-20,2025-12-31,2026-01-01,7,",  # reported in time, so it still counts as a claim
        "B,2025-12-20,2026-01-05,2026-01-09,5,Snow",
        more=",event",
    )
    ledger = readout.data
    assert (ledger.ids.tolist(), ledger.paid.tolist(), ledger.claim.tolist()) == (["A", "Z9"], [100], [1])
    assert ledger.events.names.tolist() == []
    assert "exclude 2 entries dated after" in warnings(readout)["data_after_reference_date"]


@pytest.mark.parametrize(
    ("column", "other_row"),
    [
        ("accident_date", "Z9,2024-01-31,2024-02-03,2025-05-01,1,Hail,Cars,500"),
        ("report_date", "Z9,2024-02-01,2024-02-04,2025-05-01,1,Hail,Cars,500"),
        ("event", "Z9,2024-02-01,2024-02-03,2025-05-01,1,Flood,Cars,500"),
        ("risk_group", "Z9,2024-02-01,2024-02-03,2025-05-01,1,Hail,Vans,500"),
        ("sum_insured", "Z9,2024-02-01,2024-02-03,2025-05-01,1,Hail,Cars,600"),
    ],
)
def test_a_claim_with_two_values_is_refused_with_both_lines(read, column, other_row):
    between = "A,2025-01-01,2025-01-01,2025-01-01,1,,Cars,100"
    text = refusal(read, SOUND + ",Hail,Cars,500", between, other_row, more=",event,risk_group,sum_insured")
    assert f"column '{column}'" in text and "line 2" in text and "line 4" in text and "line 3" not in text


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        ("2024-03-01,2024-02-01,2024-06-01", "'2024-02-01' is before the accident on '2024-03-01'"),
        ("2024-03-01,2024-07-01,2024-06-01", "'2024-06-01' is before the claim's report on '2024-07-01'"),
        ("1900-01-01,2024-03-01,2024-06-01", "'1900-01-01' is too far"),
        ("2024-03-01,2024-03-01,9999-12-31", "'9999-12-31' is too far"),
    ],
)
def test_impossible_dates_are_refused_or_their_claims_left_out(read, dates, cause):
    rows = SOUND, f"SECRET,{dates},40", f"SECRET,{dates[:21]},2025-01-01,2"
    text = refusal(read, *rows)
    assert "line 3" in text and cause in text and "impossible_dates: leave_out" in text
    readout = read(*rows, impossible_dates="leave_out")
    assert (readout.data.ids.tolist(), readout.data.paid.tolist()) == (["Z9"], [100])
    assert "exclude 1 claim with impossible dates." in warnings(readout)["impossible_dates_left_out"]
    assert "SECRET" not in str(readout.findings)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",2025-01-01,2025-01-01,2025-01-01,1,,", "line 3, column 'claim': The cell is empty"),
        ("A,,2025-01-01,2025-01-01,1,,", "line 3, column 'accident_date': The cell is empty"),
        ("A,2025-01-01,2025-01-01,,1,,", "line 3, column 'payment_date': The row has a figure, but no date"),
        ("A,2025-01-01,2025-01-01,2025-01-01,,,", "line 3, column 'amount': The row has a date, but no payment"),
        ("A,2025-01-01,2025-01-01,2025-01-01,-101,,", "payments add up to less than 0"),
        ("A,2025-01-01,2025-01-01,2025-01-01,1,,-5", "recoveries add up to less than 0"),
        ("A,2025-01-01,2025-01-01,2025-01-01,1,-50,", "they look like changes"),
    ],
)
def test_a_row_that_cannot_be_trusted_is_refused(read, row, cause):
    assert cause in refusal(read, SOUND + ",50,", row, more=",case_reserve,recovery")


def test_an_extract_that_is_cut_short_does_not_pass_unseen(read):
    assert "No row is dated in the year to 2026-12-31" in refusal(read, SOUND, reference_date=date(2026, 12, 31))
    to_september = [f"A{n},2025-01-01,2025-01-01,2025-{1 + n % 9:02}-15,1" for n in range(200)]
    assert "15\xa0September\xa02025" in warnings(read(*to_september))["data_end_early"]
    assert "accident years before 2025" in warnings(read(SOUND))["ledger_starts_late"]


def test_a_ledger_that_fills_a_worksheet_may_have_been_cut(read):
    assert "row 65,536, the last that a worksheet can hold" in warnings(read(*[SOUND] * 65_535))["sheet_full"]
    assert "sheet_full" not in warnings(read(*[SOUND] * 65_536))


def test_duplicate_rows_are_counted_and_stay(read):
    others = SOUND.replace("Z9", "Z8") + ",", SOUND + ",5", SOUND.replace("12-30", "12-29") + ","
    ledger = read(SOUND + ",", *others, SOUND + ",", SOUND + ",", more=",case_reserve").data
    assert (ledger.duplicate_rows, ledger.duplicate_amount, ledger.paid.sum()) == (2, 200, 600)


def test_duplicate_rows_are_those_that_pandas_finds(read):
    draws = np.random.default_rng(2).integers(1, [60, 4, 4], (600, 3))
    ledger = read(*(f"C{claim},2025-01-01,2025-01-01,2025-12-2{day},{paid}" for claim, day, paid in draws)).data
    repeats = draws[pd.DataFrame(draws).duplicated()]
    assert (ledger.duplicate_rows, ledger.duplicate_amount) == (len(repeats), repeats[:, 2].sum())


def test_an_accent_makes_the_same_name_however_it_is_stored(read):
    joined, apart = "Gr\u00eale", "Gre\u0302le"
    names = [(joined, joined), (apart, apart), ("B", apart), ("C", "")]
    ledger = read(*(f"{SOUND.replace('Z9', claim)},{event}" for claim, event in names), more=",event").data
    claims = ClaimYears.of(ledger)
    assert ledger.ids.tolist() == ["B", "C", joined]
    for name in (joined, apart):
        assert claims.pick(events=[name]).tolist() == [True, False, True]
        assert claims.unknown_events([name, "Hail"]) == ("Hail",)


@pytest.mark.parametrize(("column", "other"), [("event", "STORM 1"), ("risk_group", "Storm1")])
def test_two_spellings_of_a_name_on_different_claims_are_refused(read, column, other):
    text = refusal(read, SOUND + ",Storm 1", f"{SOUND.replace('Z9', 'A')},{other}", more=f",{column}")
    assert f"line 3, column '{column}': '{other}' differs only in capitals or spaces from 'Storm 1' on line 2" in text


@pytest.mark.parametrize("padding", [" ", "\t", "\x1a", "\u00a0", "\u200b"])
def test_padding_makes_no_new_claim(read, padding):
    assert read(SOUND, SOUND.replace("Z9", "Z9" + padding)).data.ids.tolist() == ["Z9"]


@pytest.mark.parametrize(
    ("alphabet", "longest", "fits"),
    [("019", 9, True), ("0123456789AB-", 15, True), ("AB", 41, False), ("aé", 4, False)],
)
def test_identifiers_are_told_apart_and_sorted_as_texts_are(tmp_path, monkeypatch, alphabet, longest, fits):
    monkeypatch.setattr(delimited, "LARGE_BYTES", 0)
    monkeypatch.setattr("uspcal.reading.formats.large.BLOCK_CHARACTERS", 20_000)
    monkeypatch.setattr("uspcal.threads.MANY_ROWS", 0)
    rng = np.random.default_rng(1)
    ids = rng.choice(["".join(rng.choice(list(alphabet), rng.integers(1, longest + 1))) for _ in range(900)], 2000)
    path = tmp_path / "ledger.csv"
    rows = [f"{name},2025-01-01,2025-01-01,2025-12-31,{row}" for row, name in enumerate(ids)]
    path.write_text("\n".join([HEADER, *rows]), encoding="utf-8")
    assert (numbered_ids(delimited.read_delimited(path, None, None).columns[0]) is not None) == fits
    ledger = read_file(path).data
    assert ledger.ids.tolist() == sorted(set(ids))
    assert ledger.ids[ledger.claim].tolist() == ids[ledger.paid.astype(int)].tolist()


def test_the_example_equals_a_pivot_table_and_its_accounts_in_any_row_order(tmp_path):
    frame = pd.read_csv(EXAMPLE / "ledger.csv", parse_dates=["accident_date", "payment_date"])
    frame.sample(frac=1, random_state=1).to_csv(tmp_path / "shuffled.csv", index=False)
    origins, net = frame.accident_date.dt.year, frame.amount.fillna(0) - frame.recovery.fillna(0)
    pivot = net.groupby([origins, frame.payment_date.dt.year - origins]).sum().unstack()
    pivot = pivot.reindex(columns=range(len(pivot))).fillna(0).cumsum(axis=1).to_numpy()
    accounts = pd.read_csv(EXAMPLE / "accounts.csv")
    for path in (EXAMPLE / "ledger.csv", tmp_path / "shuffled.csv"):
        readout = read_file(path)
        claims = ClaimYears.of(readout.data)
        paid, reserves = claims.paid(), claims.incurred().values - claims.paid().values
        assert_allclose(paid.values[paid.observed], pivot[paid.observed], rtol=1e-12)
        assert_allclose([reserves[paid.calendar_years == y].sum() for y in accounts.year], accounts.case_reserve)
        assert reserves[0, -1] == pytest.approx(0, abs=1e-6), "the study says that the oldest year is settled"
        assert not readout.findings


def test_the_generator_gives_the_files_of_the_example(tmp_path):
    subprocess.run([sys.executable, CONFIGS / "make_ledger.py", tmp_path], check=True)
    made, kept = ({path.name: path.read_bytes() for path in folder.iterdir()} for folder in (tmp_path, EXAMPLE))
    assert made.keys() == kept.keys() and [name for name in kept if made[name] != kept[name]] == []
