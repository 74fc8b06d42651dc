"""Each table spells the triangle tables.PAID in its own way, or is refused."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from tables import PAID, WIDE, from_python, noted, read_triangle, refusal, triangle_rows

from uspcal.api.inputs import read_frame
from uspcal.reading import limits
from uspcal.reading.formats.in_memory import frame_of
from uspcal.study.sources import PremiumHistorySource

INCREMENTS = {year: np.diff(row, prepend=0).tolist() for year, row in PAID.items()}
QUARTERS = {year: [cell - back for cell in row for back in (6, 4, 2, 0)] for year, row in PAID.items()}
INCREMENTAL = {"amounts": "incremental"}


def wide(rows, labels=None, future=""):
    labels = labels or range(1, max(map(len, rows.values())) + 1)
    lines = [["origin", *labels], *([year, *row, *[future] * (len(labels) - len(row))] for year, row in rows.items())]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def long(rows, label=lambda year, lag: lag + 1, header="origin,development,amount"):
    lines = [f"{year},{label(year, lag)},{cell}\n" for year, row in rows.items() for lag, cell in enumerate(row)]
    return header + "\n" + "".join(reversed(lines))


def headed(header):
    return WIDE.replace("origin,1,2,3,4", header)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "paid.csv"


@pytest.mark.parametrize(
    "text",
    [
        *map(headed, ["origin,0,1,2,3", "AY,12,24,36,48", "Year,0,12,24,36", "origin,1.0,2.0,3.0,4.0"]),
        *map(headed, [",1,2,3,4", "AY \\ Dev,1,2,3,4", "Schadenjahr,0,1,2,3", "origin,Dev 1,Dev 2,Dev 3,Dev 4"]),
        *map(headed, ["Survenance,N,N+1,N+2,N+3", "Année,n,n+1,n+2,n+3", ",Année N,Année N+1,Année N+2,Année N+3"]),
        headed("Accident year,12 months,24 months,36 months,48 months"),
        "origin,4,3,2,1\n2012,,,,130\n2009,230,220,180,100\n2011,,,210,120\n2010,,250,200,110\n",
        "origin,1,2,3,4\n2009,100,180,220,230\n2010,110,200,250\n2011,120,210\n2012,130",
        "origin,2009,2010,2011,2012\n2009,100,180,220,230\n2010,,110,200,250\n2011,0,0,120,210\n2012,-,-,-,130\n",
        long(PAID),
        long(PAID, lambda year, lag: lag, "Survenance,Développement,Montant"),
        long(PAID, lambda year, lag: 12 * lag + 12),
        long(PAID, lambda year, lag: year + lag),
        long(PAID, lambda year, lag: f"31/12/{year + lag}", "Accident year,Valuation date,Paid"),
    ],
    ids=lambda text: ascii(text[:45]),
)
def test_labels_and_order_change_nothing(file, text):
    readout = read_triangle(file, text)
    assert (triangle_rows(readout), noted(readout)) == (PAID, set())


@pytest.mark.parametrize(
    ("text", "keys", "notes"),
    [
        (wide(INCREMENTS), INCREMENTAL, set()),
        (long(INCREMENTS), INCREMENTAL, set()),
        *[(wide(PAID, future=cell), {}, {"data_after_reference_date"}) for cell in (0, "-", 999, "#N/A")],
        (wide(INCREMENTS, future=0), INCREMENTAL, {"data_after_reference_date"}),
        (WIDE + "2013,140,,,\n", {}, {"data_after_reference_date"}),
        (WIDE, {"closing": date(2013, 12, 31)}, {"data_end_early"}),
        (wide(dict(enumerate(PAID.values(), 1))), {}, {"origins_numbered"}),
        (wide(QUARTERS), {"development": "quarters"}, {"yearly_steps"}),
        (wide(QUARTERS, range(3, 49, 3)), {}, {"yearly_steps"}),
        (wide(QUARTERS, [f"Q{n}" for n in range(1, 17)]), {}, {"yearly_steps"}),
        (
            long({year: np.diff(row, prepend=0) for year, row in QUARTERS.items()}, lambda year, lag: lag),
            {"development": "quarters", **INCREMENTAL},
            {"yearly_steps"},
        ),
        (long(PAID).replace("2012,1,130", "2012,1,100\n2012,1,30"), {"repeated": "add"}, {"rows_added_up"}),
        (
            "Paid claims\n,Development year\n" + WIDE + "Total,460,590,470,230\n\nNet of recoveries\n",
            {},
            {"titles_skipped", "totals_skipped", "notes_skipped"},
        ),
        ("From,2009,to,2012\n" + WIDE, {}, {"titles_skipped"}),
        (headed("Accident year,Development year\n,1,2,3,4"), {}, {"titles_skipped"}),
        (WIDE.replace("\n", ",999\n").replace("999", "Total", 1), {}, {"columns_unused"}),
    ],
    ids=lambda value: ascii(sorted(value) if isinstance(value, set) else value)[:30],
)
def test_the_same_triangle_and_what_is_said_of_it(file, text, keys, notes):
    readout = read_triangle(file, text, **keys)
    assert (triangle_rows(readout), noted(readout)) == (PAID, notes)


@pytest.mark.parametrize(
    ("rows", "keys", "warnings"),
    [
        (PAID | {2012: [0]}, {}, set()),
        (PAID | {2010: [0, 200, 250]}, {}, set()),
        (PAID | {2009: [100, 180, 170, 170]}, {}, set()),
        ({year: row[::-1] for year, row in PAID.items()}, {"amounts": "cumulative"}, set()),
        ({year: row for year, row in PAID.items() if year != 2010}, {}, {"accident_years_absent"}),
        ({year: row[:2] for year, row in PAID.items()}, {}, set()),
    ],
)
@pytest.mark.parametrize("form", [wide, long])
def test_zeros_falls_gaps_and_trapezoids_stay_as_they_are(file, form, rows, keys, warnings):
    readout = read_triangle(file, form(rows), **keys)
    assert (triangle_rows(readout), readout.data.closing_year, noted(readout)) == (rows, 2012, warnings)


def test_an_absent_increment_is_nil_and_a_negative_one_is_kept(file):
    text = long(INCREMENTS).replace("2009,2,80\n", "").replace("2009,4,10", "2009,4,-10")
    readout = read_triangle(file, text, **INCREMENTAL)
    assert (triangle_rows(readout)[2009], noted(readout)) == ([100, 100, 140, 130], {"increments_absent"})


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (wide(INCREMENTS), {}, "'amounts: incremental'"),
        ("Paiements décumulés\n" + WIDE, {}, "'amounts: incremental'"),
        (WIDE.replace("200,", ","), {}, "2010 has no amount at the end of 2011"),
        (long(PAID).replace("2010,2,200\n", ""), {}, "2010 has no amount at the end of 2011"),
        (long(PAID).replace("2010,3,250\n", ""), {}, "2010 has no amount at the end of 2012"),
        (long(PAID) + "2010,2,200\n", {}, "'repeated: add'"),
        (wide(QUARTERS), {}, "'development: years'"),
        (wide({year: row[:-2] for year, row in QUARTERS.items()}), {"development": "quarters"}, "6 months into 2012"),
        (wide(PAID, future=0), {"closing": date(2013, 12, 31)}, "'reference_date'"),
        (headed("origin,1,2,3,4+"), {}, "'4+' is not a single"),
        (headed("origin,1,2,3,Tail"), {}, "'Tail' is not a single"),
        (headed("origin,Same year,1,2,3"), {}, "may be the first development year"),
        (headed("origin,1,2,3,"), {}, "header"),
        (headed("origin,1,2,2,3"), {}, "same development period"),
        (headed("origin,1,2,3,5"), {}, "skips a development year"),
        ("AY,2009,2010,2011\n1,100,180,220\n2,,110,200\n3,,,120\n", {}, "only numbered"),
        (WIDE.split("\n", 1)[1], {}, "Head the columns"),
        (headed(",1,2,3,4") + "\n" + WIDE, {}, "'range'"),
        (headed(",1,2,3,4") + "".join(f",,,,,,{line}\n" for line in WIDE.split()), {}, "header"),
        (WIDE + "Factor,1.8,1.2,1.05,\n", {}, "'range'"),
    ],
    ids=lambda value: ascii(sorted(value) if isinstance(value, set) else value)[:30],
)
def test_refusals(file, text, keys, words):
    assert words in refusal(read_triangle, file, text, **keys)


def test_a_range_that_cuts_the_triangle_short_is_reported(file):
    for cells in ("A1:D5", "A1:E4"):
        assert "data_beyond_range" in noted(read_triangle(file, WIDE, range=cells), "warning")


def test_the_size_of_a_triangle_is_limited(file):
    most, closing = limits.TRIANGLE_YEARS, date(2150, 12, 31)
    rows = {2150 - age: [1, 2][: age + 1] for age in range(most + 1)}
    assert f"more than {most} accident years" in refusal(read_triangle, file, wide(rows), closing=closing)
    rows.popitem()
    assert triangle_rows(read_triangle(file, wide(rows), closing=closing)) == rows
    assert f"more than {most} development" in refusal(read_triangle, file, wide(PAID, range(1, most + 2)))


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame.rename_axis(None).rename(columns="Dev {}".format),
        lambda frame: frame.rename_axis(None).rename(columns=float),
        lambda frame: frame.reset_index().iloc[:, ::-1],
        lambda frame: frame.reset_index(names="Unnamed: 0"),
        lambda frame: frame.astype("Int64"),
        lambda frame: frame.rename_axis(columns="development").stack().dropna().to_frame("amount"),
    ],
)
def test_dataframes(file, form):
    file.write_text(WIDE, encoding="utf-8")
    assert triangle_rows(from_python(form(pd.read_csv(file, index_col=0)))) == PAID


def test_arrays_hide_nothing(file):
    file.write_text(WIDE, encoding="utf-8")
    cells = pd.read_csv(file).to_numpy()
    assert "look like accident years" in refusal(from_python, cells)
    assert "no amount" in refusal(from_python, np.ma.masked_equal(cells[:, 1:], 200))


def test_a_header_that_pandas_renamed_is_still_a_repeat(file):
    file.write_text("year,premium,premium,loss\n2012,1,2,3\n", encoding="utf-8")
    frame = frame_of(pd.read_csv(file), "history")
    assert "Two columns could be 'premium'" in refusal(read_frame, frame, PremiumHistorySource(file="history"))


def test_a_line_in_run_off_is_not_taken_for_quarters(file):
    rows = {year: [9 * (year < 2005)] * (2013 - year) for year in range(2003, 2013)}
    assert triangle_rows(read_triangle(file, wide(rows), amounts="cumulative"))[2003] == [9] * 10


def test_quarters_in_a_line_in_run_off_are_still_refused(file):
    rows = {year: [9 * (year < 2009)] * 4 * (2013 - year) for year in range(2007, 2013)}
    assert "quarters or months" in refusal(read_triangle, file, wide(rows), amounts="cumulative")
