"""The projection over the plan. Expected figures are worked out here from the regulation's formulas."""

from math import sqrt

import numpy as np
import pytest
from scipy.stats import f
from studies import NET, PAID, VOLUME, codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.data import Claims, History
from uspcal.findings import InputError
from uspcal.methods.case import Case, Growth
from uspcal.methods.excess_of_loss.case import ExcessOfLossCase
from uspcal.methods.excess_of_loss.covered_claims import CoveredClaims
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.reporting.dossier import build_dossier

ZEROS = {"lapse": 0, "catastrophe": 0}
MODULES = {"market": 2e7, "default": 0, "life": 0, "intangibles": 0, "operational": 0, "adjustment": 0}
MODULES |= {"non_life": ZEROS, "health": ZEROS | {"life_like": 0, "premium_reserve": 0}}
LOSSES = (70, 78, 64, 75, 69, 81)


def history(folder, losses=LOSSES):
    rows = [(2026 - len(losses) + k, 100, loss) for k, loss in enumerate(losses)]
    return {"premium": {"lognormal_net": {"history": write_table(folder, "h.csv", "year,premium,loss", rows)}}}


def small(folder, plan, losses=LOSSES, cover=False, **keys):
    """General liability, with premium risk alone, closed in 2025."""
    segment = history(folder, losses) | {"volume": {"premium": 100, "reserve": 0}}
    segment |= {} if cover is None else {"non_proportional_cover": cover}
    keys = {"other_modules": MODULES | {"market": 40}, "own_funds": 150, "law_date": "2025-12-31"} | keys
    keys = {key: value for key, value in keys.items() if value is not None}
    return write_study(folder, segment, reference_date="2025-12-31", plan=plan, **keys)


def scr(sigma, premium, market):
    non_life = 3 * sigma * premium
    return sqrt(non_life**2 + market**2 + 2 * 0.25 * non_life * market)


def test_each_year_has_its_volumes_modules_credibility_and_law(tmp_path):
    years = {2027: {"other_modules": {"market": 50}, "own_funds": 180}}
    years[2028] = {"volumes": {"general_liability": {"premium": 90}}}
    results = uspcal.run_study(small(tmp_path, {"growth": "10%", "until": 2029, "years": years}))
    estimate = results.segments["general_liability"].premium.method.estimate
    # Annex XVII G from six years on. Without cover, the 80% factor ends on 30 January 2027.
    expected = [
        (2025, 0.43, 0.112, 100, 40, 150),
        (2026, 0.51, 0.112, 110, 40, 150),
        (2027, 0.59, 0.14, 121, 50, 180),
        (2028, 0.67, 0.14, 90, 50, 180),
        (2029, 0.74, 0.14, 99, 50, 180),
    ]
    for got, (year, credibility, standard, premium, market, funds) in zip(results.projection, expected, strict=True):
        own = scr(credibility * estimate + (1 - credibility) * standard, premium, market)
        assert (got.year, got.standard, got.usp) == pytest.approx((year, scr(standard, premium, market), own))
        assert got.usp_ratio == pytest.approx(funds / own)
    last = results.projection[-1]
    assert last.usp_range == pytest.approx([scr(end, 99, 50) for end in last.parameters[0].usp_range], rel=1e-3)
    assert last.usp_ratio_range == pytest.approx([180 / end for end in last.usp_range[::-1]], rel=1e-3)
    assert "In 2026, 2028 and 2029, own funds are those of the year before" in str(
        [str(sentence) for sentence in results.plan.held_fixed]
    )


def test_the_first_year_is_the_study_and_the_plan_moves_nothing_else(tmp_path):
    segment = {"premium": {"lognormal_net": {"history": NET}}, "reserve": {"merz_wuthrich": {"paid": PAID}}}
    keys = {"other_modules": MODULES, "own_funds": VOLUME["reserve"], "risk_margin": {"curve": "2%"}}
    bare = uspcal.run_study(write_study(tmp_path, segment, **keys))
    results = uspcal.run_study(write_study(tmp_path, segment, plan={"until": 2014, "growth": 0}, **keys))
    today, whole = results.projection[0], results.solvency
    assert (today.standard, today.usp, today.usp_ratio) == pytest.approx(
        (whole.standard.scr, whole.usp.scr, whole.usp.ratio)
    )
    assert today.margin_released == pytest.approx(results.risk_margin.released)
    assert results.model_copy(update={"projection": (), "plan": None}).to_json() == bare.to_json()


def test_the_range_is_that_of_the_f_distribution():
    """With equal premiums and small scatter, the added sum of squares over today's is (k / (n - 1)) F(k, n - 1)."""
    case = LognormalCase(History(np.arange(2020, 2026), np.full(6, 100.0), 70 + np.array(LOSSES) / 100))
    drawn = case.future_estimates(Growth(np.ones(3), np.ones(3)), 20_000, np.random.default_rng(1))[-1]
    squares = 1 + 3 / 5 * f.ppf([0.05, 0.5, 0.95], 3, 5)
    expected = np.sqrt(squares * (6 / 9) * (10 / 8) / (7 / 5))
    assert np.quantile(drawn / case.estimate(), [0.05, 0.5, 0.95]) == pytest.approx(expected, rel=0.02)


def test_the_chance_of_exceeding_counts_every_year_so_far(tmp_path):
    results = uspcal.run_study(small(tmp_path, {"until": 2030}, (70, 82, 60, 77, 63, 83)))
    chances = [year.parameters[0].chance_above_standard for year in results.projection[1:]]
    assert chances == sorted(chances)
    assert 0.05 < chances[0] < chances[-1] < 0.9
    assert results.projection[-1].chance_above_standard < chances[-1]


@pytest.mark.parametrize(("years", "eligible"), [([2023, 2024, 2025], 2027), ([2018, 2019, 2020, 2024, 2025], 2028)])
def test_a_short_history_says_when_it_is_eligible(tmp_path, years, eligible):
    table = write_table(tmp_path, "h.csv", "year,premium,loss", [(y, 100, 60 + y % 7) for y in years])
    segment = {"premium": {"lognormal_net": {"history": table}}}
    results = uspcal.run_study(write_study(tmp_path, segment, reference_date="2025-12-31"))
    assert results.segments["general_liability"].premium.methods["lognormal_net"].eligible_in == eligible
    assert f"with the data of {eligible}" in repr(build_dossier(results))


@pytest.mark.parametrize("shown", [False, True])
def test_the_dossier_prints_planned_capital_only_if_asked(tmp_path, shown):
    plan = {"until": 2027, "growth": "50%", "in_dossier": shown}
    text = repr(build_dossier(uspcal.run_study(small(tmp_path, plan))))
    assert "The coming years" in text
    assert ("Capital over the business plan" in text) == shown
    assert "moves the volumes" not in text


@pytest.mark.parametrize(
    ("plan", "keys", "words"),
    [
        ({"growth": "3%"}, {}, "no last year"),
        ({"until": 5}, {}, "calendar year from 2026 to 2035"),
        ({"until": 2036}, {}, "not among the ten years"),
        ({"years": {2025: {"own_funds": 1}}}, {}, "not among the ten years"),
        ({"until": 2026, "years": {2027: {}}}, {}, "ends in 2026"),
        ({"until": 2026, "growth": 3}, {}, "plan.growth"),
        ({"until": 2026, "segments": {"assistance": {"growth": 0}}}, {}, "no segment 'assistance'"),
        ({"until": 2026}, {"other_modules": None}, "no 'other_modules'"),
        ({"until": 2027}, {"cover": None}, "non_proportional_cover"),
        ({"years": {2026: {"other_modules": {"non_life": {"premium_reserve": 1}}}}}, {}, "calculates it"),
    ],
)
def test_a_faulty_plan_is_refused(tmp_path, plan, keys, words):
    with pytest.raises(InputError, match=words):
        uspcal.check_study(small(tmp_path, plan, **keys))


@pytest.mark.parametrize(
    ("plan", "code"),
    [
        ({"until": 2026, "growth": 0.5}, "plan_growth_high"),
        ({"years": {2026: {"own_funds": 150_000}}}, "plan_figure_jumps"),
        ({"years": {2026: {"other_modules": {"adjustment": -500}}}}, "plan_not_projected"),
    ],
)
def test_a_likely_slip_is_warned_of(tmp_path, plan, code):
    assert code in codes(uspcal.run_study(small(tmp_path, plan)), "warning")


def test_a_scenario_may_drop_a_volume_that_the_plan_needs(tmp_path):
    scenarios = {"None": {"segments": {"general_liability": {"volume": None}}}}
    assert len(uspcal.run_study(small(tmp_path, {"until": 2026}, scenarios=scenarios)).projection) == 2


def test_the_terminal_shows_the_plan_and_a_reduced_pack_keeps_it(tmp_path):
    study = small(tmp_path, {"years": {2026: {"own_funds": 160}}})
    ran = uspcal_command("run", study, "--reduced", "--out", tmp_path / "out")
    assert ran.exit_code == 0
    assert "The pack holds the plan" in ran.output
    assert '"own_funds": 160' in next((tmp_path / "out").rglob("results.json")).read_text(encoding="utf-8")


def test_a_method_without_a_simulation_is_held_and_said_to_be(tmp_path, monkeypatch):
    monkeypatch.setattr(LognormalCase, "future_estimates", Case.future_estimates)
    results = uspcal.run_study(small(tmp_path, {"until": 2026}))
    today, then = (year.parameters[0] for year in results.projection)
    assert (then.usp_range, results.projection[1].usp_range) == (None, None)
    assert then.credibility > today.credibility
    assert "is held at today's figure" in " ".join(map(str, results.plan.held_fixed))


def test_the_excess_of_loss_factor_moves_only_with_new_claims():
    rng = np.random.default_rng(2)
    claims = Claims(np.arange(2021, 2026).repeat(40), rng.lognormal(0, 1, 200))
    case, growth = ExcessOfLossCase((CoveredClaims(claims, 5.0, 20.0),)), np.array([1e-12, 1.0])
    none, some = case.future_estimates(Growth(growth, growth), 199, rng)
    assert none == pytest.approx(case.estimate())
    assert some.min() < case.estimate() < some.max()
