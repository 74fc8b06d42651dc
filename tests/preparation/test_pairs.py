"""The steps of preparation, alone and in pairs, on a made-up book whose future is known.

Each accident year holds some copies of the same three claims, so the chain ladder is exact before any annual cover.
The right best estimate is then the value of the payments that really follow, which `truth` finds with no chain ladder.
"""

from itertools import combinations

import numpy as np
import pytest
from known_future import (
    AGGREGATE,
    COPIES,
    INFLATION,
    OTHERS,
    PAYMENTS,
    PREMIUM,
    RATES,
    RATIOS,
    STORM_YEAR,
    TAIL,
    TREATIES,
    YEARS,
    study_of,
)

from uspcal.pipeline.load import load_study

STEPS = [*TREATIES, *OTHERS]


def can_meet(steps):
    return not ("ratios" in steps and steps & set(TREATIES)) and not {"expense_rate", "expense_amounts"} <= steps


CASES = [steps for size in (1, 2) for names in combinations(STEPS, size) if can_meet(steps := set(names))]
CASES += [set(STEPS) - {"ratios", other} for other in ("expense_rate", "expense_amounts")]
CASES += [{"indexation", "discounting", third} for third in ("stop_loss", "aggregate", "tail", "large_claims")]


def requests_of(folder, steps, programme=None):
    """Net premium, run-off and triangle."""
    requests = load_study(study_of(folder, steps, programme)).requests
    return [request for risk in ("premium", "reserve") for request in requests["general_liability", risk]]


def net_payments(steps, year, copies, age):
    """An accident year's cumulative net payments as seen at this age, and its net premium."""
    claims, premium = PAYMENTS.cumsum(axis=1), PREMIUM

    def of_year(by_claim):
        total = copies * by_claim.sum(axis=0)
        flows = np.diff(total, prepend=0, append=total[-1] * (TAIL if "tail" in steps else 1))
        if {"indexation", "discounting"} <= steps:
            flows *= (1 + INFLATION) ** (np.arange(len(flows)) - age).clip(0)
        return flows.cumsum()

    if "surplus" in steps:
        claims, premium = claims * np.array([[1], [400 / 500], [1200 / 2000]]), 0.9 * premium
    if "layer" in steps:
        claims, premium = claims.clip(max=500), 0.9 * premium
    net = of_year(claims)
    if "aggregate" in steps:
        net, premium = net - 0.9 * (of_year((claims - 150).clip(0, 200)) - 800).clip(0, 1200), 0.9 * premium
    if "stop_loss" in steps:
        net, premium = net - 0.95 * (net - 0.55 * premium).clip(0, 0.4 * premium), 0.9 * premium
    if "quota_share" in steps:
        net, premium = 0.7 * net, 0.9 * premium
    if "ratios" in steps:
        net, premium = RATIOS[year] * net, 0.9 * premium
    return net, premium


def truth(steps, copies):
    """Paid and best estimate, each by accident year and closing."""
    paid, provisions, handling = {}, {}, {}
    for year in YEARS:
        for age in range(2013 - year):
            net, _ = net_payments(steps, year, copies[year], age)
            rate = RATES[year + age] if "discounting" in steps else 0
            paid[year, year + age] = net[age]
            provisions[year, year + age] = sum(x / (1 + rate) ** (k + 0.5) for k, x in enumerate(np.diff(net[age:])))
            base = copies[year] * PAYMENTS[:, : age + 1].sum() if "expense_amounts" in steps else net[age]
            handling[year, year + age] = 0.05 * base if steps & {"expense_amounts", "expense_rate"} else 0
    loading = sum(handling[year, 2012] for year in YEARS) / sum(paid[year, 2012] for year in YEARS)
    return {at: paid[at] + handling[at] for at in paid}, {at: provisions[at] * (1 + loading) for at in paid}


@pytest.mark.parametrize("steps", CASES, ids=lambda steps: "+".join(sorted(steps)))
def test_the_histories_are_those_of_the_known_future(tmp_path, steps):
    premium, runoff = (request.case.history for request in requests_of(tmp_path, steps)[:2])
    ordinary = COPIES | {STORM_YEAR: COPIES[STORM_YEAR] - ("catastrophes" in steps)}
    paid, best = truth(steps, ordinary)
    assert premium.outcome == pytest.approx([paid[year, year] + best[year, year] for year in YEARS[2:]])
    assert premium.exposure == pytest.approx([net_payments(steps, 2012, 1, 0)[1]] * 5)
    paid, best = truth(steps, COPIES)
    assert runoff.exposure == pytest.approx([sum(best[i, t - 1] for i in range(2006, t)) for t in YEARS[3:]])
    outcomes = [sum(best[i, t] + paid[i, t] - paid[i, t - 1] for i in range(2006, t)) for t in YEARS[3:]]
    assert runoff.outcome == pytest.approx(outcomes)


def test_no_net_loss_ratio_passes_an_unlimited_stop_loss(tmp_path):
    premium, *_ = requests_of(tmp_path, set(), [{"stop_loss": {"retention": 0.7, "premium_rate": 0}}])
    gross = np.array([COPIES[year] * PAYMENTS.sum() / PREMIUM for year in YEARS[2:]])
    assert gross.min() < 0.7 < gross.max()
    assert premium.case.history.outcome / PREMIUM == pytest.approx(gross.clip(max=0.7))


def layers(*given):
    return {"excess_of_loss": {"layers": list(given), "premium_rate": 0}}


LOW, HIGH = {"retention": 150, "cover": 200, "share": 0.9}, {"retention": 500}
IDLE_STOP_LOSS = {"stop_loss": {"retention": 4.0, "premium_rate": 0}}


@pytest.mark.parametrize(
    ("programme", "same"),
    [
        ([layers(LOW | {"aggregate_limit": 1e9}, HIGH)], [layers(LOW, HIGH)]),
        ([layers(LOW | {"aggregate_deductible": 1e9}, HIGH)], [layers(HIGH)]),
        ([layers(AGGREGATE, HIGH)], [layers(HIGH), layers(AGGREGATE)]),
        ([IDLE_STOP_LOSS, TREATIES["surplus"], layers(AGGREGATE)], [TREATIES["surplus"], layers(AGGREGATE)]),
    ],
)
def test_programmes_that_cede_the_same_give_the_same_histories(tmp_path, programme, same):
    steps = {"indexation", "discounting", "large_claims", "tail"}
    for one, other in zip(
        requests_of(tmp_path, steps, programme)[:2], requests_of(tmp_path, steps, same)[:2], strict=True
    ):
        assert one.case.history.outcome == pytest.approx(other.case.history.outcome)


@pytest.mark.parametrize(("retention", "is_reached"), [(0.7, True), (4.0, False)])
def test_a_triangle_that_an_annual_cover_bends_is_a_warning(tmp_path, retention, is_reached):
    *_, triangle = requests_of(tmp_path, set(), [{"stop_loss": {"retention": retention, "premium_rate": 0}}])
    assert ("annual_cover_in_triangle" in [finding.code for finding in triangle.findings]) == is_reached


def test_a_past_closing_of_the_back_test_keeps_its_covers(tmp_path):
    premium, *_ = requests_of(
        tmp_path, set(), [layers(AGGREGATE), {"stop_loss": {"retention": 0.1, "premium_rate": 0}}]
    )
    recipe = premium.recipe
    earlier = recipe.finish(recipe.raw.after(recipe.steps).as_at(2011)).history
    assert earlier.outcome == pytest.approx([0.1 * PREMIUM] * 4)
