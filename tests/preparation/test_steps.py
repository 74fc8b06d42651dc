"""Preparation from triangles. Expected values are worked by hand in each test, unless it names another source."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from case_studies import case_study
from studies import PAID, codes, write_study, write_table

import uspcal
from uspcal.data import Series, Triangle
from uspcal.preparation import steps
from uspcal.preparation.book import Amounts, Book, Projection, StepError
from uspcal.preparation.expenses import load_expenses
from uspcal.preparation.rebuilding import rebuild

NAN = np.nan
GROSS_PAID, PREMIUMS = (str(reference.data_file(f"medical_liability_{name}")) for name in ("gross_paid", "premium"))
SMALL = Triangle.of([[100, 150, 165], [200, 300, NAN], [400, NAN, NAN]], 2010)  # factors 1.5 and 1.1
INCURRED = Triangle.of([[200, 180, 171], [300, 270, NAN], [700, NAN, NAN]], 2010)  # factors 0.9 and 0.95


def series(first, values):
    return Series(first + np.arange(len(values)), values)


def book(paid=SMALL, incurred=None, **keys):
    return Book(amounts=Amounts(paid, incurred), premiums=series(2010, [1000, 1000, 1000]), **keys)


def premiums(column):
    return {"file": PREMIUMS, "columns": {"premium": column}}


def run(tmp_path, segment):
    results = uspcal.run_study(write_study(tmp_path, segment))
    prepared = results.segments["general_liability"]
    return results, prepared.premium.methods | prepared.reserve.methods


def test_the_medical_histories_are_rebuilt_to_the_unit(tmp_path):
    """Against the three history files, which an independent implementation derived from the same triangles."""
    _, methods = run(
        tmp_path,
        {
            "premium": {
                "lognormal_gross": {"paid": GROSS_PAID, "premiums": premiums("gross")},
                "lognormal_net": {"paid": PAID, "premiums": premiums("net")},
            },
            "reserve": {"lognormal": {"paid": PAID}},
        },
    )
    for method, name in zip(methods.values(), ["gross_history", "net_history", "net_runoff"], strict=True):
        rebuilt = np.transpose([method.details.years, method.details.exposure, method.details.outcome])
        assert np.array_equal(rebuilt.round(), reference.table(f"medical_liability_{name}"))
        assert "hindsight" in str(method.adjustments[-1].description)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [0, 30, 260]),
        ({"projection": Projection(tail=1.2)}, [33, 96, 392]),
        ({"provisions_loading": 0.1}, [0, 33, 286]),
        ({"incurred": INCURRED, "projection": Projection("incurred")}, [6, 256.5 - 300, 598.5 - 400]),
        ({"curves": {2012: series(1, [0.21, 0.21])}}, [0, 30 / 1.1, 200 / 1.1 + 60 / 1.1**3]),
        ({"curves": {2012: series(1, [0.0, 0.42])}}, [0, 30, 200 + 60 / 1.1**3]),
    ],
)
def test_best_estimates(keys, expected):
    assert rebuild(book(**keys)).best_estimates[-1] == pytest.approx(expected)


def test_the_exponential_tail_gives_the_published_reserve():
    """Lagier (2013): 123,715,418 for the net medical triangle."""
    past = rebuild(book(reference.triangle("medical_liability_net_paid"), projection=Projection(tail="exponential")))
    assert past.best_estimates[-1].sum() == pytest.approx(123_715_418, rel=1e-4)


def test_large_claims_are_projected_apart_and_come_back():
    large = Amounts(Triangle.of([[0, 0, 10], [0, 0, NAN], [0, NAN, NAN]], 2010), INCURRED)
    whole = Amounts(SMALL, INCURRED).plus(large)
    past = rebuild(Book(amounts=whole, large=large, premiums=series(2010, [1, 1, 1])))
    assert past.best_estimates[-1] == pytest.approx([0 + 161, 30 + 256.5, 260 + 598.5])


@pytest.mark.parametrize(
    ("projection", "oldest_paid", "large_tail"),
    [
        (Projection(tail=1.2), 171, 1.2),
        (Projection(tail=1.2), 0.9 * 171, 1.08),  # the case reserve is part of the tail on payments
        (Projection(tail=1.2), 10, 1.0),
        (Projection("incurred", 1.2), 10, 1.2),
    ],
)
def test_large_claims_keep_the_tail(projection, oldest_paid, large_tail):
    large = Amounts(Triangle.of([[0, 0, oldest_paid], [0, 0, NAN], [0, NAN, NAN]], 2010), INCURRED)
    whole = Amounts(SMALL, SMALL).plus(large)
    past = rebuild(Book(amounts=whole, large=large, premiums=series(2010, [1, 1, 1]), projection=projection))
    ultimates = 1.2 * np.array([165, 330, 660]) + large_tail * np.array([171, 256.5, 598.5])
    assert past.best_estimates[-1] == pytest.approx(ultimates - whole.paid.latest)


def test_an_exponential_tail_is_fitted_to_all_claims_and_applies_to_the_large_ones():
    paid = Amounts(reference.triangle("medical_liability_net_paid"))
    whole = book(paid.paid, paid.paid, projection=Projection(tail="exponential"))
    apart = replace(whole, large=whole.amounts.changed(lambda values: 0.4 * values))
    assert rebuild(apart).best_estimates[-1].sum() == pytest.approx(123_715_418, rel=1e-4)


def test_steady_inflation_taken_out_and_put_back_leaves_the_nominal_best_estimates():
    """Each closing's are then those of the nominal triangle, in the money of the last year."""
    real = np.outer([5, 7, 6, 9, 8], [40, 25, 20, 10, 5]) * np.where(np.add.outer(range(5), range(5)) < 5, 1, NAN)
    paid = Triangle.of((real * 1.05 ** np.add.outer(range(5), range(5))).cumsum(axis=1), 2008)
    nominal = book(paid, curves={year: series(1, [0.02, 0.03, 0.035]) for year in range(2010, 2013)})
    expected = rebuild(nominal).best_estimates * 1.05 ** np.array([[2], [1], [0]])
    for index in (0.05, series(2000, [1] * 8 + list(1.05 ** np.arange(5)))):
        assert rebuild(steps.index_claims(nominal, index, 2012)).best_estimates == pytest.approx(expected, nan_ok=True)


def flat_curves(folder, rate):
    return {"curves": write_table(folder, "curves.csv", "year,term,rate", [(y, 1, rate(y)) for y in range(1990, 2013)])}


def test_the_log_gives_the_inflation_that_is_put_back(tmp_path):
    def net_premium(indexation, **keys):
        preparation = {"paid": PAID, "premiums": premiums("net"), "basis": "net", "indexation": indexation, **keys}
        results, methods = run(tmp_path, {"preparation": preparation, "premium": {"lognormal_net": {}}})
        return codes(results), methods["lognormal_net"]

    both, discounting = {"claims": "3%", "premiums": "3%"}, flat_curves(tmp_path, lambda year: 0.03)
    found, method = net_premium(both, discounting=discounting)
    *_, undiscounted, discounted = method.adjustments
    # The two rates cancel, but for the half year between the closing and the middle of its year.
    assert discounted.after.best_estimate == pytest.approx(undiscounted.after.best_estimate * 1.03**0.5)
    assert "3.00% a year, which is the mean of the claims index since 1990" in str(discounted.description)
    assert "indexation_one_sided" not in found
    _, stated = net_premium(both | {"future": "0%"}, discounting=discounting)
    assert stated.estimate < 0.85 * method.estimate and "0.00% a year that" in str(stated.adjustments[-1].description)
    found, _ = net_premium({"claims": "3%", "future": "2%"})
    assert {"indexation_one_sided", "future_inflation_unused"} <= set(found)


def test_moves_of_the_curve_are_a_sensitivity(tmp_path):
    def runoff(rate):
        preparation = {"paid": PAID, "basis": "net", "discounting": flat_curves(tmp_path, rate)}
        return run(tmp_path, {"preparation": preparation, "reserve": {"lognormal": {}}})[1]["lognormal"]

    moving, held = runoff(lambda year: 0.01 + 0.03 * (year % 2)), runoff(lambda year: 0.01)
    variants = next(each.variants for each in moving.sensitivities if each.id == "curve_moves")
    assert [each.estimate for each in variants] == pytest.approx([moving.estimate, held.estimate])
    assert moving.estimate > 1.05 * held.estimate


@pytest.mark.parametrize("growth", [0.95, 1.0, 1.1])
@pytest.mark.parametrize("older", [0, 5])
def test_expenses_by_amount_give_the_true_rate_whether_or_not_the_book_is_older(growth, older):
    flows = np.outer(1000 * growth ** np.arange(-older, 6), [0.1, 0.3, 0.25, 0.2, 0.1, 0.05])
    calendar = np.add.outer(np.arange(-older, 6), np.arange(6))
    spent = series(2007, [0.04 * flows[calendar == year].sum() for year in range(6)])
    paid = Triangle.of(np.where(calendar < 6, flows, NAN)[older:].cumsum(axis=1), 2007)
    loaded = load_expenses(book(paid), spent, None)
    assert loaded.paid.values == pytest.approx(1.04 * paid.values, nan_ok=True)
    assert loaded.provisions_loading == pytest.approx(0.04)
    assert loaded.expense_rates.of_older_years == pytest.approx(spent.values.sum() - 0.04 * paid.latest.sum())


@pytest.mark.parametrize(("slip", "is_uneven"), [(1, False), (3, True)])
def test_an_uneven_expense_rate_is_a_warning(tmp_path, slip, is_uneven):
    paid = reference.triangle("medical_liability_net_paid")
    by_year = {year: paid.increments[paid.calendar_years == year].clip(min=0).sum() for year in range(1990, 2013)}
    rows = [(year, f"{0.04 * total * (slip if year == 2005 else 1):.2f}") for year, total in by_year.items()]
    expenses = {"amounts": write_table(tmp_path, "expenses.csv", "year,amount", rows)}
    preparation = {"paid": PAID, "basis": "net", "expenses": expenses}
    results, methods = run(tmp_path, {"preparation": preparation, "reserve": {"merz_wuthrich": {}}})
    warned = [str(finding.message) for finding in results.findings if finding.code == "uneven_expense_rate"]
    assert ["12.0% in 2005" in each for each in warned] == [True] * is_uneven
    assert "No part of the expenses" in str(methods["merz_wuthrich"].adjustments[-1].description)


def test_risk_groups_go_through_the_steps_as_their_sum_would(tmp_path):
    def reserve(data):
        later = {"indexation": {"claims": "3%"}, "expenses": {"rate": "4%"}, "rebuilding": {"tail": 1.05}}
        preparation = data | later | {"basis": "net", "discounting": flat_curves(tmp_path, lambda year: 0.02)}
        return run(tmp_path, {"preparation": preparation, "reserve": {"lognormal": {}}})[1]["lognormal"].details

    twice, once = reserve({"risk_groups": {"a": {"paid": PAID}, "b": {"paid": PAID}}}), reserve({"paid": PAID})
    assert twice.outcome == pytest.approx(2 * np.array(once.outcome))


def test_a_year_that_leaves_a_trapezoid_leaves_both_sides_of_the_run_off():
    paid = Triangle.of([[100, 150], [100, 150], [100, 150], [200, NAN]], 2009)
    history = rebuild(book(paid, projection=Projection(tail=1.2))).runoff_history()
    assert [*history.exposure, *history.outcome] == pytest.approx([80, 80])


def test_a_step_that_starts_from_nothing_cannot_be_rebuilt():
    assert "development year 1" in str(rebuild(book(Triangle.of([[0, 5, 6], [0, 5, NAN], [1, NAN, NAN]], 2010))))


def test_indexation_goes_by_calendar_year():
    indexed = steps.index_claims(book(incurred=INCURRED), series(2010, [100, 125, 150]), 2012)
    assert indexed.paid.values[0] == pytest.approx([150, 150 + 60, 210 + 15])
    assert indexed.incurred.values[0] == pytest.approx([150 + 150, 210 + 36, 225 + 6])
    assert steps.index_premiums(book(), 0.1, 2012).premiums.values == pytest.approx([1210, 1100, 1000])


def test_expenses_by_amount_are_shared_over_the_payments_of_their_year():
    loaded = load_expenses(book(), series(2010, [10, 50, 103]), None, older_years=False)
    assert loaded.paid.increments[:, 0] == pytest.approx([110, 240, 480])
    assert loaded.paid.latest.sum() == pytest.approx(865 + 163)
    assert loaded.provisions_loading == pytest.approx(163 / 865)


def test_risk_groups_add_up_and_a_younger_one_starts_at_nothing():
    younger = Triangle.of([[1, 2], [3, NAN]], 2011)
    total = steps.added_amounts({"old": Amounts(SMALL), "new": Amounts(younger)}).paid
    assert np.array_equal(total.values, [[100, 150, 165], [201, 302, NAN], [403, NAN, NAN]], equal_nan=True)
    groups = {"old": (series(2010, [5, 6]), SMALL.origins), "new": (series(2011, [1, 1]), younger.origins)}
    assert steps.added_premiums(groups).values.tolist() == [5, 7]
    with pytest.raises(StepError, match="same cells"):
        steps.added_amounts({"old": Amounts(SMALL), "earlier closing": Amounts(Triangle.of([[1, 2], [3, NAN]], 2010))})


def test_the_log_follows_the_estimate_through_each_step(tmp_path):
    ratios = write_table(tmp_path, "ratios.csv", "year,claims,premium", [(y, 0.9, 0.8) for y in range(1990, 2013)])
    preparation = {
        "risk_groups": {name: {"paid": GROSS_PAID, "premiums": premiums("gross")} for name in "ab"},
        "reinsurance": {"ratios": ratios, "because": "Only triangles exist."},
        "expenses": {"rate": "5%"},
    }
    premium = {"lognormal_gross": {}, "lognormal_net": {}}
    results, methods = run(tmp_path, {"preparation": preparation, "premium": premium, "reserve": {"merz_wuthrich": {}}})
    # The deviation is proportional to losses over premiums. 0.293399 is an independent value for the gross history.
    log = methods["lognormal_net"].adjustments
    assert [line.step for line in log] == ["data", "reinsurance", "expenses", "rebuilding"]
    scales = np.array([1, 0.9 / 0.8, 1.05 * 0.9 / 0.8, 1.05 * 0.9 / 0.8])
    assert [line.estimate for line in log] == pytest.approx(0.293399 * scales, abs=1e-6)
    assert log[0].estimate + sum(line.effect for line in log[1:]) == pytest.approx(methods["lognormal_net"].estimate)
    assert log[1].because == "Only triangles exist."
    assert (log[1].after.paid, log[1].after.premium) == pytest.approx(
        (0.9 * log[1].before.paid, 0.8 * log[1].before.premium)
    )
    assert methods["lognormal_gross"].estimate == pytest.approx(0.293399 * 1.05, abs=1e-6)
    assert methods["merz_wuthrich"].details.reserve == pytest.approx(2 * 0.9 * 1.05 * 128_457_314, rel=1e-8)
    assert "gross_taken_as_net" not in codes(results)


def test_data_on_the_wrong_basis_are_never_used_in_silence(tmp_path):
    results, _ = run(tmp_path, {"preparation": {"paid": GROSS_PAID}, "reserve": {"merz_wuthrich": {}}})
    assert "gross_taken_as_net" in codes(results, "warning")
    preparation = {"paid": PAID, "basis": "net"}
    _, methods = run(tmp_path, {"preparation": preparation, "premium": {"lognormal_gross": {}, "lognormal_net": {}}})
    assert "before reinsurance" in str(methods["lognormal_gross"].reason)
    assert "include no premiums" in str(methods["lognormal_net"].reason)


def test_a_preparation_that_a_method_bypasses_is_pointed_out(tmp_path):
    results, _ = run(tmp_path, {"preparation": {"paid": GROSS_PAID}, "reserve": {"merz_wuthrich": {"paid": PAID}}})
    assert {"preparation_unused", "preparation_not_applied"} <= set(codes(results))


def test_a_method_that_misses_a_step_is_a_warning(tmp_path):
    results = uspcal.run_study(case_study("preparation-misses-a-method", tmp_path))
    (missed,) = (finding for finding in results.findings if finding.code == "preparation_not_applied")
    assert missed.severity == "warning" and "Net premium" in str(missed.message) and "Indexation" in str(missed.message)


def test_a_step_that_a_method_would_not_take_anyway_is_not_missed(tmp_path):
    preparation = {"paid": PAID, "basis": "net", "discounting": flat_curves(tmp_path, lambda year: 0.02)}
    reserve = {"lognormal": {}, "merz_wuthrich": {"paid": PAID}}
    results, _ = run(tmp_path, {"preparation": preparation, "reserve": reserve})
    assert "preparation_not_applied" in codes(results, "note")


def test_closings_without_a_curve_are_left_out_with_a_warning(tmp_path):
    curves = write_table(tmp_path, "curves.csv", "year,term,rate", [(year, 1, 0.02) for year in range(2003, 2013)])
    preparation = {"paid": PAID, "basis": "net", "discounting": {"curves": curves}}
    results, methods = run(tmp_path, {"preparation": preparation, "reserve": {"lognormal": {}}})
    assert methods["lognormal"].first_year == 2004 and "closings_without_curve" in codes(results, "warning")


@pytest.mark.parametrize(
    ("preparation", "words"),
    [
        (
            {"indexation": {"claims": "index.csv"}},
            r"preparation.indexation\): The index has no figure for 1990, 1991\.",
        ),
        ({"indexation": {"premiums": "2%", "future": "2%"}}, "count it twice"),
        ({"expenses": {"rate": "4%", "older_years": True}}, "goes with 'amounts'"),
        ({"indexation": {"claims": 3}}, "write 90% or 0.9"),
        ({"catastrophes": {"threshold": 5}}, "claim by claim"),
        ({"reinsurance": {"programme": [{"quota_share": {"ceded": 0.2}}]}}, "gross-to-net 'ratios'"),
        ({"expenses": {"because": "Nothing to load."}}, "None of 'rate', 'amounts'"),
        ({"ledger": "index.csv"}, "cannot stand together"),
        ({"incurred": str(reference.data_file("motor_damage_paid"))}, "do not have the same cells"),
        ({"rebuilding": {"tail": "exponentiel"}}, "Did you mean 'exponential'"),
    ],
)
def test_bad_preparations(tmp_path, preparation, words):
    write_table(tmp_path, "index.csv", "year,index", [(year, year) for year in range(1992, 2013)])
    with pytest.raises(uspcal.InputError, match=words):
        run(tmp_path, {"preparation": {"paid": GROSS_PAID} | preparation, "reserve": {"merz_wuthrich": {}}})
