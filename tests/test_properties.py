"""What must hold for any data, tried on made-up data drawn from fixed seeds. No expected figure is needed."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from studies import write_study, write_table

import uspcal
from uspcal.data import Claims, History, Triangle
from uspcal.law import SEGMENTS
from uspcal.methods.credibility import Replaced
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss, excess_of_loss_factor
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich
from uspcal.methods.stop_loss.estimator import estimate_stop_loss
from uspcal.reserving.chain_ladder import chain_ladder
from uspcal.reserving.mack import mack_variances, one_year_error, ultimate_error
from uspcal.starter import made_up

LAW_DATES = ("2026-12-31", "2027-01-30")
ROUNDING = 1e-12


def years(rng):
    return np.arange(2026 - rng.integers(5, 21), 2026)


def history(rng):
    labels = years(rng)
    exposure = rng.lognormal(10, rng.uniform(0.05, 1), len(labels))
    return labels, exposure, exposure * rng.lognormal(-0.3, rng.uniform(0.01, 0.6), len(labels))


def paid(rng):
    """Square or with fewer development years, and with some falls."""
    labels = years(rng)
    steps = rng.integers(4, len(labels))
    growth = rng.uniform(0.5, 2) * 0.6 ** np.arange(steps) * rng.normal(1, 0.7, (len(labels), steps))
    cells = rng.lognormal(8, 0.5, (len(labels), 1)) * np.exp(np.cumsum(np.insert(growth, 0, 0, axis=1), axis=1))
    return labels, np.where(labels[:, None] + np.arange(steps + 1) <= 2025, cells, np.nan)


def claims(rng, each_year):
    labels = np.repeat(years(rng), each_year)
    return labels, rng.lognormal(4, rng.uniform(0.2, 2), len(labels))


def lognormal_estimate(rng, scale):
    labels, exposure, outcome = history(rng)
    return estimate_lognormal(History(labels, exposure * scale, outcome * scale))


def merz_wuthrich_estimate(rng, scale):
    labels, cells = paid(rng)
    return estimate_merz_wuthrich(Triangle(labels, cells * scale, 2025))


def treaty_estimate(estimator, each_year):
    def estimate(rng, scale):
        labels, amounts = claims(rng, each_year)
        retention = amounts.mean() * rng.uniform(0.5, 4) * scale
        return estimator(Claims(labels, amounts * scale), retention, rng.choice([None, 3 * retention]))

    return estimate


@pytest.mark.parametrize(
    "estimate",
    [
        lognormal_estimate,
        merz_wuthrich_estimate,
        treaty_estimate(estimate_excess_of_loss, 20),
        treaty_estimate(estimate_stop_loss, 1),
    ],
    ids=["lognormal", "merz_wuthrich", "excess_of_loss", "stop_loss"],
)
def test_no_estimate_depends_on_the_unit(estimate):
    for seed, scale in enumerate(np.geomspace(1e-7, 1e9, 40)):
        plain, scaled = (estimate(np.random.default_rng(seed), each) for each in (1.0, scale))
        assert scaled.estimate == pytest.approx(plain.estimate, rel=1e-8), seed


def test_the_scr_is_proportional_to_the_volumes():
    rng = np.random.default_rng(1)
    for law_date, scale in product(LAW_DATES, np.geomspace(1e-6, 1e9, 15)):
        keys = rng.choice(list(SEGMENTS), rng.integers(1, 17), replace=False).tolist()
        figures = {key: (*rng.lognormal(8, 2, 2), *rng.uniform(0.01, 0.4, 2)) for key in keys}
        plain, scaled = (
            uspcal.premium_reserve_scr(
                {
                    key: {"premium": premium * each, "reserve": reserve * each, "premium_sigma": a, "reserve_sigma": b}
                    for key, (premium, reserve, a, b) in figures.items()
                },
                law_date=law_date,
            )
            for each in (1.0, scale)
        )
        assert {key: module.scr / scale for key, module in scaled.items()} == pytest.approx(
            {key: module.scr for key, module in plain.items()}, rel=ROUNDING
        )


def test_the_excess_of_loss_factor_rises_with_the_retention():
    """For an unlimited cover, a fixed width or a fixed top: no net claim then falls, nor does its mean square."""
    rng = np.random.default_rng(2)
    for eta, size in zip(rng.uniform(0.05, 3, 30), rng.lognormal(1, 2, 30), strict=True):
        retentions = np.sort(rng.lognormal(0, 2 * eta, 20))
        for covers in ([None] * 20, [size] * 20, retentions[-1] + size - retentions):
            factors = [excess_of_loss_factor(1, np.exp(eta**2), *t) for t in zip(retentions, covers, strict=True)]
            assert np.diff(factors).min() >= -ROUNDING and 0 <= factors[0] < factors[-1] <= 1


def test_it_may_fall_if_the_cover_widens_too():
    assert excess_of_loss_factor(1, 10, 0.2, 2) < excess_of_loss_factor(1, 10, 0.1, 1)


def test_the_stop_loss_factor_rises_with_the_retention_only_if_unlimited():
    """It is a ratio of deviations: a limited layer far below the losses takes a constant, and so changes nothing."""
    for seed in range(10):
        losses = Claims(*claims(np.random.default_rng(seed), 1))
        retentions = losses.amounts.mean() * np.geomspace(0.3, 10, 15)
        assert np.diff([estimate_stop_loss(losses, each, None).estimate for each in retentions]).min() >= -ROUNDING
    losses = Claims(np.arange(2021, 2026), np.array([90.0, 95, 100, 105, 110]))
    assert estimate_stop_loss(losses, 90, 20).estimate < estimate_stop_loss(losses, 10, 20).estimate


def test_the_one_year_error_is_at_most_the_ultimate_one_under_the_same_variances():
    rng = np.random.default_rng(3)
    for _ in range(100):
        ladder = chain_ladder(paid(rng)[1])
        for variances in (mack_variances(ladder), rng.lognormal(0, 3, len(ladder.factors))):
            one_year, ultimate = one_year_error(ladder, variances), ultimate_error(ladder, variances)
            assert np.all(one_year.own <= ultimate.own * (1 + ROUNDING))
            assert 0 < one_year.msep < ultimate.msep


def segment_of(folder, seed, scale):
    """Every method, and every cross-check, on tables of its own."""
    rng, count = np.random.default_rng(seed), 7 + seed

    def table(name, rows, labels=1, scale=scale):
        body = [[*row[:labels], *(cell * scale for cell in row[labels:])] for row in rows[1:]]
        return {"file": write_table(folder, f"{name}{seed}.csv", ",".join(rows[0]), body), "decimal": "point"}

    def triangle(name, latest, speed, **options):
        factors = 1 + speed * 0.5 ** np.arange(count - 1)
        return table(name, made_up.long(made_up.paid(rng, count, latest, factors, 0.15)), 2, **options)

    premiums = made_up.history(rng, "year premium loss", count, 48_000, 0.76, 0.06)
    losses = [["year", "amount"], *((year, loss) for year, _, loss in premiums[1:])]
    runoff = made_up.history(rng, "year opening closing_plus_paid", count, 58_000, 0.99, 0.1)
    methods = {name: {} for name in uspcal.study_schema()["$defs"]["Methods"]["properties"]}
    methods |= {name: {"simulations": 1000} for name in ("bootstrap", "mack_bootstrap")}
    methods |= {name: {"loss_ratios": 0.7} for name in ("loss_ratio", "bornhuetter_ferguson", "benktander")}
    methods["credibility_blend"] = {"loss_ratios": 0.7, "deviations": 0.1}
    del methods["correlated_chain_ladder"]  # too slow here
    return {
        "volume": {"premium": 50_000 * scale, "reserve": 60_000 * scale},
        "non_proportional_cover": True,
        "premium": {
            "lognormal_gross": {"history": table("history", premiums)},
            "lognormal_net": {"history": table("history", premiums)},
            "excess_of_loss": {
                "claims": table("claims", made_up.claims(rng, 6, 20, 40, 1.4)),
                "retention": 300 * scale,
            },
            "stop_loss": {"losses": table("losses", losses), "retention": 35_000 * scale, "cover": 9_000 * scale},
        },
        "reserve": {
            "lognormal": {"history": table("runoff", runoff)},
            "merz_wuthrich": {"paid": triangle("paid", 12_000, 0.9)},
        },
        "cross_checks": {
            "incurred": triangle("incurred", 25_000, 0.1),
            "counts": triangle("counts", 900, 0.3, scale=1),
            "recoveries": triangle("recoveries", 500, 1.2),
            "premiums": table("premiums", [row[:2] for row in premiums]),
            "methods": methods,
        },
    }


def annuities_of(folder, scale):
    rng = np.random.default_rng(4)
    is_raised = rng.random((60, 8)) < rng.uniform(0.02, 0.5, 8)
    amounts = scale * np.cumsum(is_raised * rng.lognormal(0, 0.5, (60, 8)), axis=1) + 20 * scale
    rows = [(f"A{person}", 2018 + year, amount) for (person, year), amount in np.ndenumerate(amounts)]
    return {"file": write_table(folder, "annuities.csv", "beneficiary,year,amount", rows), "decimal": "point"}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    @cache
    def results(scale=1.0, company=False):
        folder = tmp_path_factory.mktemp("study")
        segments = {"motor_liability": segment_of(folder, 0, scale)}
        if company:
            segments = {"fire_property": segment_of(folder, 1, scale), **segments}
        revision = {"health": {"annuities": annuities_of(folder, scale)}}
        return uspcal.run_study(write_study(folder, segments=segments, revision=revision, reference_date="2025-12-31"))

    return results


def methods_of(results):
    parameters = [parameter for segment in results.segments.values() for parameter in segment.parameters.values()]
    return [*(method for parameter in parameters for method in parameter.methods.values()), results.revision["health"]]


@pytest.mark.parametrize("scale", [1.7e-5, 3.1e6])
def test_a_whole_study_does_not_depend_on_the_unit(run, scale):
    plain, scaled = run(), run(scale)
    for one, other in zip(methods_of(plain), methods_of(scaled), strict=True):
        assert [other.usp, *other.interval] == pytest.approx([one.usp, *one.interval], rel=1e-7), one.title
        assert [test.p_value for test in other.tests] == pytest.approx([test.p_value for test in one.tests]), one.title
    assert scaled.scr.non_life.usp == pytest.approx(plain.scr.non_life.usp * scale, rel=1e-8)
    for name, one in plain.segments["motor_liability"].cross_checks.items():
        other = scaled.segments["motor_liability"].cross_checks[name]
        assert one.status == other.status == "ok", name
        for figure in ("reserve", "standard_error", "one_year_standard_error", "quantile_995"):
            amount = getattr(one, figure)
            assert getattr(other, figure) == (amount and pytest.approx(amount * scale, rel=1e-6)), (name, figure)


def test_a_usp_lies_between_its_estimate_and_the_standard(run):
    methods = methods_of(run(company=True))
    assert len(methods) == 13
    for method in methods:
        low, high = sorted([method.estimate, method.standard])
        assert low < method.usp < high if method.credibility < 1 else method.usp == method.estimate
    for standard, estimate, credibility in np.random.default_rng(5).random((200, 3)):
        assert min(standard, estimate) <= Replaced(standard, 1.0).usp(estimate, credibility) <= max(standard, estimate)


def test_a_segment_alone_equals_the_same_segment_in_company(run):
    """Everything but the module's SCR, which is the company's."""

    def without_scr(content):
        if isinstance(content, dict):
            return {key: without_scr(value) for key, value in content.items() if "scr" not in str(key).split("_")}
        return [without_scr(item) for item in content] if isinstance(content, list) else content

    alone, in_company = (results.segments["motor_liability"] for results in (run(), run(company=True)))
    assert alone.premium.method.tests and alone.cross_checks["bootstrap"].distribution
    assert without_scr(in_company.model_dump(mode="json")) == without_scr(alone.model_dump(mode="json"))
