"""Treaties that differ by accident year. Expected values are computed here from the ledger's rows."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from studies import codes, write_study, write_table

import uspcal
from uspcal.pipeline.application.requirements import method_requirements

YEARS = range(2005, 2013)


def layer(retention, rate, **terms):
    return {"excess_of_loss": {"layers": [{"retention": retention, **terms}], "premium_rate": rate}}


NEXT = [layer(60, 0.05)]
PAST = [
    {"accident_years": [2003, 2007], "programme": [{"quota_share": {"ceded": 0.5}}, layer(10, 0.2)]},
    {"accident_years": [2008, 2009], "programme": [layer(20, 0.1, aggregate_limit=50)]},
    {"accident_years": [2010, 2010], "programme": []},
]


@pytest.fixture(scope="module")
def claims():
    rng = np.random.default_rng(3)
    return pd.DataFrame({"year": np.repeat(YEARS, 30), "size": rng.lognormal(3, 1.2, 240).round(2)})


def run(tmp_path, claims, reinsurance, **steps):
    """Each claim is paid over two years and reserved exactly, so its incurred amount is its size throughout."""
    rows = [
        (claim, f"{year}-03-01", f"{year + lag}-06-30", size / 2, 0 if lag else size / 2)
        for claim, year, size in claims.itertuples()
        for lag in range(min(2, 2013 - year))
    ]
    preparation = {
        "ledger": write_table(tmp_path, "ledger.csv", "claim,accident_date,payment_date,amount,case_reserve", rows),
        "premiums": write_table(tmp_path, "premiums.csv", "year,premium", [(year, 1500) for year in YEARS]),
        "rebuilding": {"triangle": "incurred"},
        "reinsurance": reinsurance,
        **steps,
    }
    results = uspcal.run_study(write_study(tmp_path, {"preparation": preparation, "premium": {"lognormal_net": {}}}))
    segment = results.segments["general_liability"]
    return results, segment.premium.methods["lognormal_net"], segment.preparation.cessions


def standing(method):
    return next(
        row.standing for row in method_requirements("lognormal_net", method, {}, None, ()) if row.id == "reinsurance"
    )


def test_each_year_is_net_of_its_own_treaties(tmp_path, claims):
    def net(year, sizes):
        if year <= 2007:
            return (sizes / 2).clip(upper=10).sum()
        if year <= 2009:
            return sizes.sum() - min((sizes - 20).clip(lower=0).sum(), 50)
        return sizes.sum() if year == 2010 else sizes.clip(upper=60).sum()

    expected = np.array([net(year, sizes) for year, sizes in claims.groupby("year")["size"]])
    kept = 1500 * np.array([0.4, 0.4, 0.4, 0.9, 0.9, 1, 0.95, 0.95])
    results, method, cessions = run(tmp_path, claims, {"programme": NEXT, "by_accident_year": PAST})
    assert method.details.outcome == pytest.approx(expected[2:])
    assert method.details.exposure == pytest.approx(kept[2:])
    gross = claims.groupby("year")["size"].sum().to_numpy()
    assert [year.gross_incurred for year in cessions] == pytest.approx(gross)
    assert [year.ceded_incurred for year in cessions] == pytest.approx(gross - expected)
    assert [year.ceded_premium for year in cessions] == pytest.approx(1500 - kept)
    assert "treaties_differ_by_year" in codes(results, "warning") and standing(method) == "in_doubt"

    _, lawful, _ = run(tmp_path, claims, {"programme": NEXT})
    variants = next(each.variants for each in method.sensitivities if each.id == "next_years_treaties")
    assert [each.estimate for each in variants] == pytest.approx([method.estimate, lawful.estimate])
    assert standing(lawful) == "stated"


def test_past_treaties_that_are_next_years_change_nothing(tmp_path, claims):
    same = [{"accident_years": [2005, 2009], "programme": NEXT}]
    results, method, _ = run(tmp_path, claims, {"programme": NEXT, "by_accident_year": same}, rebuilding={})
    assert method.estimate == pytest.approx(run(tmp_path, claims, {"programme": NEXT}, rebuilding={})[1].estimate)
    assert "treaties_differ_by_year" not in codes(results)


def test_past_layers_on_indexed_claims_are_a_warning(tmp_path, claims):
    results, *_ = run(tmp_path, claims, {"by_accident_year": PAST}, indexation={"claims": 0.03, "premiums": 0.03})
    assert "past_layers_on_indexed_claims" in codes(results, "warning")


@pytest.mark.parametrize(
    ("years", "words"),
    [([[2005, 2008], [2008, 2010]], "2008 has two programmes"), ([[2013, 2013]], "cover none of the accident years")],
)
def test_wrong_years_are_refused(tmp_path, claims, years, words):
    with pytest.raises(uspcal.InputError, match=words):
        run(tmp_path, claims, {"by_accident_year": [{"accident_years": each, "programme": NEXT} for each in years]})


def test_the_workbook_sets_ceded_premium_against_ceded_claims(tmp_path, claims):
    run(tmp_path, claims, {"programme": NEXT, "by_accident_year": PAST})
    uspcal.run_study(tmp_path / "study.yaml", out=tmp_path / "out")
    book = openpyxl.load_workbook(tmp_path / "out/study/workbook.xlsx")
    rows = list(next(sheet for sheet in book if "Control totals" in sheet.title).values)
    top = next(number for number, row in enumerate(rows) if "Ceded premium" in row)
    sizes = claims[claims["year"] == 2012]["size"]
    last = rows[top + len(YEARS)]
    assert last[:5] == pytest.approx((2012, 1500, 75, sizes.sum(), (sizes - 60).clip(lower=0).sum()))
    assert last[5] == "=D{0}-E{0}".format(top + len(YEARS) + 1)
