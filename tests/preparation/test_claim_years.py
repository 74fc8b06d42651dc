"""From a ledger to triangles and claims. Expected figures are sums of the rows shown, or come from plain loops."""

from dataclasses import replace

import numpy as np
import pytest
from ledgers import CLOSING, FIRST, YEARS, in_currency, ledger_of, positions, random_ledger, shuffled, triangle_of
from numpy.testing import assert_allclose, assert_array_equal

from uspcal.data import Labels, Series
from uspcal.preparation.claim_years import ClaimYears
from uspcal.preparation.treaties import ExcessOfLoss, Layer, net_of

NAN = np.nan
SEEDS = range(4)
ROWS = [
    ("a", 2022, 2022, 2022, 10, 0, 100),
    ("a", 2022, 2022, 2022, 20, 30, None),  # the reserve of 100 stands, through 2023 too
    ("a", 2022, 2022, 2024, 5, 50, 40),
    ("a", 2022, 2022, 2024, 5, 10, 25),  # the same day: the lower reserve counts, and stands through 2025
    ("b", 2022, 2023, 2024, 1, 7, 0),  # nothing was known of its cost in the year of reporting
    ("c", 2024, 2024, 2024, 1, 20, 0),
    ("c", 2024, 2024, 2025, 1, -5, None),
]


def test_a_small_ledger_gives_the_triangles_worked_out_by_hand():
    claims = ClaimYears.of(ledger_of(ROWS))
    empty, young = [0, 0, 0, NAN], [0, NAN, NAN, NAN]
    assert_array_equal(claims.paid().origins, [2022, 2023, 2024, 2025])
    assert_array_equal(claims.paid().values, [[30, 30, 97, 97], empty, [20, 15, NAN, NAN], young])
    assert_array_equal(claims.incurred().values, [[130, 130, 122, 122], empty, [20, 15, NAN, NAN], young])
    assert_array_equal(claims.counts().values, [[1, 2, 2, 2], empty, [1, 1, NAN, NAN], young])
    assert_array_equal(claims.claims().years, [2022, 2023, 2024])
    assert_array_equal(claims.claims().amounts, [130, 0, 20])
    assert_array_equal(claims.sizes, [130, 7, 20])
    assert claims.recoveries() is None


def test_without_case_reserves_there_is_no_incurred_and_no_claims_list():
    claims = ClaimYears.of(replace(ledger_of(ROWS), case_reserve=None))
    assert claims.incurred() is None and claims.claims() is None
    assert_array_equal(claims.sizes, [90, 7, 20])


def test_a_claim_that_is_paid_and_reversed_costs_exactly_nothing():
    amounts = [100.1, 200.2, -300.3]
    assert sum(np.array(amounts)) != 0
    claims = ClaimYears.of(ledger_of([("a", 2025, 2025, 2025, 1, amount, 0) for amount in amounts]))
    assert claims.claims().amounts[0] == 0 and claims.paid().values[0, 0] == 0


def test_rows_outside_a_claims_years_are_refused():
    for row in [("a", 2023, 2024, 2023, 1, 1, 0), ("a", 2024, 2023, 2024, 1, 1, 0), ("a", 2024, 2024, 2026, 1, 1, 0)]:
        with pytest.raises(ValueError, match="a claim's years"):
            ClaimYears.of(ledger_of([row]))


@pytest.mark.parametrize("seed", SEEDS)
def test_triangles_equal_a_loop_over_the_claims(seed):
    ledger = random_ledger(seed)
    claims, (paid, incurred) = ClaimYears.of(ledger), positions(ledger)
    assert_allclose(claims.paid().values, triangle_of(ledger, paid), atol=1e-9)
    assert_allclose(claims.incurred().values, triangle_of(ledger, incurred), atol=1e-9)
    as_reported = incurred[np.arange(len(claims)), ledger.report_years - FIRST]
    assert_allclose(np.sort(claims.claims().amounts), np.sort(as_reported), atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_triangle_adds_up_to_its_ledger_in_every_financial_year(seed):
    ledger = random_ledger(seed)
    claims = ClaimYears.of(ledger)
    for triangle, rows in [(claims.paid(), ledger.paid - ledger.recovered), (claims.recoveries(), ledger.recovered)]:
        diagonals = [triangle.increments[triangle.calendar_years == year].sum() for year in YEARS]
        assert_allclose(diagonals, [rows[ledger.years == year].sum() for year in YEARS], atol=1e-9)
    assert claims.counts().latest.sum() == len(ledger.ids)


@pytest.mark.parametrize("seed", SEEDS)
def test_row_order_and_currency_change_nothing(seed):
    ledger = random_ledger(seed)
    claims, other = ClaimYears.of(ledger), ClaimYears.of(in_currency(shuffled(ledger, seed), 655.957))
    assert_allclose(other.paid().values / 655.957, claims.paid().values, rtol=1e-11)
    assert_allclose(other.incurred().values / 655.957, claims.incurred().values, rtol=1e-11)
    assert_allclose(other.claims().amounts / 655.957, claims.claims().amounts, rtol=1e-11)


@pytest.mark.parametrize("seed", SEEDS)
def test_indexation_restates_payments_by_their_year_and_reserves_by_their_year_end(seed):
    ledger = random_ledger(seed)
    factors = 1.04 ** (CLOSING - np.array(YEARS))
    paid, incurred = positions(ledger)
    restated = (np.diff(paid, prepend=0) * factors).cumsum(axis=1)
    claims = ClaimYears.of(ledger).indexed(Series(YEARS, factors))
    assert_allclose(claims.paid().values, triangle_of(ledger, restated), atol=1e-9)
    assert_allclose(claims.incurred().values, triangle_of(ledger, restated + (incurred - paid) * factors), atol=1e-9)
    assert_allclose(claims.sums_insured, ledger.sums_insured * factors[ledger.accident_years - FIRST])


def test_indexation_refuses_a_missing_year():
    with pytest.raises(ValueError, match="2023"):
        ClaimYears.of(ledger_of(ROWS)).indexed(Series([2022, 2024, 2025], [1, 1, 1]))


def test_two_parts_add_up_to_the_whole_on_its_grid():
    claims = ClaimYears.of(random_ledger(0))
    claims = claims.marked(claims.sizes > 300)
    young = claims.runs.accident_years > 2021
    first, second = claims.select(young), claims.select(~young)
    assert_allclose(first.incurred().values + second.incurred().values, claims.incurred().values)
    assert_array_equal(first.ids, claims.ids[young])
    assert_array_equal(first.events.codes, claims.events.codes[young])
    assert_array_equal(first.is_large, first.sizes > 300)
    assert 0 < first.is_large.sum() < len(first)
    nothing = claims.select(np.zeros(len(claims), dtype=bool))
    assert_array_equal(nothing.paid().values, 0 * claims.paid().values)


def test_claims_are_picked_by_event_id_or_size():
    events = Labels(np.array([-1, 0, 0]), np.array(["hail"]))
    claims = ClaimYears.of(ledger_of(ROWS, events=events))  # sizes 130, 7 and 20

    def picked(**keys):
        return "".join(claims.ids[claims.pick(**keys)])

    assert picked(events=["hail"]) == "bc"
    assert picked(ids=["b"], threshold=100) == "ab"
    assert picked(threshold=20) == picked(threshold=25) == "a"
    assert picked(threshold=25, by_event=True) == "abc"
    assert picked(threshold=27, by_event=True) == "a"
    assert claims.unknown_events(["hail", "Hail"]) == ("Hail",)
    assert claims.unknown_ids(["z", "a"]) == ("z",)
    assert claims.select(np.array([True, False, False])).unknown_events(["hail"]) == ("hail",)


def test_the_largest_claim_of_each_year_of_reporting_equals_a_loop():
    ledger = random_ledger(3)
    sizes = np.where(np.array(YEARS) >= ledger.report_years[:, None], positions(ledger)[1], -np.inf).max(axis=1)
    kept = ledger.report_years != 2020
    largest = ClaimYears.of(ledger).select(kept).largest_by_year()
    assert largest.years.tolist() == [year for year in YEARS if year != 2020]
    assert_allclose(largest.amounts, [sizes[ledger.report_years == year].max() for year in largest.years])


def test_threads_and_blocks_change_no_digit(monkeypatch):
    def figures():
        claims = ClaimYears.of(random_ledger(4)).indexed(Series(YEARS, np.linspace(1.3, 1, len(YEARS))))
        net = net_of(claims, ExcessOfLoss((Layer(80, 120, 0.9, 60, 300),)))
        return [net.paid().values, net.incurred().values]

    alone = figures()
    monkeypatch.setattr("uspcal.threads.MANY_ROWS", 0)
    monkeypatch.setattr("uspcal.preparation.runs._BLOCK_CLAIMS", 7)
    assert_array_equal(figures(), alone)
