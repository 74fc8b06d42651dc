"""Cross-checks from a study: which run, on what data, and how they are compared."""

from io import BytesIO

import numpy as np
import pandas as pd
import pytest
import yaml
from pypdf import PdfReader
from reference import CONFIGS, data_file, triangle
from scipy.stats import lognorm
from studies import PAID, VOLUME, codes, write_study

import uspcal
from uspcal import cross_checks
from uspcal.reporting.dossier import render_dossier
from uspcal.study.cross_checks.section import Methods

PREMIUMS = {"file": str(data_file("medical_liability_premium")), "columns": {"premium": "net"}}


def run(folder, checks, **segment):
    return uspcal.run_study(write_study(folder, {"cross_checks": checks, **segment}))


def segment_of(results):
    return results.segments["general_liability"]


@pytest.fixture(scope="module")
def medical(tmp_path_factory):
    checks = {
        "premiums": PREMIUMS,
        "gross": {"paid": str(data_file("medical_liability_gross_paid"))},
        "booked_reserve": 1e8,
    }
    return run(tmp_path_factory.mktemp("medical"), checks, reserve={"merz_wuthrich": {"paid": PAID}})


def test_without_a_list_those_that_the_data_allow_are_run(medical):
    on_payments = {
        "chain_ladder",
        "london_chain",
        "sherman",
        "hertig",
        "de_vylder",
        "mack",
        "glm",
        "bootstrap",
        "mack_bootstrap",
    }
    assert segment_of(medical).cross_checks.keys() == on_payments | {
        "complementary_loss_ratio",
        "cape_cod",
        "craighead",
    }


def test_the_comparison_has_the_reference_values_gross_and_net(medical):
    mack = next(row for row in segment_of(medical).cross_check_summary.rows if row.id == "mack")
    # Recomputed, and R ChainLadder's for the gross triangle.
    assert (mack.reserve, mack.standard_error, mack.gross_reserve) == pytest.approx(
        (118_137_086, 12_107_273, 128_457_314), abs=1
    )
    assert (mack.one_year_deviation, mack.gross_one_year_deviation) == pytest.approx((0.049208, 0.05804), abs=5e-6)
    assert (mack.against_booked, mack.three_deviations) == pytest.approx((0.18137086, 3 * 5_813_274))
    shape = np.sqrt(np.log(1 + 0.049208**2))
    expected = lognorm.ppf(0.995, shape, scale=118_137_086 * np.exp(-(shape**2) / 2)) - 118_137_086
    assert mack.lognormal_capital == pytest.approx(expected, rel=1e-4)


def test_stability_against_a_plain_chain_ladder_of_a_year_ago(medical):
    cells = triangle("medical_liability_net_paid").values
    factors = [cells[: 21 - j, j + 1].sum() / cells[: 21 - j, j].sum() for j in range(21)]
    then = np.array([cells[i, 21 - i] * np.prod(factors[21 - i :]) for i in range(22)])
    errors = [cells[i, 21 - i] * factors[21 - i] - cells[i, 22 - i] for i in range(1, 22)]
    checks = segment_of(medical).cross_checks
    change = sum(list(checks["chain_ladder"].ultimates.values())[:22]) - then.sum()
    stability = checks["chain_ladder"].stability
    assert stability.change_over_premium == pytest.approx(change / pd.read_csv(PREMIUMS["file"]).net[:22].sum())
    assert stability.forecast_error == pytest.approx(np.sqrt(np.mean(np.square(errors))))
    london = checks["london_chain"].stability
    assert london.against_chain_ladder == pytest.approx(london.forecast_error / stability.forecast_error)


def test_the_dossier_prints_every_reserve_and_one_year_error(medical):
    text = " ".join(page.extract_text() for page in PdfReader(BytesIO(render_dossier(medical))).pages)
    rows = segment_of(medical).cross_check_summary.rows
    errors = {row.id: row.one_year_standard_error for row in rows if row.one_year_standard_error is not None}
    assert errors.keys() >= {"mack", "hertig", "bootstrap", "mack_bootstrap"}
    figures = [*(row.reserve for row in rows), *errors.values()]
    assert [figure for figure in figures if f"{figure:,.0f}" not in text] == []
    assert all(title in text for title in ("Distributions", "Capital over one year", "Gross and net of", "Stability"))


def test_a_cross_check_far_above_the_usp_is_a_warning(medical, tmp_path):
    assert "challenger_above_usp" in codes(medical, "warning")
    alone = run(tmp_path, {"methods": ["mack"]}, reserve={"merz_wuthrich": {"paid": PAID}})
    assert segment_of(alone).cross_check_summary.deviation_range is not None
    assert "challenger_above_usp" not in codes(alone)


def test_a_method_gives_the_same_figures_alone_as_in_company(medical, tmp_path):
    alone = run(tmp_path, {"paid": PAID, "premiums": PREMIUMS, "methods": {"bootstrap": None}})
    assert segment_of(alone).cross_checks == {"bootstrap": segment_of(medical).cross_checks["bootstrap"]}


@pytest.mark.parametrize(
    ("checks", "message"),
    [
        ({}, r"cross_checks\): The key 'paid' is missing"),
        ({"paid": PAID, "methods": {"munich": {}}}, "needs 'incurred'. Add 'incurred' under 'cross_checks'"),
        ({"paid": PAID, "methods": {"makc": {}}}, "Did you mean 'mack'"),
        ({"paid": PAID, "methods": {"mack": {"exclude": [[2012, 0]]}}}, r"mack\.exclude\).*no ratio of 2012"),
        ({"paid": PAID, "methods": {"mack": {"tail_horizon": 30}}}, r"mack\.tail_horizon\).*fitted tail"),
    ],
)
def test_check_finds_bad_input(tmp_path, checks, message):
    with pytest.raises(uspcal.InputError, match=message):
        uspcal.check_study(write_study(tmp_path, {"cross_checks": checks}))


def test_a_listed_method_that_does_not_apply_only_warns(tmp_path):
    checks = {"paid": str(data_file("parametric_line_paid")), "methods": ["chain_ladder", "hertig"]}
    results = uspcal.run_study(write_study(tmp_path, {"cross_checks": checks}, reference_date="2020-12-31"))
    assert [each.status for each in segment_of(results).cross_checks.values()] == ["ok", "not_applicable"]
    assert results.complete and "cross_check_not_applicable" in codes(results, "warning")
    assert render_dossier(results).startswith(b"%PDF")


def test_a_projection_of_incurred_amounts_reserves_all_that_is_unpaid(tmp_path):
    paid, incurred = (triangle(f"household_{name}") for name in ("paid", "incurred"))
    checks = {
        name: {"file": str(data_file(f"household_{name}")), "amounts": "cumulative"} for name in ("paid", "incurred")
    }
    segment = {"cross_checks": checks | {"methods": {"chain_ladder": {"triangle": "incurred"}}}}
    results = uspcal.run_study(write_study(tmp_path, segment, reference_date=f"{paid.closing_year}-12-31"))
    ultimate = sum(cross_checks.chain_ladder(incurred).ultimates.values())
    assert segment_of(results).cross_checks["chain_ladder"].reserve == pytest.approx(ultimate - paid.latest.sum())


def test_a_ledger_brings_net_and_gross_triangles_with_counts_and_recoveries(tmp_path):
    own = yaml.safe_load((CONFIGS / "from_ledger.yaml").read_text(encoding="utf-8"))["segments"]["motor_liability"]
    preparation = {
        "ledger": str(CONFIGS / own["preparation"]["ledger"]),
        "reinsurance": {"programme": [{"quota_share": {"ceded": 0.2}}]},
    }
    segment = {
        "volume": VOLUME,
        "preparation": preparation,
        "cross_checks": {"methods": ["chain_ladder", "average_cost", "recoveries"]},
    }
    segment = segment_of(uspcal.run_study(write_study(tmp_path, segment, reference_date="2025-12-31")))
    rows = segment.cross_check_summary.rows
    assert {row.id for row in rows} >= {"chain_ladder", "average_cost", "recoveries"}
    assert [row.reserve for row in rows] == pytest.approx([0.8 * row.gross_reserve for row in rows], rel=0.01)
    checks = segment.cross_checks
    assert checks["recoveries"].latest == pytest.approx(checks["chain_ladder"].latest)


def test_recoveries_are_tested_for_stability_on_the_net_triangle(tmp_path):
    (pd.read_csv(PAID, index_col=0) * 0.1).to_csv(tmp_path / "recoveries.csv")
    checks = {"paid": PAID, "recoveries": "recoveries.csv", "methods": ["chain_ladder", "recoveries"]}
    gross, net = (each.stability for each in segment_of(run(tmp_path, checks)).cross_checks.values())
    assert (net.change, net.forecast_error) == pytest.approx((0.9 * gross.change, 0.9 * gross.forecast_error))
    assert net.against_chain_ladder == pytest.approx(1)


def test_every_method_is_public_and_its_result_prints_and_converts():
    assert set(Methods.model_fields) <= set(cross_checks.__all__)
    result = cross_checks.mack(cross_checks.triangle(pd.read_csv(PAID)))
    assert result.to_frame().loc[:, "reserve"].sum() == pytest.approx(118_137_086, abs=1)
    assert "standard_error: 12,107,27" in repr(result)
    with pytest.raises(uspcal.InputError, match="triangle"):
        cross_checks.mack(pd.read_csv(PAID))
