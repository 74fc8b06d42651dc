"""Each data quality check passes sound data and flags a planted fault. Expected figures are worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from uspcal.data import Claims, History, Ledger, Series, Triangle
from uspcal.findings import Message
from uspcal.pipeline.quality.tables import name_of
from uspcal.quality.accounts import check_accounts
from uspcal.quality.completeness import check_gaps, check_last_year, check_ledger_start, check_matched_years
from uspcal.quality.consistency import (
    Yardstick,
    check_incurred,
    check_net,
    check_scale,
    typical_largest_claim,
)
from uspcal.quality.outcome import first_few, spans
from uspcal.quality.outliers import check_factors, check_ratios, check_volume_breaks
from uspcal.quality.repeats import check_duplicate_rows, check_identical_claims, check_repeated_years
from uspcal.study.sources import TriangleSource

NAN = np.nan
YEARS = np.arange(2011, 2021)
PREMIUMS = 1000.0 + 50 * np.arange(10)
HISTORY = History(YEARS, PREMIUMS, PREMIUMS * [0.70, 0.74, 0.66, 0.72, 0.68, 0.76, 0.64, 0.71, 0.69, 0.70])
# Every accident year follows one pattern, so that the factors are 2, 1.25, 1.2 and then 1.
PAID = Triangle.of(
    np.where(np.add.outer(range(10), range(10)) < 10, np.outer(PREMIUMS, [0.2, 0.4, 0.5] + 7 * [0.6]), NAN), 2011
)
CLAIMS = Claims(np.repeat(YEARS, 12), 100.0 + np.arange(120))
LEDGER = Ledger(
    closing_year=2020,
    ids=np.array(["A-1", "B-2"]),
    accident_years=np.array([2018, 2019]),
    report_years=np.array([2018, 2019]),
    claim=np.array([0, 0, 1]),
    days=np.array([17_700, 18_400, 18_100]),
    years=np.array([2018, 2020, 2019]),
    paid=np.array([10.0, 20.0, 30.0]),
)
# Paid by financial year: 100, 50 + 200, 10 + 100 + 300. Case reserves at the year ends: 60, 10 + 120, 0 + 30 + 150.
SMALL_PAID = Triangle.of([[100, 150, 160], [200, 300, NAN], [300, NAN, NAN]], 2018)
SMALL_INCURRED = Triangle.of([[160, 160, 160], [320, 330, NAN], [450, NAN, NAN]], 2018)
SMALL_YEARS = SMALL_PAID.origins


def named(data):
    return [(Message.verbatim("x.csv"), data)]


def changed(array, place, value):
    copy = np.array(array)
    copy[place] = value
    return copy


def with_cell(triangle, place, value):
    return replace(triangle, values=changed(triangle.values, place, value))


def flagged(check):
    assert check.status == "flagged"
    return str(check.message)


def test_a_table_that_is_picked_from_a_file_is_named_in_plain_words():
    source = TriangleSource(file="in/run.csv", where={"line": "motor", "entity": ["A", "B"]})
    assert str(name_of(source)) == "run.csv (motor, A, B)"


def test_gaps():
    assert check_gaps(named(YEARS), named(PAID)).status == "passed"
    assert "2013 to 2015 and 2018 in x.csv" in flagged(check_gaps(named(np.delete(YEARS, [2, 3, 4, 7])), []))
    assert "accident year 2012 at development year 3" in flagged(check_gaps([], named(with_cell(PAID, (1, 3), NAN))))


def test_last_year():
    assert check_last_year(named(2020), 2020).status == "passed"
    assert "x.csv in 2019" in flagged(check_last_year(named(2019), 2020))


def test_years_of_premiums_and_claims():
    assert check_matched_years(named((Series(YEARS, PREMIUMS), PAID))).status == "passed"
    message = flagged(check_matched_years(named((Series(YEARS - 2, PREMIUMS), PAID))))
    assert "no premium for 2019 and 2020" in message
    assert "no claims for 2009 and 2010" in message


def test_start_of_the_ledger():
    assert check_ledger_start(LEDGER).status == "passed"
    message = flagged(check_ledger_start(replace(LEDGER, accident_years=np.array([2015, 2019]))))
    assert "first entry is dated 2018, although it includes claims of 2015" in message
    assert "A-1" not in message


def test_duplicate_ledger_rows():
    assert check_duplicate_rows(LEDGER).status == "passed"
    doubled = replace(LEDGER, duplicate_rows=1, duplicate_amount=20.0)
    assert "3 entries, 1 repeats an earlier one exactly and is retained" in flagged(check_duplicate_rows(doubled))
    assert "with payments of 20" in flagged(check_duplicate_rows(replace(doubled, duplicate_rows=5)))


def test_repeated_years():
    assert check_repeated_years(named(HISTORY), named(PAID), named(CLAIMS)).status == "passed"
    history = History(YEARS, changed(PREMIUMS, 4, PREMIUMS[3]), changed(HISTORY.outcome, 4, HISTORY.outcome[3]))
    assert "2015 repeats 2014" in flagged(check_repeated_years(named(history), [], []))
    triangle = with_cell(PAID, np.s_[5, :5], PAID.values[2, :5])
    assert "2016 repeats 2013" in flagged(check_repeated_years([], named(triangle), []))
    claims = Claims(CLAIMS.years, changed(CLAIMS.amounts, np.s_[12:24], CLAIMS.amounts[:12]))
    assert "2012 repeats 2011" in flagged(check_repeated_years([], [], named(claims)))


def test_rows_of_zeros_and_a_lone_equal_cell_are_no_repeats():
    triangle = with_cell(with_cell(PAID, np.s_[:2, :9], 0.0), (9, 0), PAID.values[8, 0])
    assert check_repeated_years([], named(triangle), []).status == "passed"


def test_identical_claims():
    assert check_identical_claims(named(CLAIMS)).status == "passed"
    twice = Claims(np.append(CLAIMS.years, CLAIMS.years[:12]), np.append(CLAIMS.amounts, CLAIMS.amounts[:12]))
    assert "every claim of 2011 appears twice" in flagged(check_identical_claims(named(twice)))
    heaped = Claims(CLAIMS.years, changed(CLAIMS.amounts, np.s_[::8], 5000))
    assert "15 of the 120 claims in x.csv are for 5,000" in flagged(check_identical_claims(named(heaped)))


def test_outlying_factors():
    assert check_factors(named(PAID)).status == "passed"
    # Ten times the first payment of 2014 turns its factor of 2 into 0.2.
    check = check_factors(named(with_cell(PAID, (3, 0), 10 * PAID.values[3, 0])))
    assert "0.20 against a median of 2.00 (accident year 2014, development year 0 to 1" in flagged(check)
    assert check.severity == "note"
    assert "accident year 2011, development year 8 to 9" in flagged(check_factors(named(with_cell(PAID, (0, 9), 0))))
    assert check_factors(named(SMALL_PAID)).status == "not_checked"


def test_a_small_move_among_still_factors_is_no_outlier():
    assert check_factors(named(with_cell(PAID, (0, 9), 1.1 * PAID.values[0, 9]))).status == "passed"


def test_outlying_ratios_do_not_hide_each_other():
    assert check_ratios(named(HISTORY)).status == "passed"
    spoilt = replace(HISTORY, outcome=changed(HISTORY.outcome, [0, 9], [7 * PREMIUMS[0], 8 * PREMIUMS[9]]))
    # The fifth and sixth ratios in order of size are now 71% and 72%.
    assert "800% against a median of 72% (2020, x.csv) and 700%" in flagged(check_ratios(named(spoilt)))
    assert check_ratios(named(HISTORY.between(2011, 2014))).status == "not_checked"


def test_lognormal_ratios_are_seldom_flagged():
    rng = np.random.default_rng(1)
    draws = [check_ratios(named(History(YEARS, np.ones(10), rng.lognormal(0, 0.3, 10)))) for _ in range(500)]
    # docs/guide/data-quality.md measures about 1%.
    assert np.mean([check.status == "flagged" for check in draws]) < 0.03


def test_breaks_in_volume():
    assert check_volume_breaks(named(Series(YEARS, PREMIUMS))).status == "passed"
    halved = Series(YEARS[:4], [100, 110, 55, 60])
    assert "\N{MINUS SIGN}50% in 2013" in flagged(check_volume_breaks(named(halved)))
    assert check_volume_breaks([]).status == "not_checked"


def test_incurred_below_paid():
    assert check_incurred(named((SMALL_PAID, SMALL_INCURRED))).status == "passed"
    message = flagged(check_incurred(named((SMALL_PAID, with_cell(SMALL_INCURRED, (1, 1), 280)))))
    assert "1 of 6 cells" in message
    assert "20 (accident year 2019, development year 1" in message
    assert check_incurred([]).status == "not_checked"


def test_net_above_gross_is_compared_by_year():
    net = History(YEARS[2:], 0.9 * PREMIUMS[2:], HISTORY.outcome[2:])
    assert check_net(HISTORY, net, []).status == "passed"
    spoilt = replace(net, outcome=changed(net.outcome, 0, 2000))
    assert flagged(check_net(HISTORY, spoilt, [])) == "The net amount exceeds the gross amount for the loss of 2013."
    assert "of 2012" in flagged(check_net(None, None, named(Series(YEARS[:2], [1.0, 1.2]))))
    assert check_net(None, net, []).status == "not_checked"


@pytest.mark.parametrize(
    ("amount", "status"), [(30.0, "passed"), (100_000.0, "flagged"), (0.1, "flagged"), (0.0, "not_checked")]
)
def test_order_of_size(amount, status):
    assert check_scale([Yardstick(Message("volume"), amount, Message("premium"), 100.0)]).status == status


def test_the_typical_largest_claim_ignores_one_giant():
    assert typical_largest_claim(Claims([1, 1, 2, 2, 3], [5, 1, 2, 9e9, 7])) == 7


def reconciled(accounts, tolerance=0.01, incurred=SMALL_INCURRED):
    checks = check_accounts(accounts, tolerance, SMALL_PAID, incurred, Series(SMALL_YEARS, [500, 600, 700]))
    return {check.id.removeprefix("accounts_"): check for check in checks}


@pytest.mark.parametrize(
    ("column", "totals"), [("paid", [100, 250, 410]), ("premium", [500, 600, 700]), ("case_reserve", [60, 130, 180])]
)
def test_reconciliation(column, totals):
    checks = reconciled({column: Series(SMALL_YEARS, totals)}, tolerance=0)
    assert checks[column].status == "passed"
    assert [line.data for line in checks[column].reconciled] == totals
    assert [check.status for check in checks.values()].count("not_checked") == 2

    check = reconciled({column: Series(SMALL_YEARS, changed(totals, 1, 2 * totals[1]))})[column]
    assert f"1 of 3 years (\N{MINUS SIGN}{totals[1]} in 2019" in flagged(check)
    assert [line.relative_difference for line in check.reconciled] == [0, -0.5, 0]


def test_reconciliation_says_what_it_could_not_compare():
    check = reconciled({"paid": Series([2019, 2020, 2021], [251, 410, 9])})["paid"]
    assert check.status == "passed"
    assert str(check.message).endswith("for 2018 and 2021, where either the data or the accounts give no figure.")
    assert reconciled({"paid": Series([1990], [1])})["paid"].status == "not_checked"
    reserves = {"case_reserve": Series(SMALL_YEARS, [60, 130, 180])}
    assert reconciled(reserves, incurred=None)["case_reserve"].status == "not_checked"


def test_accounts_of_zero_have_no_relative_gap():
    check = reconciled({"paid": Series([2018], [0])})["paid"]
    assert (check.status, check.reconciled[0].relative_difference) == ("flagged", None)


def test_long_lists_are_cut_short():
    assert [str(item) for item in first_few(spans(np.arange(2000, 2020, 2)))] == ["2000", "2002", "2004", "7 more"]
