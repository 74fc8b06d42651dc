"""The stop-loss factor. The losses are made up; expected values come from numerical integration and scipy.stats."""

from io import BytesIO
from itertools import pairwise

import numpy as np
import pytest
from pypdf import PdfReader
from scipy import integrate, stats
from studies import codes, write_study, write_table

import uspcal
from uspcal.data import Claims
from uspcal.findings import InputError, NotApplicable
from uspcal.methods.stop_loss.assumptions import examine_annual_losses
from uspcal.methods.stop_loss.estimator import estimate_stop_loss
from uspcal.methods.stop_loss.interval import stop_loss_interval
from uspcal.reporting.dossier import render_dossier

YEARS = range(2003, 2013)
LOSSES = np.array([21.3, 17.9, 26.4, 19.2, 31.8, 22.6, 16.1, 24.9, 20.4, 23.7]) * 1e6
RETENTION, COVER = 26e6, 10e6


def integrated(law, retention, cover):
    def moment(power):
        def integrand(z):
            loss = law.median() * np.exp(law.args[0] * z)
            return (loss - np.clip(loss - retention, 0, cover)) ** power * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

        kinks = np.log(np.array([retention, retention + (cover or 0)]) / law.median()) / law.args[0]
        edges = [-12, *kinks.clip(-12, 12), 12]
        return sum(integrate.quad(integrand, low, high, epsrel=1e-11)[0] for low, high in pairwise(edges))

    return np.sqrt(moment(2) - moment(1) ** 2) / law.std()


def expected(losses, retention=RETENTION, cover=COVER):
    spread = 1 + losses.var() / losses.mean() ** 2
    return integrated(stats.lognorm(np.sqrt(np.log(spread)), scale=losses.mean() / np.sqrt(spread)), retention, cover)


def fitted(losses=LOSSES, retention=RETENTION, cover=COVER):
    return estimate_stop_loss(Claims(2003 + np.arange(len(losses)), losses), retention, cover)


def study(folder, method=None, segment=None, **keys):
    rows = [(year, share * loss) for year, loss in zip(YEARS, LOSSES, strict=True) for share in (0.25, 0.75)]
    losses = write_table(folder, "losses.csv", "year,amount", rows)
    stop_loss = {"losses": losses, "retention": RETENTION, "cover": COVER, **(method or {})}
    return write_study(folder, {"premium": {"stop_loss": stop_loss, "use": "stop_loss"}, **(segment or {})}, **keys)


def method_of(results):
    return results.segments["general_liability"].premium.methods["stop_loss"]


@pytest.mark.parametrize(("retention", "cover"), [(26e6, None), (26e6, 10e6), (15e6, 5e6), (26e6, 1e15), (1e12, 1e6)])
def test_the_factor_is_the_ratio_of_deviations(retention, cover):
    assert fitted(LOSSES, retention, cover).estimate == pytest.approx(expected(LOSSES, retention, cover), rel=1e-8)


@pytest.mark.parametrize(
    ("losses", "reason"),
    [(LOSSES[:4], "at least 5 years"), ([5, 4, 0, 6, 7], "that of 2005"), ([7.0] * 6, "the same loss"), ([], "hold 0")],
)
def test_losses_that_cannot_be_fitted(losses, reason):
    refusal = fitted(losses)
    assert isinstance(refusal, NotApplicable)
    assert reason in str(refusal)


def test_warnings():
    def found(*arguments):
        return {finding.code for finding in fitted(*arguments).findings}

    assert not found(LOSSES)
    assert "retention_below_mean_loss" in found(LOSSES, 1.1)
    assert found(LOSSES, 32e6) == {"no_year_above_retention"}
    assert "raw_losses_give_higher_factor" in found([10, 30, 11, 29, 12, 31], 31, None)
    for growth in (1.15, 0.85):
        trending = LOSSES * growth ** np.arange(10)
        line, trend = stats.linregress(YEARS, np.log(trending)), fitted(trending).trend
        assert "annual_losses_trend" in found(trending)
        assert (trend.growth, trend.explained, trend.p_value) == pytest.approx(
            (np.expm1(line.slope), line.rvalue**2, line.pvalue)
        )


def test_the_tests_agree_with_scipy_and_catch_a_shock():
    rng = np.random.default_rng(1)
    tests, _ = examine_annual_losses(fitted(), draws=9_999, rng=rng)
    peer = stats.goodness_of_fit(stats.norm, np.log(LOSSES), statistic="ks", rng=rng)
    assert tests[0].statistic == pytest.approx(peer.statistic)
    assert tests[0].p_value == pytest.approx(peer.pvalue, abs=0.02)
    assert [test.verdict for test in tests] == ["not_rejected"] * 2
    tests, _ = examine_annual_losses(fitted([*LOSSES, 400e6]), draws=999, rng=rng)
    assert [test.verdict for test in tests] == ["rejected"] * 2
    tests, _ = examine_annual_losses(fitted(), draws=19, rng=rng)
    assert {(test.verdict, test.power) for test in tests} == {("not_testable", None)}


def test_the_power_is_how_often_the_stated_departure_is_rejected():
    rng, shape = np.random.default_rng(2), (150, 20)
    departures = stats.invweibull(5).rvs(shape, rng), np.exp(rng.normal(4 * (rng.random(shape) < 0.1)))
    for place, histories in enumerate(departures):
        tests = [examine_annual_losses(fitted(losses), draws=399, rng=rng)[0][place] for losses in histories]
        rejected = np.mean([test.p_value <= 0.05 / 2 for test in tests])  # Holm's first step
        assert np.mean([test.power for test in tests]) == pytest.approx(rejected, abs=0.1)  # 2.5 standard errors


def test_the_interval_covers_the_true_factor():
    rng, law = np.random.default_rng(3), stats.lognorm(0.2, scale=22e6)
    truth = integrated(law, RETENTION, None)
    low, high = np.transpose(
        [stop_loss_interval([fitted(each, cover=None)], [1], [rng]) for each in law.rvs((400, 10), rng)]
    )
    assert np.mean((low <= truth) & (truth <= high)) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize("cover", [None, 1e3])
def test_the_interval_survives_wild_losses(cover):
    low, high = stop_loss_interval([fitted([1, 1e9, 30, 1e5, 2], 1e6, cover)], [1], [np.random.default_rng(1)])
    assert 0 <= low <= high <= 1


def test_a_study_blends_the_factor_and_probes_it(tmp_path):
    results = uspcal.run_study(study(tmp_path, {"share": 0.9}))
    method = method_of(results)
    # Annex XVII G gives ten years of general liability 74%; Annex II gives it 14% and a factor of 80%.
    assert method.sigma == pytest.approx(0.14 * (0.74 * expected(LOSSES) + 0.26 * 0.8))
    assert method.interval[0] < method.estimate < method.interval[1]
    assert method.back_test is None
    assert "treaty_recognition" in codes(results, "warning")
    probes = {each.id: {str(v.label): v.estimate for v in each.variants} for each in method.sensitivities}
    assert probes["year_out"]["Without 2007"] == pytest.approx(expected(np.delete(LOSSES, 4)))
    layers = probes["retention_and_layers"]
    assert layers["Retention at 90%"] == pytest.approx(expected(LOSSES, 0.9 * RETENTION))
    assert layers["Cover at 50%"] == pytest.approx(expected(LOSSES, cover=COVER / 2))
    assert layers["Unlimited cover"] == pytest.approx(expected(LOSSES, cover=None))
    assert type(method).model_validate_json(method.model_dump_json()).details.losses == pytest.approx(LOSSES)


@pytest.mark.parametrize(("cover", "standing"), [(COVER, "met"), (None, "in_doubt")])
def test_only_the_unlimited_formula_is_our_reading(tmp_path, cover, standing):
    results = uspcal.run_study(study(tmp_path, {"cover": cover}))
    rows = {row.id: row.standing for row in results.application.compliance[1].requirements}
    assert rows["standardised"] == standing
    assert ("formula_is_our_reading" in codes(results)) == (cover is None)
    marked = [value.key for value in results.law.values if value.certainty != "checked"]
    assert marked == ([] if cover else ["unlimited_stop_loss"])


SMALL = LOSSES[::-1][2:] / 10  # a second risk group, without the first two years


def grouped_study(folder, small=None, **method):
    small_losses = write_table(folder, "small.csv", "year,amount", zip(YEARS[2:], SMALL, strict=True))
    groups = {
        "Fleets": {"losses": "losses.csv", "premium": 30e6},
        "Vans": {"losses": small_losses, "premium": 10e6, "retention": 2.5e6, **(small or {})},
    }
    return study(folder, {"losses": None, "groups": groups, **method})


def test_risk_groups_are_averaged_by_premium_in_the_estimate_and_its_evidence(tmp_path):
    def average(large=LOSSES, small=SMALL, scale=1.0):
        return 0.75 * expected(large, scale * RETENTION) + 0.25 * expected(small, scale * 2.5e6, None)

    results = uspcal.run_study(grouped_study(tmp_path))
    method = method_of(results)
    # The shorter history has eight years, to which Annex XVII G gives 59%.
    assert method.usp == pytest.approx(0.59 * average() + 0.41 * 0.8)
    assert {"group_credibility", "unlimited_stop_loss"} <= {value.key for value in results.law.values}
    assert [test.group for test in method.tests] == ["Fleets", "Fleets", "Vans", "Vans"]
    assert method.interval[0] < method.estimate < method.interval[1]
    probes = {each.id: {str(v.label): v.estimate for v in each.variants} for each in method.sensitivities}
    assert probes["year_out"]["Without 2003"] == pytest.approx(average(LOSSES[1:]))
    assert probes["year_out"]["Without 2007"] == pytest.approx(average(np.delete(LOSSES, 4), np.delete(SMALL, 2)))
    assert probes["retention_and_layers"]["Retention at 90%"] == pytest.approx(average(scale=0.9))
    assert type(method).model_validate_json(method.model_dump_json()).groups[1].details.losses == pytest.approx(SMALL)
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(render_dossier(results))).pages).split())
    assert "Annual losses (risk group Vans)" in text
    assert f"Fleets 30,000,000 75.00% {expected(LOSSES):.2%}" in text


def test_one_retention_for_several_groups_may_be_that_of_their_sum(tmp_path):
    results = uspcal.run_study(grouped_study(tmp_path, {"retention": None}))
    assert "retention_applied_to_each_group" in codes(results, "warning")


def test_the_interval_covers_the_average_of_independent_groups():
    rng, laws = np.random.default_rng(4), [stats.lognorm(deviation, scale=22e6) for deviation in (0.2, 0.4)]
    truth = np.average([integrated(law, RETENTION, None) for law in laws], weights=[3, 1])
    trials = ([fitted(law.rvs(10, rng), cover=None) for law in laws] for _ in range(300))
    low, high = np.transpose([stop_loss_interval(fits, [3, 1], [rng, rng]) for fits in trials])
    assert np.mean((low <= truth) & (truth <= high)) == pytest.approx(0.9, abs=0.045)  # 2.5 standard errors


def test_article_220_governs_the_choice_between_two_treaties(tmp_path):
    claims = write_table(tmp_path, "claims.csv", "year,amount", [(2003 + i % 10, 1.09**i * 1e3) for i in range(100)])
    methods = {
        "stop_loss": {"losses": "losses.csv", "retention": RETENTION},
        "excess_of_loss": {"claims": claims, "retention": 3e5},
    }
    study(tmp_path)
    for use, standing in (("excess_of_loss", "in_doubt"), ("stop_loss", "met")):
        results = uspcal.run_study(write_study(tmp_path, {"premium": methods | {"use": use}}))
        comparison = results.segments["general_liability"].premium.comparison
        assert comparison.most_conservative == "stop_loss" and "Article 220(2)" in str(comparison.conclusion)
        rows = {row.id: row.standing for row in results.application.compliance[1].requirements}
        assert rows["most_accurate"] == standing
        assert ("less_conservative_choice" in codes(results)) == (standing == "in_doubt")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"law_date": "2019-07-07"}, "no stop-loss method"),
        ({"method": {"limit": 5e6}}, "'limit' is ambiguous"),
        ({"method": {"losses": None}}, "'losses' is missing"),
        ({"method": {"retention": None}}, "'retention' is missing"),
        ({"method": {"groups": {"A": {"premium": 1}}}}, "either 'losses' or 'groups'"),
        ({"method": {"retention": "110%"}}, "110%"),
        ({"segment": {"non_proportional_cover": False}}, "no non-proportional cover"),
    ],
)
def test_refusals(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        uspcal.run_study(study(tmp_path, **changes))


def test_the_method_exists_from_the_day_of_the_amendment(tmp_path):
    assert method_of(uspcal.run_study(study(tmp_path, law_date="2019-07-08"))).status == "ok"


def ledger_study(folder, programme, **method):
    """Each year has two claims, 40% paid in that year. They settle a year later, for more than was reserved."""
    rows = [
        (f"{year}{claim}", f"{year}-03-01", f"{year}-04-01", f"{year + lag}-06-30", paid * loss, reserve * loss, claim)
        for year, loss in zip(YEARS, LOSSES, strict=True)
        for claim in "ab"
        for lag, paid, reserve in [(0, 0.4, 0.6), (1, 0.9, 0)][: 2013 - year]
    ]
    header = "claim,accident_date,report_date,payment_date,amount,case_reserve,risk_group"
    preparation = {
        "ledger": write_table(folder, "ledger.csv", header, rows),
        "premiums": write_table(folder, "premiums.csv", "year,premium", [(year, 52e6) for year in YEARS]),
        "reinsurance": {"programme": programme},
    }
    return study(folder, {"losses": None, **method}, {"preparation": preparation})


def test_a_ledger_is_summed_by_year_net_of_the_treaties_before_the_stop_loss(tmp_path):
    half, stop_loss = {"quota_share": {"ceded": 0.5}}, {"retention": 1.0, "cover": COVER / RETENTION}
    results = uspcal.run_study(ledger_study(tmp_path, [half, {"stop_loss": stop_loss}, half]))
    assert method_of(results).details.losses == pytest.approx(LOSSES)
    doubts = {"treaty_differs_from_programme", "treaty_recognition"}
    assert not doubts & set(codes(results))
    other = {"stop_loss": {"retention": 1.0, "share": 0.9}}
    assert doubts <= set(codes(uspcal.run_study(ledger_study(tmp_path, [half, other]))))


def test_risk_groups_take_their_own_claims_from_the_ledger(tmp_path):
    programme = [{"stop_loss": {"retention": 1.0}}]
    groups = {"a": {"premium": 1, "retention": RETENTION}, "b": {"premium": 1, "retention": 1.2 * RETENTION}}
    method = method_of(uspcal.run_study(ledger_study(tmp_path, programme, groups=groups, retention=None, cover=None)))
    assert [group.details.losses for group in method.groups] == [pytest.approx(LOSSES)] * 2
    assert "treaty_differs_from_programme" not in [finding.code for finding in method.findings]


def test_a_ledger_under_an_earlier_excess_of_loss_treaty_is_refused(tmp_path):
    with pytest.raises(InputError, match="net of the excess-of-loss treaty"):
        uspcal.run_study(ledger_study(tmp_path, [{"excess_of_loss": {"layers": [{"retention": 1e6}]}}]))
