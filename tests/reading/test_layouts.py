"""Years as dates, accident quarters, tables on their side, and words for a blank.

The expected amounts are those of tables.PAID and tables.HISTORY, or plain sums of the made-up payments below.
"""

import io
from datetime import date

import openpyxl
import pandas as pd
import pytest
from case_studies import HISTORY_ESTIMATE, LEDGER_ESTIMATE, TRIANGLE_ESTIMATE, case_study
from tables import (
    HISTORY,
    HISTORY_ROWS,
    PAID,
    WIDE,
    from_python,
    history_rows,
    noted,
    read,
    read_triangle,
    refusal,
    triangle_rows,
)

import uspcal
from uspcal.findings import InputError
from uspcal.study.sources import AccountsSource, ClaimsSource, IndexSource, RunoffHistorySource

INCREMENTAL = {"amounts": "incremental"}
JUNE = date(2012, 6, 30)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "table.csv"


def csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def cells_of(text):
    return [line.split(",") for line in text.splitlines()]


def on_its_side(text, corner=None):
    rows = [list(row) for row in zip(*cells_of(text), strict=True)]
    rows[0][0] = rows[0][0] if corner is None else corner
    return csv(rows)


def relabelled(text, form):
    header, *rows = cells_of(text)
    return csv([header, *([form.format(year, year[2:], int(year) - 1), *rest] for year, *rest in rows)])


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "risk", "method", "expected"),
    [
        ("origin-as-date", "reserve", "merz_wuthrich", TRIANGLE_ESTIMATE),
        ("valuation-year-month", "reserve", "merz_wuthrich", TRIANGLE_ESTIMATE),
        ("accident-years-across", "reserve", "merz_wuthrich", TRIANGLE_ESTIMATE),
        ("na-in-future", "reserve", "merz_wuthrich", TRIANGLE_ESTIMATE),
        ("history-years-across", "premium", "lognormal_gross", HISTORY_ESTIMATE),
        ("na-in-optional-column", "reserve", "merz_wuthrich", LEDGER_ESTIMATE),
    ],
)
def test_the_cases_need_no_key(tmp_path, name, risk, method, expected):
    segment = uspcal.run_study(case_study(name, tmp_path)).segments["general_liability"]
    assert getattr(segment, risk).methods[method].estimate == pytest.approx(expected, abs=1e-6)


def test_the_numbered_case_is_refused_as_on_its_side(tmp_path):
    with pytest.raises(InputError, match="on its side"):
        uspcal.run_study(case_study("numbered-triangle-on-its-side", tmp_path))


YEAR_STARTS = ["{0}-01-01", "{0}-01", "{0}01", "01/01/{0}", "Jan {0}", "{0}-01-01T00:00:00Z", "gen-{1}"]
YEAR_ENDS = ["{0}-12-31", "31.12.{0}", "12/31/{0}", "{0}1231", "{0}-12", "{0}12", "12/{0}", "{0}M12", "{0}-12-01"]
YEAR_ENDS += ["{0}Q4", "{0}-T4", "Q4 {0}", "4Q{1}", "4. Quartal {0}", "{0} H2", "Dec-{1}", "déc. {0}", "Dezember {0}"]


@pytest.mark.parametrize("form", YEAR_STARTS + YEAR_ENDS)
def test_a_year_may_be_written_as_its_start_or_its_end(file, form):
    assert triangle_rows(read_triangle(file, relabelled(WIDE, form))) == PAID
    assert triangle_rows(read_triangle(file, on_its_side(relabelled(WIDE, form), ""))) == PAID
    assert history_rows(read(file, relabelled(HISTORY, form))) == HISTORY_ROWS
    assert history_rows(read(file, on_its_side(relabelled(HISTORY, form)))) == HISTORY_ROWS
    valued = [[year + lag, year, cell] for year, row in PAID.items() for lag, cell in enumerate(row)]
    readout = read_triangle(file, relabelled(csv([["valuation", "origin", "amount"], *valued]), form))
    assert (triangle_rows(readout), noted(readout)) == (PAID, set())


def test_dates_of_a_workbook_and_of_a_frame(tmp_path):
    rows = [[date(year, 1, 1), *[None] * (year - 2009), *row] for year, row in PAID.items()]
    content = workbook([["AY", *(date(year, 12, 31) for year in PAID)], *rows])
    assert triangle_rows(read_triangle(tmp_path / "paid.xlsx", content)) == PAID
    frame = pd.read_csv(io.StringIO(WIDE), index_col=0)
    for index in (pd.to_datetime(frame.index.map(str)), pd.period_range("2009", "2012", freq="Y").asfreq("Q")):
        assert triangle_rows(from_python(frame.set_axis(index))) == PAID
    assert triangle_rows(from_python(frame.rename_axis(None).T)) == PAID


@pytest.mark.parametrize("form", ["{2}-07-01", "{2}-07", "{0}-06-30", "{0}Q2"])
def test_a_year_that_ends_in_june_bears_the_number_of_its_closing(file, form):
    assert history_rows(read(file, relabelled(HISTORY, form), closing=JUNE)) == HISTORY_ROWS
    assert "'reference_date'" in refusal(read, file, relabelled(HISTORY, form))


def test_claims_fall_in_the_year_of_their_date_and_an_index_may_be_taken_in_any_month(file):
    claims = "year,amount\n2011-06-15,1\n2011-07-02,2\n2012-03-09,3\n"
    assert read(file, claims, ClaimsSource).data.years.tolist() == [2011, 2011, 2012]
    assert read(file, claims, ClaimsSource, JUNE).data.years.tolist() == [2011, 2012, 2012]
    assert "either of two years" in refusal(read, file, claims + "03/09/2011,4\n", ClaimsSource, JUNE)
    assert read(file, "year,index\n2011-06,100\n2012-06,103\n", IndexSource).data.years.tolist() == [2011, 2012]


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        (["2009/10", "2010/11", "2011/12"], "neither opens nor closes"),
        (["2010-12", "2011-12", "2012-06"], "neither opens nor closes"),
        (["2010Q1", "2011Q1", "2012Q1"], "neither opens nor closes"),
        (["2010-12-31", "2011-01-01", "2012-12-31"], "not at the same point"),
        (["2010", "2011", "2012Q4"], "not a period like '2010'"),
        (["2012Q2", "2012Q3", "2012Q4"], "needs whole years"),
    ],
)
def test_labels_that_are_not_whole_years_are_refused_once(file, labels, words):
    message = refusal(read, file, csv([["year", "premium", "loss"], *([label, 9, 7] for label in labels)]))
    assert message.count(words) == 1 and "repeated" not in message


def test_a_valuation_on_new_years_day_is_not_taken_for_the_year_that_starts(file):
    rows = [[year, f"{year + lag + 1}-01-01", cell] for year, row in PAID.items() for lag, cell in enumerate(row)]
    assert "last day that it covers" in refusal(read_triangle, file, csv([["origin", "valuation", "amount"], *rows]))


def payment(accident, month):
    """Months count from January 2009."""
    return (900 + 7 * accident) // (2 + month - accident) if month >= accident else 0


def paid(start, length, end):
    return sum(payment(accident, month) for accident in range(start, start + length) for month in range(end))


def yearly(first=0, last=48):
    starts = range(first, last, 12)
    return {2009 + (at + 11) // 12: [paid(at, 12, end) for end in range(at + 12, last + 1, 12)] for at in starts}


def named(month, length):
    year, month = 2009 + month // 12, month % 12
    return f"{year}Q{month // 3 + 1}" if length == 3 else f"{year}-{month + 1:02}"


LABELS = {
    "periods from 1": lambda start, end, length: (end - start) // length,
    "periods from 0": lambda start, end, length: (end - start) // length - 1,
    "months": lambda start, end, length: end - start,
    "valuations": lambda start, end, length: named(end - 1, length),
    "months of the year": lambda start, end, length: end - start + start % 12,
    "years": lambda start, end, length: (end - start + start % 12) // 12,
}


def parts(length=3, labels="months", *, wide=True, amounts="cumulative", first=0, last=48, most=99):
    step, cells = 12 if labels == "years" else length, {}
    for start in range(first, last, length):
        for end in range(start - start % step + step, min(last, start + most) + 1, step):
            before = paid(start, length, end - step) if amounts == "incremental" else 0
            cells[named(start, length), LABELS[labels](start, end, length)] = paid(start, length, end) - before
    if not wide:
        return csv([["origin", "development", "amount"], *([*key, cell] for key, cell in cells.items())])
    origins, columns = (sorted(set(each)) for each in zip(*cells, strict=True))
    return csv([["origin", *columns], *([row, *(cells.get((row, c), "") for c in columns)] for row in origins)])


@pytest.mark.parametrize("amounts", ["cumulative", "incremental"])
@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("length", [3, 1])
def test_accident_quarters_and_months_add_up_to_years(file, length, labels, amounts):
    wide, long = (parts(length, labels, wide=wide, amounts=amounts) for wide in (True, False))
    for text in (wide, long, on_its_side(wide, "")):
        readout = read_triangle(file, text, amounts=amounts)
        assert (triangle_rows(readout), noted(readout, "warning")) == (yearly(), set())


@pytest.mark.parametrize("amounts", ["cumulative", "incremental"])
@pytest.mark.parametrize("wide", [True, False])
@pytest.mark.parametrize(
    ("shape", "closing", "expected", "warnings"),
    [
        ({"first": 6}, date(2012, 12, 31), yearly(12), {"part_year_left_out"}),
        ({"last": 42}, JUNE, yearly(6, 42), {"part_year_left_out", "year_end_not_december"}),
        ({"last": 42}, date(2011, 12, 31), yearly(0, 36), {"data_after_reference_date"}),
    ],
)
def test_only_whole_years_are_kept(file, wide, amounts, shape, closing, expected, warnings):
    readout = read_triangle(file, parts(wide=wide, amounts=amounts, **shape), amounts=amounts, closing=closing)
    assert (triangle_rows(readout), noted(readout, "warning")) == (expected, warnings)


@pytest.mark.parametrize("keys", [{"wide": True}, {"wide": False}, INCREMENTAL])
def test_development_that_only_some_quarters_reach_is_left_out(file, keys):
    readout = read_triangle(file, parts(most=30, **keys), amounts=keys.get("amounts"))
    assert triangle_rows(readout) == {year: row[:2] for year, row in yearly().items()}
    assert noted(readout, "warning") == {"development_cut"}


def without(text, start):
    return "".join(line for line in text.splitlines(keepends=True) if not line.startswith(start))


def test_quarters_that_would_make_a_wrong_year_are_refused(file):
    assert "6 months into 2012" in refusal(read_triangle, file, parts(last=42))
    assert "starts in 2010-04" in refusal(read_triangle, file, without(parts(), "2010Q2"))
    assert "at the end of 2011" in refusal(read_triangle, file, without(parts(wide=False), "2010Q2,21,"))
    assert "end in May" in refusal(read_triangle, file, parts(), closing=date(2012, 5, 31))
    apart = parts().replace("origin,", "origin,Quarter,").replace("Q1", ",1").replace("Q2", ",2").replace("Q3", ",3")
    assert "as 2012Q1" in refusal(read_triangle, file, apart.replace("Q4", ",4"), repeated="add")
    anniversaries = csv(row[::4] for row in cells_of(parts()))
    assert "from its own start" in refusal(read_triangle, file, anniversaries)
    sparse = read_triangle(file, without(parts(wide=False, **INCREMENTAL), "2010Q2"), **INCREMENTAL)
    assert noted(sparse, "warning") == {"accident_periods_absent"}


CALENDAR = "origin,2009,2010,2011,2012\n2009,100,180,220,230\n2010,,110,200,250\n2011,,,120,210\n2012,,,,130\n"
NUMBERED = csv([row[0] if at == 0 else at, *row[1:]] for at, row in enumerate(cells_of(WIDE)))


@pytest.mark.parametrize("corner", ["", "Development year", "Accident year", "Dev \\ AY", "Abwicklungsjahr"])
@pytest.mark.parametrize(
    "text", [WIDE, CALENDAR, WIDE.replace("1,2,3,4", "12,24,36,48"), WIDE.replace("1,2,3,4", "N,N+1,N+2,N+3")]
)
def test_a_triangle_reads_the_same_either_way_up_whatever_its_corner_says(file, text, corner):
    assert triangle_rows(read_triangle(file, text.replace("origin", corner))) == PAID
    readout = read_triangle(file, on_its_side(text, corner))
    assert triangle_rows(readout) == PAID and "on its side" in str(readout.layout)


def test_numbered_years_are_turned_only_where_the_labels_show_it(file):
    assert triangle_rows(read_triangle(file, on_its_side(NUMBERED.replace("1,2,3,4", "12,24,36,48"), ""))) == PAID
    for text in (on_its_side(NUMBERED, "Dev"), ",Accident year\n" + on_its_side(NUMBERED, "")):
        assert "on its side" in refusal(read_triangle, file, text, **INCREMENTAL)
    falling = ",1,2,3,4\n1,130,100,90,40\n2,210,180,150,\n3,250,220,,\n4,260,,,\n"
    message = refusal(read_triangle, file, falling)
    assert "on its side" in message and "incremental" not in message


def test_a_table_on_its_side_may_have_titles_totals_notes_and_other_lines(file):
    text = (
        "Accounts\n\nLine,,2010,2011,2012,Total\nMotor,Primes acquises,1234.5,2345678.25,3000,1\n"
        "Motor,Sinistres,800,-120,0,680\nMotor,S/P,65%,0%,0%,\nFire,Primes acquises,1,2,3,6\nSource: the 2012 books\n"
    )
    readout = read(file, text, where={"Line": "Motor"})
    assert (history_rows(readout), readout.unread) == (HISTORY_ROWS, ("S/P",))
    assert "is not a year" in refusal(read, file, text.replace("2012,T", "2012e,T"), where={"Line": "Motor"})
    runoff = ",2011,2012\nOpening,5,6\nTotal outcome,7,8\n"
    readout = read(file, runoff, RunoffHistorySource, columns={"closing_plus_paid": "Total outcome"})
    assert history_rows(readout) == [[2011, 5, 7], [2012, 6, 8]]
    assert read(file, "Year,2011,2012\nPaid,5,6\n", AccountsSource).data["paid"].values.tolist() == [5, 6]
    assert "several columns" in refusal(read, file, ",2012,2012\n,Gross,Net\nPremium,5,4\nLoss,3,2\n", repeated="add")
    assert "no column 'loss'" in refusal(read, file, ",2011,2012\nPremium,5,6\nOther,1,2\n")


def test_a_fault_in_a_table_on_its_side_is_named_where_it_stands(file):
    text = on_its_side(HISTORY.replace("-120", "x"))
    assert "line 3, column C, row 'loss'" in refusal(read, file, text)
    assert "cell C3, row 'loss'" in refusal(read, file.with_suffix(".xlsx"), workbook(cells_of(text)))


@pytest.mark.parametrize(
    "word", ["NA", "N/A", "n.a.", "NULL", "(null)", "NaN", "<NA>", "None", "\\N", ".", "n.d.", "k.A."]
)
def test_words_for_a_blank(file, word):
    text = csv([cell or word for cell in row] for row in cells_of(WIDE + ",,,,\n"))
    readout = read_triangle(file, text)
    assert (triangle_rows(readout), noted(readout)) == (PAID, set())
    assert "2010 has no amount" in refusal(read_triangle, file, text.replace("200,", f"{word},"))
    assert f"'{word}' stands for an empty cell" in refusal(read, file, HISTORY.replace("800", word))
    assert read(file, f"year,paid,premium\n2011,{word},1\n2012,5,2\n", AccountsSource).data["paid"].years == [2012]


def test_a_failed_formula_is_no_blank(file):
    assert "#N/A" in refusal(read_triangle, file, WIDE.replace("200,", "#N/A,"), **INCREMENTAL)


@pytest.mark.parametrize("word", ["NA", "NULL", "-", "0", "No", "Néant"])
def test_words_for_no_event(tmp_path, word):
    path = case_study("na-taken-as-an-event", tmp_path)
    ledger = path.with_name("l.csv")
    ledger.write_text(ledger.read_text().replace(",NA\n", f",{word}\n"), encoding="utf-8")
    result = uspcal.run_study(path).segments["general_liability"].premium.methods["lognormal_gross"]
    assert result.estimate == pytest.approx(0.177483, abs=1e-6)  # from separate code, with no claim in an event
