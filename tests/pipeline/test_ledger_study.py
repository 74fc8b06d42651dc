"""A ledger carried through the pipeline. Expected values are computed here from its rows, with pandas."""

import numpy as np
import pandas as pd
import pytest
from studies import codes, write_study, write_table

import uspcal

YEARS = range(2005, 2013)


@pytest.fixture(scope="module")
def rows():
    """Each claim is paid over five years from its accident year, and its case reserve is exact."""
    rng = np.random.default_rng(1)
    records = []
    for claim, year in enumerate(np.repeat(YEARS, 30)):
        payments = (rng.lognormal(3, 1.2) * rng.dirichlet(np.ones(5))).round(2)
        for lag in range(min(5, 2013 - year)):
            event = "storm" if year == 2009 and claim % 3 == 0 else ""
            dates = f"{year}-03-01", f"{year}-04-01", f"{year + lag}-06-30"
            reserve = payments[lag + 1 :].sum().round(2)
            records.append((f"c{claim}", *dates, payments[lag], reserve, event, "ab"[claim % 2]))
    columns = "claim accident_date report_date payment_date amount case_reserve event risk_group"
    return pd.DataFrame(records, columns=columns.split())


def sizes(rows):
    first = rows.groupby("claim").first()
    return first.assign(size=first.amount + first.case_reserve)


def run(tmp_path, rows, steps, treaty=None):
    rows.to_csv(tmp_path / "ledger.csv", index=False)
    premiums = write_table(tmp_path, "premiums.csv", "year,premium", [(year, year - 500) for year in YEARS])
    segment = {
        "preparation": {"ledger": "ledger.csv", "premiums": premiums, "rebuilding": {"triangle": "incurred"}, **steps},
        "premium": {"lognormal_gross": {}, "lognormal_net": {}, "excess_of_loss": {"retention": 50, **(treaty or {})}},
        "reserve": {"merz_wuthrich": {}},
    }
    results = uspcal.run_study(write_study(tmp_path, segment))
    segment = results.segments["general_liability"]
    return results, segment.premium.methods | segment.reserve.methods


def test_each_method_sees_the_steps_that_its_section_of_the_annex_allows(tmp_path, rows):
    layers = {"layers": [{"retention": 50}], "premium_rate": 0.1}
    steps = {
        "catastrophes": {"events": ["storm"]},
        "reinsurance": {"programme": [{"quota_share": {"ceded": 0.25}}, {"excess_of_loss": layers}]},
        "expenses": {"rate": 0.1},
    }
    results, methods = run(tmp_path, rows, steps)
    ordinary = sizes(rows).query("event == ''")
    by_year = ordinary.groupby("accident_date")["size"]
    gross, net = methods["lognormal_gross"].details, methods["lognormal_net"].details
    assert gross.outcome == pytest.approx(1.1 * by_year.sum().to_numpy()[2:])
    assert net.outcome == pytest.approx(1.1 * by_year.agg(lambda x: (0.75 * x).clip(upper=50).sum()).to_numpy()[2:])
    assert net.exposure == pytest.approx(0.75 * 0.9 * np.array(gross.exposure))
    assert methods["excess_of_loss"].details.total == pytest.approx(0.75 * ordinary["size"].sum())
    paid_with_storm = (0.75 * rows.groupby("claim").amount.sum()).clip(upper=50).sum()
    assert methods["merz_wuthrich"].details.latest == pytest.approx(1.1 * paid_with_storm)
    assert not {"removed_from_reserve_data", "treaty_differs_from_programme"} & set(codes(results))


def test_what_the_law_does_not_allow_is_a_warning(tmp_path, rows):
    layers = {"layers": [{"retention": 80, "share": 0.9}]}
    steps = {
        "catastrophes": {"events": ["storm"], "also_from_reserve_risk": True},
        "reinsurance": {"programme": [{"excess_of_loss": layers}]},
    }
    results, methods = run(tmp_path, rows, steps)
    assert {"removed_from_reserve_data", "treaty_differs_from_programme", "treaty_recognition"} <= set(codes(results))
    assert "premium rate" in str(methods["lognormal_net"].reason)


def test_risk_groups_of_the_factor_come_from_the_ledger(tmp_path, rows):
    _, methods = run(tmp_path, rows, {}, {"groups": {"a": {"premium": 1}, "b": {"premium": 2}}})
    totals = [group.details.total for group in methods["excess_of_loss"].groups]
    assert totals == pytest.approx(sizes(rows).groupby("risk_group")["size"].sum().tolist())


def test_without_case_reserves_there_is_no_claims_list(tmp_path, rows):
    _, methods = run(tmp_path, rows.drop(columns="case_reserve"), {"rebuilding": {}})
    assert "no case reserves" in str(methods["excess_of_loss"].reason) and methods["lognormal_gross"].status == "ok"


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ({"catastrophes": {"events": ["strom"]}}, "Did you mean 'storm'"),
        ({"large_claims": {"claims": ["c1", "x9"]}}, "no claim 'x9'"),
        ({"reinsurance": {"programme": [{"surplus": {"line": 1, "lines": 2}}]}}, "sum_insured"),
        (
            {"reinsurance": {"programme": [{"excess_of_loss": {"layers": [{"retention": 1}, {"retention": 2}]}}]}},
            "overlaps",
        ),
    ],
)
def test_steps_that_cannot_be_taken(tmp_path, rows, steps, words):
    with pytest.raises(uspcal.InputError, match=words):
        run(tmp_path, rows, steps)


def test_only_the_methods_that_use_the_premiums_name_their_file(tmp_path, rows):
    _, methods = run(tmp_path, rows, {})
    assert methods["lognormal_gross"].files == ("ledger.csv", "premiums.csv")
    assert methods["merz_wuthrich"].files == methods["excess_of_loss"].files == ("ledger.csv",)
