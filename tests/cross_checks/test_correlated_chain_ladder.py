"""The correlated chain ladder, against NumPyro's figures, closed forms and plain loops that share no code with it."""

import json
from dataclasses import replace

import numpy as np
import pytest
from reference import table, triangle
from scipy import stats
from studies import uspcal_command, write_study, write_table

from uspcal import check_study, run_study
from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.bayesian import moves
from uspcal.cross_checks.bayesian.chains import Chains
from uspcal.cross_checks.bayesian.correlated_chain_ladder import _one_year, correlated_chain_ladder, trial
from uspcal.cross_checks.bayesian.model import Draws, Model, deviance_information
from uspcal.cross_checks.bayesian.one_year import reweighted
from uspcal.cross_checks.bayesian.prediction import Future, reserve_of
from uspcal.cross_checks.bayesian.priors import a_year_earlier, taken_priors, widened
from uspcal.cross_checks.bayesian.wording import fit_findings
from uspcal.data import Series, Triangle
from uspcal.findings import InputError

pytestmark = pytest.mark.filterwarnings("error")

CONSTRUCTION, PARAMETRIC = triangle("construction_line_paid"), triangle("parametric_line_paid")
PREMIUMS = Series(*table("construction_line_premium").T[:2])
PRIORS = {
    "log_loss_ratio": {
        "mean": [0.154, -0.77, -0.84, -0.99, -0.87, -0.77, -0.73, -0.51, -1.43, -0.36],
        "sd": [0, 5e-6, 5e-6, 0.001, 0.008, 0.025, 0.035, 0.05, 0.08, 0.1],
    },
    "origin_spread": [0, 0, *[0.5] * 8],
    "development": [-3, 0],
    "variance_step": [1, 7],
    "correlation": [-1, 1],
}
# Made up: a trapezoid without 2006, and with a cell of 0.
_ = np.nan
AWKWARD = Triangle(
    [2002, 2003, 2004, 2005, 2007],
    [[30, 60, 80, 90, 95], [0, 70, 85, 99, 101], [35, 55, 90, 97, _], [28, 66, 84, _, _], [40, _, _, _, _]],
    2007,
)


def model_of(paid, priors=None):
    return Model.of(paid, taken_priors(paid, None, priors, None))


def codes(result):
    return [finding.code for finding in result.findings]


@pytest.fixture
def few_diagonals(monkeypatch):
    for name in ("DIAGONALS", "_TRIAL_DIAGONALS"):
        monkeypatch.setattr(f"uspcal.cross_checks.bayesian.correlated_chain_ladder.{name}", 300)


@pytest.fixture(scope="module")
def construction():
    return correlated_chain_ladder(CONSTRUCTION, PREMIUMS, priors=PRIORS, sensitivities=False)


def test_construction_line_meets_numpyro(construction):
    posterior = construction.posterior
    assert construction.reserve == pytest.approx(352_000, rel=0.02)
    assert construction.standard_error == pytest.approx(98_100, rel=0.04)
    assert construction.quantile_995 == pytest.approx(629_000, rel=0.04)
    assert posterior.mean_correlation == pytest.approx(0.345, abs=0.03)
    assert posterior.dic == pytest.approx(1123.3, abs=1.5)
    assert posterior.one_year.standard_deviation == pytest.approx(55_500, rel=0.10)
    assert posterior.one_year.quantile_995 == pytest.approx(495_000, rel=0.05)
    assert posterior.convergence.r_hat < 1.01
    assert min(posterior.convergence.bulk_ess, posterior.convergence.tail_ess) > 1000


def test_one_year_has_todays_mean_and_less_variance(construction):
    law = construction.one_year_distribution
    assert law.mean == pytest.approx(construction.reserve, abs=4 * law.mean_error)
    assert law.standard_deviation < construction.standard_error
    assert construction.posterior.one_year.scr == pytest.approx(law.quantile_995 - construction.reserve)


def test_an_uncertain_one_year_deviation_is_flagged(construction):
    def told(excess, law):
        return {finding.code for finding in fit_findings(construction.posterior, excess, law)} - {"prior_bound"}

    law = construction.one_year_distribution
    assert told(None, law) == set()
    assert told(0.05, law) == {"degenerate_weights"}
    assert told(None, replace(law, standard_deviation_error=0.1 * law.standard_deviation)) == {"extreme_draws"}


def test_late_betas_press_on_the_bound_of_0(construction):
    found = {(each.name, each.index): each for each in construction.posterior.parameters}
    assert [found[key].presses_on for key in (("beta", 8), ("beta", 0), ("rho", None))] == ["upper", None, None]
    assert "prior_bound" in codes(construction)
    assert ("level", 2011) not in found
    assert found["tau", 0].prior_quantiles[2] == pytest.approx(1 - 0.5 ** (1 / 7))
    rng = np.random.default_rng(1)
    levels = rng.normal(-0.36, 0.1, 200_000) + rng.uniform(-0.5, 0.5, 200_000)
    expected = np.quantile(levels, construction.posterior.parameter_levels)
    assert found["level", 2020].prior_quantiles == pytest.approx(expected, abs=0.005)


def made_up_draws(model, count):
    rng, (years, width) = np.random.default_rng(3), model.used.shape
    betas = np.array([-1.1, -0.45, -0.15, -0.05, 0]) + np.append(np.full(width - 1, 0.05), 0) * rng.normal(
        size=(count, 1)
    )
    levels = rng.normal(0, 0.1, (count, years))
    return Draws(levels, levels, betas, rng.uniform(0.002, 0.02, (count, width)), rng.uniform(0.2, 0.9, count))


def plain_means(model, draws, cells):
    """mu, by draw, straight from the model's equation; a cell above that is unknown or not positive adds nothing."""
    origins, means = model.paid.origins.tolist(), np.zeros((len(draws.rho), *cells.shape))
    for i, j in np.ndindex(cells.shape):
        means[:, i, j] = np.log(model.centres[i]) + draws.levels[:, i] + draws.betas[:, j]
        if origins[i] - 1 in origins and cells[i - 1, j] > 0:
            means[:, i, j] += draws.rho * (np.log(cells[i - 1, j]) - means[:, i - 1, j])
    return means


def test_dic_is_that_of_scipys_lognormal():
    model = model_of(AWKWARD)
    draws, used = made_up_draws(model, 50), AWKWARD.values > 0
    means, deviations = plain_means(model, draws, AWKWARD.values), np.sqrt(draws.variances)[:, None]

    def deviance(mu, s):
        return -2 * stats.lognorm.logpdf(AWKWARD.values, s, scale=np.exp(mu))[..., used].sum(axis=-1)

    expected = 2 * deviance(means, deviations).mean() - deviance(means.mean(axis=0), deviations.mean(axis=0))
    assert deviance_information(model, draws)[0] == pytest.approx(expected)


def test_moments_in_closed_form_are_those_of_a_plain_simulation():
    model, rng = model_of(AWKWARD), np.random.default_rng(1)
    draws = made_up_draws(model, 200_000)
    means, deviation = plain_means(model, draws, AWKWARD.values)[:, 2:, -1], np.sqrt(draws.taus[:, -1:])
    noise = deviation * rng.standard_normal(means.shape)
    means[:, 1] += draws.rho * noise[:, 0]  # 2005 follows 2004; 2007 follows no year
    outcomes = np.exp(means + noise).sum(axis=1) - AWKWARD.latest[2:].sum()
    reserve = reserve_of(Future.of(model, draws), 4, rng)
    assert reserve.distribution.mean == pytest.approx(outcomes.mean(), rel=0.003)
    assert np.hypot(reserve.process_error, reserve.parameter_error) == pytest.approx(outcomes.std(), rel=0.006)
    assert reserve.distribution.quantile_995 == pytest.approx(np.quantile(outcomes, 0.995), rel=0.015)


def test_one_year_outcomes_are_those_of_a_plain_reweighting():
    model = model_of(AWKWARD)
    draws, (rows, columns) = made_up_draws(model, 1500), ([2, 3, 4], [4, 3, 1])
    found = reweighted(Future.of(model, draws), 5, np.random.default_rng(1))
    rng, variances = np.random.default_rng(1), draws.variances
    sources, noises = ((np.arange(5) + rng.random(5)) * 300).astype(int), rng.standard_normal((5, 3))
    means, deviations = plain_means(model, draws, AWKWARD.values)[:, rows, columns], np.sqrt(variances[:, columns])
    for source, noise, outcome, effective in zip(sources, noises, found.outcomes, found.effective, strict=True):
        logs, cells = means[source] + deviations[source] * noise, AWKWARD.values.copy()
        cells[rows, columns] = np.exp(logs)
        weights = stats.norm.pdf(logs, means, deviations).prod(axis=1)
        left = np.exp(plain_means(model, draws, cells)[:, 3:, -1] + variances[:, -1:] / 2).sum(axis=1)
        expected = cells[2, 4] + np.average(left, weights=weights) - AWKWARD.latest[2:].sum()
        assert outcome == pytest.approx(expected, rel=1e-4)
        assert effective == pytest.approx(weights.sum() ** 2 / (weights**2).sum(), rel=1e-4)


def test_weights_that_rest_on_one_draw_give_no_one_year_figure():
    model = model_of(AWKWARD)
    draws = made_up_draws(model, 200)
    future = Future.of(model, replace(draws, taus=draws.taus * 1e-6))
    one_year, law = _one_year(reweighted(future, 500, np.random.default_rng(1)), 1.0, 200, 200.0)
    assert (law, one_year.scr, one_year.standard_deviation) == (None, None, None)
    assert "on 1 of the 200 draws" in str(one_year.reason)


def test_sampler_agrees_with_importance_sampling_from_the_priors():
    """Gaps, a cell left out, binding bounds and every kind of level, with variances large enough for plain weights."""
    rng, count = np.random.default_rng(1), 150_000
    sds, spreads = np.array([0, 0.2, 0, 0.3, 0.1]), np.array([0, 0, 0.4, 0.1, 0.5])
    priors = {"log_loss_ratio": {"sd": sds}, "origin_spread": spreads, "development": [-0.7, -0.2]}
    model = model_of(AWKWARD, priors | {"variance_step": [8, 100], "correlation": {"beta": [3, 2]}})
    alphas = rng.uniform(-spreads, spreads, (count, 5))
    betas = rng.uniform(-0.7, -0.2, (count, 5)) * [1, 1, 1, 1, 0]
    taus, rho = rng.beta(8, 100, (count, 5)), 2 * rng.beta(3, 2, count) - 1
    prior, used = Draws(alphas + rng.normal(0, sds, (count, 5)), alphas, betas, taus, rho), AWKWARD.values > 0
    variances = prior.variances[:, np.nonzero(used)[1]]
    gaps = np.log(AWKWARD.values[used]) - plain_means(model, prior, AWKWARD.values)[:, used]
    weights = np.exp(-(gaps**2 / variances + np.log(variances)).sum(axis=1) / 2)
    values = np.column_stack([prior.levels, alphas, betas, taus, rho])
    mean = np.average(values, axis=0, weights=weights)
    deviation = np.sqrt(np.average((values - mean) ** 2, axis=0, weights=weights))
    chains = Chains(model, 64, rng)
    chains.warm_up(80)
    states = np.concatenate([(chains.advance(), chains.state())[1] for _ in range(200)])
    assert (np.abs(states.mean(axis=0) - mean) <= 0.07 * deviation).all()
    assert states.std(axis=0) == pytest.approx(deviation, rel=0.05)


@pytest.mark.parametrize(("low", "high"), [(-1, 2), (40, 41), (-300, -290), (-1e5, 1e5)])
def test_truncated_normal_is_scipys(low, high):
    draws = moves.truncated_normal(np.full(5000, low), np.full(5000, high), np.random.default_rng(1))
    assert stats.kstest(draws, stats.truncnorm(low, high).cdf).pvalue > 0.001


def test_cell_of_0_is_left_out_and_the_unit_does_not_matter(few_diagonals):
    result = correlated_chain_ladder(PARAMETRIC, sensitivities=False)
    assert (result.posterior.cells, result.posterior.cells_left_out) == (14, 1)
    assert "the cell of 2016 in development year 0" in str(result.findings[0].message)
    assert result.ultimates[2016] == 18952
    scaled, plain = model_of(replace(PARAMETRIC, values=PARAMETRIC.values * 1.7e-6)), model_of(PARAMETRIC)
    assert np.array_equal(scaled.logs, plain.logs)
    assert replace(scaled.priors, years=()) == replace(plain.priors, years=())
    assert scaled.centres == pytest.approx(plain.centres * 1.7e-6)


def test_chains_that_have_not_converged_give_no_figure():
    told = []
    result = correlated_chain_ladder(CONSTRUCTION, PREMIUMS, priors=PRIORS, max_iterations=100, progress=told.append)
    assert (result.status, result.reserve, result.posterior) == ("not_applicable", None, None)
    assert "did not converge in 100 iterations" in str(result.reason)
    assert told


def test_a_triangle_that_never_moves_is_refused():
    flat = np.where(CONSTRUCTION.observed, CONSTRUCTION.values[:, :1], np.nan)
    assert "variance falls to 0" in str(correlated_chain_ladder(Triangle.of(flat)).reason)


def test_defaults_centre_on_the_chain_ladder_or_the_experts():
    priors = taken_priors(CONSTRUCTION, PREMIUMS, {"origin_spread": {2020: 0.2}}, {2011: 8391, 2020: 249_234})
    expected = chain_ladder(CONSTRUCTION).ultimates | {2020: 24_794 + 249_234}
    assert {year.origin: year.exposure * np.exp(year.mean) for year in priors.years} == pytest.approx(expected)
    assert [(year.source, year.spread) for year in priors.years[-2:]] == [("chain_ladder", 0.5), ("experts", 0.2)]
    wide = widened(taken_priors(CONSTRUCTION, PREMIUMS, PRIORS, None))
    assert (wide.development, wide.correlation, wide.years[0].sd, wide.years[-1].sd) == ((-4.5, 1.5), (-1, 1), 0, 0.2)


def test_options_follow_the_triangle_a_year_back():
    earlier = a_year_earlier(CONSTRUCTION, PRIORS, {2019: 1000, 2020: 5})
    assert earlier["experts"] == {2019: 1000 + 52_967 - 11_415}
    assert earlier["priors"]["log_loss_ratio"]["mean"] == PRIORS["log_loss_ratio"]["mean"][:9]
    assert trial(CONSTRUCTION.as_at(2019), PREMIUMS, priors=earlier["priors"]).status == "ok"


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"priors": {"corelation": [0, 0]}}, "Did you mean 'correlation'"),
        ({"priors": {"origin_spread": [0.5] * 9}}, "9 values for 10 accident years"),
        ({"priors": {"origin_spread": {2021: 0.5}}}, "no accident year 2021"),
        ({"priors": {"log_loss_ratio": {"sd": -0.1}}}, "priors.log_loss_ratio.sd"),
        ({"priors": {"log_loss_ratio": {"mean": float("nan")}}}, "priors.log_loss_ratio.mean"),
        ({"priors": {"log_loss_ratio": {"mean": 0}}, "premiums": None}, "needs premiums"),
        ({"priors": {"development": [0, -3]}}, "no room"),
        ({"priors": {"correlation": [-2, 1]}}, "from -1 to 1"),
        ({"priors": {"variance_step": 7}}, "not a pair"),
        ({"priors": PRIORS, "experts": {2020: 1}}, "2020 has both"),
        ({"experts": {2020: -30_000}}, "ultimate of 0 or less"),
        ({"seed": -1}, "not a seed"),
        ({"max_iterations": 1}, "not a budget"),
    ],
)
def test_wrong_options_are_named(options, complaint):
    with pytest.raises(InputError, match=complaint):
        correlated_chain_ladder(CONSTRUCTION, **{"premiums": PREMIUMS, **options})


def small_study(folder, options):
    rows = [(2009, 30, 60, 80), (2010, 25, 70, 85), (2011, 35, 55, ""), (2012, 28, "", "")]
    paid = write_table(folder, "paid.csv", "origin,1,2,3", rows)
    return write_study(folder, {"cross_checks": {"paid": paid, "methods": {"correlated_chain_ladder": options}}})


def test_check_validates_the_priors_without_sampling(tmp_path, monkeypatch):
    monkeypatch.delattr(Chains, "advance")
    assert check_study(small_study(tmp_path, {"priors": {"origin_spread": [0.1] * 4}})).complete
    outcome = uspcal_command("check", small_study(tmp_path, {"priors": {"origin_spread": [0.1] * 3}}))
    assert outcome.exit_code != 0
    assert "origin_spread" in outcome.output
    assert "3 values for 4 accident years" in outcome.output


def test_a_study_gives_sensitivities_variant_and_stability(tmp_path, few_diagonals):
    priors = {"origin_spread": [0.1, 0.1, 0.2, 0.2], "correlation": {"beta": [4, 4]}, "variance_step": [4, 200]}
    results = run_study(small_study(tmp_path, {"priors": priors, "experts": {2012: 60}}))
    found = json.loads(results.to_json())["segments"]["general_liability"]["cross_checks"]["correlated_chain_ladder"]
    seed, noise, wider = found["posterior"]["sensitivities"]
    assert 0 < abs(seed["reserve_change"]) < 0.03
    assert 0 < abs(noise["reserve_change"]) < 0.05
    assert wider["standard_error_change"] > 0.1
    assert found["posterior"]["priors"]["correlation_shapes"] == [4, 4]
    assert found["posterior"]["priors"]["years"][-1]["exposure"] == 88
    assert found["variants"]["levelled"]["posterior"]["mean_correlation"] == 0
    assert found["stability"]["change"] is not None
