"""Expected values are worked by hand from Articles 87, 114 to 117 and 144 to 148, unless a test says otherwise."""

from datetime import date
from io import BytesIO
from itertools import permutations
from math import hypot, sqrt

import numpy as np
import pytest
from pypdf import PdfReader
from studies import NET, PAID, codes, write_study

import uspcal
from uspcal.capital.adverse_development import CoverTerms, cover_effect
from uspcal.capital.attribution import contributions
from uspcal.capital.premium_reserve import Exposure, module_capital
from uspcal.capital.volumes import Volumes
from uspcal.language import format_value
from uspcal.law import SEGMENTS, Law
from uspcal.reporting.dossier import render_dossier

OTHERS = {
    "market": 50,
    "default": 11,
    "life": 17,
    "non_life": {"lapse": 5, "catastrophe": 19},
    "health": {"lapse": 3, "life_like": 7, "catastrophe": 2},
    "intangibles": 1,
    "operational": 6,
    "adjustment": -13,
}
COVER = {"best_estimate": 100, "attachment": 105, "cover": 20, "share": 1, "extra_premium": 2}
MOTOR = {"volume": {"premium": 0, "reserve": 100}, "non_proportional_cover": True}  # 3 x 9% x 100 = 27
LAW = Law(date(2026, 12, 31))


def run(folder, segments, **keys):
    return uspcal.run_study(write_study(folder, segments=segments, **keys))


def text_of(results):
    pages = PdfReader(BytesIO(render_dossier(results))).pages
    return " ".join(" ".join(page.extract_text().split()) for page in pages)


def scr_by_hand(non_life, health):
    """With OTHERS."""
    non_life = sqrt(non_life**2 + 19**2 + 5**2 + 2 * 0.25 * non_life * 19)
    health = hypot(health, 3)
    health = sqrt(health**2 + 7**2 + 2**2 + 2 * (0.5 * health * 7 + 0.25 * health * 2 + 0.25 * 7 * 2))
    modules = np.array([50, 11, 17, health, non_life])
    quarters = np.array([[4, 1, 1, 1, 1], [1, 4, 1, 1, 2], [1, 1, 4, 1, 0], [1, 1, 1, 4, 0], [1, 2, 0, 0, 4]])
    return sqrt(modules @ quarters @ modules / 4) + 1 + 6 - 13


def liability(premium_sigma, reserve_sigma, kept=1.0):
    """Of the `calibrated` study."""
    premium, reserve = 40 * premium_sigma, 160 * reserve_sigma
    return 3 * kept * sqrt(premium**2 + premium * reserve + reserve**2)


@pytest.fixture(scope="module")
def calibrated(tmp_path_factory):
    """The medical line's USPs, 0.321707 and 0.049208 by an independent implementation, on small volumes."""
    segments = {
        "general_liability": {
            "volume": {"premium": 40, "reserve": 160, "regions": {"western_europe": 150, "southern_europe": 50}},
            "non_proportional_cover": False,
            "adverse_development_cover": COVER | {"best_estimate": 160, "attachment": 170},
            "premium": {"lognormal_net": {"history": NET}},
            "reserve": {"merz_wuthrich": {"paid": PAID}},
        },
        "medical_expense": {"volume": {"premium": 100, "reserve": 0}},  # 3 x 5% x 100 = 15
    }
    return run(tmp_path_factory.mktemp("chain"), segments, other_modules=OTHERS, own_funds=200)


KEPT = 0.75 + 0.25 * 0.625
STANDARD, USP = liability(0.112, 0.11, KEPT), liability(0.321707, 0.049208)


def test_the_scr_and_the_ratio(calibrated):
    solvency = calibrated.solvency
    assert solvency.standard.scr == pytest.approx(scr_by_hand(STANDARD, 15), rel=1e-12)
    assert solvency.usp.scr == pytest.approx(scr_by_hand(USP, 15), rel=1e-5)
    assert solvency.standard.ratio == pytest.approx(200 / scr_by_hand(STANDARD, 15))
    assert solvency.usp.ratio == pytest.approx(200 / scr_by_hand(USP, 15), rel=1e-5)
    assert solvency.taken_as_zero == () and "modules_taken_as_zero" not in codes(calibrated)
    assert sum(value.key == "basic_correlation" for value in calibrated.law.values) == 10


def test_figures_left_out_are_named(tmp_path):
    results = run(tmp_path, {"motor_liability": MOTOR}, other_modules={"health": {"premium_reserve": 36}, "life": 0})
    assert results.solvency.usp.scr == pytest.approx(45)  # 27 and 36, uncorrelated
    assert results.solvency.usp.ratio is None
    assert results.solvency.taken_as_zero == (
        *("market", "default", "non_life.lapse", "non_life.catastrophe"),
        *("health.lapse", "health.catastrophe", "health.life_like", "intangibles", "operational", "adjustment"),
    )
    assert codes(results, "warning") == ["modules_taken_as_zero"]
    assert "no figure is given (Market risk, Counterparty default risk" in text_of(results)
    assert "modules_left_out" in codes(results, "note")


@pytest.mark.parametrize(
    ("segment", "keys", "code"),
    [
        (MOTOR, {"own_funds": 100}, "no_solvency_ratio"),
        (None, {"own_funds": 100, "other_modules": OTHERS}, "no_solvency_ratio"),
        (MOTOR, {"own_funds": 100, "other_modules": OTHERS | {"adjustment": -1000}}, "scr_not_positive"),
    ],
)
def test_no_ratio_without_a_whole_scr(tmp_path, segment, keys, code):
    results = run(tmp_path, {"motor_liability": segment}, **keys)
    assert results.solvency is None and code in codes(results, "warning")


@pytest.mark.parametrize(
    ("others", "said"),
    [({"adjustment": 13}, "minus sign"), ({"non_life": {"premium_reserve": 9}}, "the study calculates it")],
)
def test_refusals(tmp_path, others, said):
    with pytest.raises(uspcal.InputError, match=said):
        run(tmp_path, {"motor_liability": MOTOR}, other_modules=others)


def test_contributions_and_the_diversification_lost(calibrated):
    module = calibrated.scr.non_life
    parts = {part.cause: part.change for part in module.contributions}
    premium, reserve = (40 * 0.112, 40 * 0.321707), (160 * 0.11, 160 * 0.049208)
    both = STANDARD + KEPT * USP
    by_hand = {
        "premium": (3 * KEPT) ** 2 * (premium[1] - premium[0]) * (sum(premium) + sum(reserve) / 2) / both,
        "reserve": (3 * KEPT) ** 2 * (reserve[1] - reserve[0]) * (sum(reserve) + sum(premium) / 2) / both,
        "diversification": (1 - KEPT) * USP,
    }
    assert parts == pytest.approx(by_hand, rel=1e-5)
    assert module.diversification_lost == parts["diversification"]
    assert module.diversification_lost_in == ("general_liability",)
    assert sum(part.scr_change for part in module.contributions) == pytest.approx(calibrated.solvency.change, rel=1e-11)
    assert calibrated.scr.health.contributions == ()


def test_changes_in_both_modules_add_up_in_the_scr(tmp_path):
    segment = {"volume": {"premium": 40, "reserve": 160}, "reserve": {"merz_wuthrich": {"paid": PAID}}}
    results = run(tmp_path, {"assistance": segment, "income_protection": segment}, other_modules=OTHERS)
    non_life, health = results.scr.non_life, results.scr.health
    change = scr_by_hand(non_life.usp, health.usp) - scr_by_hand(non_life.standard, health.standard)
    assert non_life.contributions[0].scr_change + health.contributions[0].scr_change == pytest.approx(change, rel=1e-12)
    assert results.scr_intervals.envelope.scr == pytest.approx(
        [scr_by_hand(*ends) for ends in zip(*results.scr_intervals.envelope.premium_reserve.values(), strict=True)]
    )


@pytest.mark.parametrize("seed", range(5))
def test_contributions_of_twelve_segments_add_up(seed):
    draw, regions = np.random.default_rng(seed).uniform, {"oceania": 1, "eastern_asia": 2}
    volumes = {key: Volumes(*draw(0, 100, 2), regions) for key in list(SEGMENTS)[:12]} | {"assistance": Volumes(0, 0)}
    standard, usp = (
        module_capital({key: Exposure(each, *draw(0, 0.3, 2), own) for key, each in volumes.items()}, LAW)
        for own in (False, True)
    )
    assert sum(part.change for part in contributions(standard, usp, LAW)) == pytest.approx(
        usp.scr - standard.scr, abs=1e-10
    )


def test_contributions_are_near_the_shapley_values():
    """The Shapley values are averaged over all 24 orders."""
    before, after = (0.08, 0.09, 0.064, 0.10), (0.06, 0.11, 0.05, 0.07)

    def capital(moved):
        sigmas = [after[i] if i in moved else before[i] for i in range(4)]
        motor, fire = Exposure(Volumes(1000, 2000), *sigmas[:2]), Exposure(Volumes(800, 300), *sigmas[2:])
        return module_capital({"motor_liability": motor, "fire_property": fire}, LAW)

    def step(order, i):
        return capital(order[: order.index(i) + 1]).scr - capital(order[: order.index(i)]).scr

    shapley = [np.mean([step(order, i) for order in permutations(range(4))]) for i in range(4)]
    parts = contributions(capital(()), capital(range(4)), LAW)
    assert [part.change for part in parts] == pytest.approx(shapley, rel=0.02)


def test_intervals_reach_the_scr_and_the_ratio(calibrated):
    segment, intervals = calibrated.segments["general_liability"], calibrated.scr_intervals
    premium, reserve = (parameter.method.uncertainty.sigma for parameter in segment.parameters.values())
    expected = [
        [liability(end, segment.reserve.sigma) for end in premium],
        [liability(segment.premium.sigma, end) for end in reserve],
        [liability(*ends) for ends in zip(premium, reserve, strict=True)],
    ]
    for found, (low, high) in zip([*intervals.parameters, intervals.envelope], expected, strict=True):
        assert found.premium_reserve == {"non_life": pytest.approx((low, high))}
        assert found.scr == pytest.approx((scr_by_hand(low, 15), scr_by_hand(high, 15)))
        assert found.ratio == pytest.approx((200 / scr_by_hand(high, 15), 200 / scr_by_hand(low, 15)))


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({}, 1 / 3),  # (27 - 20 + 2) / 27
        ({"cover": 50}, 7 / 27),  # the shock reaches only 22 into the layer
        ({"share": 0.5}, 19 / 27),
        ({"attachment": 109}, 11 / 27),
        ({"attachment": 109.01}, 1),
        ({"attachment": 90, "cover": 50}, 0),
    ],
)
def test_the_factor_of_an_adverse_development_cover(changes, factor):
    effect = cover_effect(CoverTerms(**COVER | changes), "motor_liability", Law(date(2027, 1, 30)))
    assert (effect.factor, effect.sigma) == pytest.approx((factor, 0.09 * factor))


@pytest.mark.parametrize(
    ("law_date", "scr", "code"), [("2027-01-29", 27, "not_in_force"), ("2027-01-30", 9, "applied")]
)
def test_a_cover_counts_from_30_january_2027(tmp_path, law_date, scr, code):
    results = run(tmp_path, {"motor_liability": MOTOR | {"adverse_development_cover": COVER}}, law_date=law_date)
    assert (results.scr.non_life.standard, results.scr.non_life.usp) == pytest.approx((scr, scr))
    assert codes(results) == [f"cover_{code}"]
    comparison = results.law_comparison
    assert (comparison.before.usp["non_life"], comparison.after.usp["non_life"]) == pytest.approx((27, 9))
    assert [(rule.key, rule.certainty) for rule in comparison.rules] == [("adverse_development_cover", "second_hand")]
    assert max(value.since for value in results.law.values) <= results.law.date


def test_covers_that_mislead_are_pointed_out(tmp_path):
    cover = COVER | {"best_estimate": 50}
    results = run(tmp_path, {"motor_liability": MOTOR | {"adverse_development_cover": cover}}, law_date="2027-01-30")
    assert codes(results, "warning") == ["cover_on_part_of_reserves", "cover_not_recognised"]
    assert "is not recognised, because it attaches at" in text_of(results)


def test_a_cover_leaves_a_usp_and_its_blend_alone(tmp_path):
    reserve = {"merz_wuthrich": {"paid": PAID, "years": [2003, 2012]}}
    segment = MOTOR | {"adverse_development_cover": COVER, "reserve": reserve}
    results = run(tmp_path, {"motor_liability": segment}, law_date="2027-01-30")
    estimate = results.segments["motor_liability"].reserve.method.estimate
    assert results.scr.non_life.standard == pytest.approx(9)
    assert results.scr.non_life.usp == pytest.approx(300 * (0.74 * estimate + 0.26 * 0.09))
    assert "cover_not_applied_to_usp" in codes(results, "warning")


def test_the_law_of_2027(calibrated):
    before, after = calibrated.law_comparison.before, calibrated.law_comparison.after
    standard = liability(0.14, 0.11 * (52.8 - 20 + 2) / 52.8, KEPT)  # no 80% factor; 3 x 11% x 160 = 52.8
    assert before.with_usp == calibrated.solvency.usp
    assert after.standard == pytest.approx({"non_life": standard, "health": 15})
    assert after.with_standard.ratio == pytest.approx(200 / scr_by_hand(standard, 15))
    assert after.usp == pytest.approx(before.usp)  # full credibility, and no cover on a USP
    assert [move.after for move in calibrated.law_comparison.moves] == pytest.approx([0.14, 0.0725])


def test_the_comparison_does_not_guess_whether_there_is_cover(tmp_path):
    results = run(tmp_path, {"motor_liability": {"volume": MOTOR["volume"]}})
    assert results.law_comparison.after is None
    assert "has not stated whether it has such cover for Motor vehicle liability" in text_of(results)


def test_the_dossier_prints_the_figures_and_their_limits(calibrated):
    text, solvency = text_of(calibrated), calibrated.solvency
    figures = [solvency.usp.basic, calibrated.scr.non_life.diversification_lost, *calibrated.scr_intervals.envelope.scr]
    expected = [
        format_value(figure, "amount") for figure in [*figures, calibrated.law_comparison.after.with_standard.scr]
    ]
    expected += [
        format_value(solvency.usp.ratio, "pct1"),
        "holds the charge for operational risk",
        "wider than a 90% interval",
    ]
    expected += ["standard parameter only", "secondary source. Adjustment factor where no non-proportional cover"]
    assert [each for each in expected if each not in text] == []
