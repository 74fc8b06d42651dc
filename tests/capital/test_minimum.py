"""The MCR, operational and revision risk. Expected values are worked by hand from Articles 136, 204 and 248-250."""

from datetime import date
from math import sqrt

import numpy as np
import pytest
from studies import NET, codes, write_study

import uspcal
from uspcal.capital.minimum import MinimumBasis, linear_part
from uspcal.capital.operational import OperationalRisk, OperationalVolumes
from uspcal.capital.revision import RevisionCharges
from uspcal.law import Law
from uspcal.reporting.chapters.capital.minimum import write_mcr
from uspcal.reporting.chapters.capital.solvency import held_fixed
from uspcal.reporting.chapters.caveats import write_legal_caveats
from uspcal.reporting.chapters.summary.capital import write_left_out
from uspcal.reporting.document import Document
from uspcal.reporting.dossier import build_dossier

LAW, LATER_LAW = Law(date(2027, 1, 29)), Law(date(2027, 1, 30))
MOTOR = {"volume": {"premium": 0, "reserve": 100}, "non_proportional_cover": True}  # 3 x 9% x 100 = 27
VOLUMES = {"provisions": 120, "written_premium": 60}
MCR = {"floor": 4, "segments": {"motor_liability": VOLUMES}}
CHARGES = {"revision": 4, "longevity": 9, "expense": 3}
CAPITAL = {"other_modules": {"market": 0}, "own_funds": 54, "currency": "EUR", "unit": 1e6}


def run(folder, segments=None, **keys):
    return uspcal.run_study(write_study(folder, segments=segments or {"motor_liability": MOTOR}, **CAPITAL | keys))


def basis(law, floor=4):
    given = {"motor_liability": (120, 60), "credit_suretyship": (10, 8)}
    return MinimumBasis({key: linear_part(key, *both, law) for key, both in given.items()}, 0.0, floor, None)


def test_the_linear_mcr_follows_the_law_by_date():
    assert (basis(LAW).linear, basis(LATER_LAW).linear) == pytest.approx((18.514, 18.856))
    assert linear_part("motor_liability", -5, 60, LAW).charge == pytest.approx(5.64)


@pytest.mark.parametrize(
    ("scr", "floor", "mcr", "bound"),
    [
        (80, 4, 20, "corridor_floor"),
        (60, 4, 18.514, "linear"),
        (40, 4, 18, "corridor_cap"),
        (40, 19, 19, "absolute_floor"),
    ],
)
def test_the_corridor_and_the_floor(scr, floor, mcr, bound):
    minimum = basis(LAW, floor).minimum(scr, 100, LAW)
    assert (minimum.mcr, minimum.bound, minimum.ratio) == (pytest.approx(mcr), bound, pytest.approx(100 / mcr))


def test_operational_risk_and_its_cap():
    assert OperationalVolumes(130, 100, 120).charge(LAW) == pytest.approx(4.2)
    assert OperationalVolumes(100, 100, 120).charge(LAW) == pytest.approx(3.6)
    assert [OperationalRisk(4.2).charge(basic, LAW) for basic in (20, 12)] == pytest.approx([4.2, 3.6])
    assert OperationalRisk(4.2, unit_linked_expenses=8).charge(12, LAW) == pytest.approx(5.6)


@pytest.mark.parametrize(("module", "standard"), [("life", 0.03), ("health", 0.04)])
def test_four_figures_give_what_the_whole_matrix_of_article_136_does(module, standard):
    quarters = np.array(
        [
            [4, -1, 1, 1, 0, 0, 1],
            [-1, 4, 0, 1, 1, 1, 0],
            [1, 0, 4, 2, 0, 0, 1],
            [1, 1, 2, 4, 2, 2, 1],
            [0, 1, 0, 2, 4, 0, 0],
            [0, 1, 0, 2, 0, 4, 1],
            [1, 0, 1, 1, 0, 1, 4],
        ]
    )

    def whole(revision):
        risks = np.array([5, 9, 2, 3, revision, 6, 1])
        return sqrt(risks @ quarters @ risks / 4)

    charges = RevisionCharges(**CHARGES)
    revision = charges.revision_under(2.5 * standard, module, LAW)
    assert charges.module_with(revision, whole(4), LAW) == pytest.approx(whole(10))


def test_a_study_gives_the_mcr_under_both_laws(tmp_path):
    credit = {"credit_suretyship": {"provisions": 10, "written_premium": 8}}
    results = run(
        tmp_path,
        mcr=MCR | {"segments": MCR["segments"] | credit, "own_funds": 50},
        other_modules={"market": 0, "operational": 33},
        law_date="2026-12-31",
    )
    assert (results.mcr.linear, results.mcr.standard, results.mcr.usp) == pytest.approx([18.514] * 3)
    assert results.mcr.with_usp.ratio == pytest.approx(50 / 18.514)
    assert results.law_comparison.after.with_usp.mcr.mcr == pytest.approx(18.856)
    assert "mcr_segment_not_in_scr" in codes(results, "warning")
    assert build_dossier(results)  # a segment that only the MCR has must have a name


def test_a_usp_moves_capped_operational_risk_and_the_contributions_still_add_up(tmp_path):
    motor = MOTOR | {"volume": {"premium": 100, "reserve": 0}, "premium": {"lognormal_net": {"history": NET}}}
    results = run(tmp_path, {"motor_liability": motor}, other_modules={"operational": {"before_cap": 10}})
    module, whole = results.scr.non_life, results.solvency
    assert (whole.standard.scr, whole.usp.scr) == pytest.approx((24 * 1.3, module.usp + 10))
    assert sum(part.scr_change for part in module.contributions) == pytest.approx(whole.change)


@pytest.fixture(scope="module")
def annuities(pytestconfig):
    file = pytestconfig.rootpath / "configs/data/composite/annuities.csv"
    return {"reference_date": "2025-12-31", "revision": {"health": {"annuities": str(file)}}}


def left_out_box(results):
    write_left_out(doc := Document(), results)
    return doc.blocks


def test_the_revision_usp_reaches_the_ratio_the_attribution_the_interval_and_the_scenarios(tmp_path, annuities):
    alone = {"revision": 4, "longevity": 0, "expense": 0}
    others = {"health": {"life_like": 4}, "revision": {"health": alone}}
    same = {"Same": {"segments": {"motor_liability": {"volume": {"reserve": 100}}}}}
    results = run(tmp_path, other_modules=others, scenarios=same, **annuities)
    shock, whole = results.revision["health"], results.solvency
    assert (whole.standard.scr, whole.usp.scr) == pytest.approx(np.hypot(27, [4, 100 * shock.usp]))
    assert whole.revision["health"].scr_change == pytest.approx(whole.change)
    assert "revision risk is not in" not in repr(results).lower()
    ends = np.hypot(27, 100 * np.array(shock.uncertainty.usp))
    assert results.scr_intervals.envelope.scr == results.scr_intervals.revision["health"].scr == pytest.approx(ends)
    assert results.scenarios[0].position == results.law_comparison.before.with_usp == whole.usp
    assert not left_out_box(results)
    assert build_dossier(results)


def test_the_mcr_s_coverage_alone_says_that_the_risk_margin_is_held(tmp_path):
    results = run(tmp_path, mcr=MCR | {"own_funds": 50}, own_funds=None)
    assert results.solvency.own_funds is None and "the risk margin" in held_fixed(results)


def test_a_revision_usp_without_its_charges_is_said_to_be_left_out(tmp_path, annuities):
    results = run(tmp_path, **annuities)
    assert results.solvency.change == 0 and "revision_charges_wanted" in codes(results, "note")
    assert "health revision risk is not in" in repr(results)
    assert "leaves out a parameter applied for" in str(left_out_box(results))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"mcr": MCR | {"floor": 4e6}}, "mcr_floor_unusual"),
        ({"mcr": MCR | {"floor": 40}, "currency": "SEK"}, "mcr_above_scr"),
        ({"mcr": MCR | {"life": 2000}}, "capital_figure_apart"),
        ({"mcr": MCR | {"own_funds": 5e4}, "own_funds": 60}, "capital_figure_apart"),
        ({"other_modules": {"operational": {"before_cap": 4000}}}, "capital_figure_apart"),
        ({"other_modules": {"operational": {"before_cap": 4, "unit_linked_expenses": 900}}}, "capital_figure_apart"),
        (
            {"mcr": MCR | {"segments": {"motor_liability": {"provisions": 12e4, "written_premium": 6e4}}}},
            "mcr_volumes_apart",
        ),
        (
            {
                "other_modules": {
                    "operational": {"earned_premium": 1e5, "previous_earned_premium": 1e5, "provisions": 1e5}
                }
            },
            "operational_volumes_apart",
        ),
        ({"other_modules": {"life": 20, "revision": {"life": CHARGES}}}, "revision_charges_unused"),
        ({"mcr": MCR, "other_modules": {"adjustment": -99}}, "no_mcr"),
    ],
)
def test_a_likely_slip_is_warned_of(tmp_path, keys, code):
    assert code in codes(run(tmp_path, **keys), "warning")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"mcr": MCR | {"segments": {"other_motor": VOLUMES}}}, "leaves it out"),
        ({"other_modules": {"operational": {"earned_premium": 130}}}, "three volumes"),
        ({"other_modules": {"operational": {"before_cap": 4, "provisions": 120}}}, "three volumes"),
        ({"other_modules": {"revision": {"health": CHARGES}}}, "'health.life_like' is not given"),
        ({"other_modules": {"life": 10, "revision": {"life": CHARGES}}}, "at least 12.1347"),  # root of 149.5 - 1.5²
    ],
)
def test_inputs_that_cannot_be_right_are_refused(tmp_path, keys, words):
    with pytest.raises(uspcal.InputError, match=words):
        run(tmp_path, **keys)


def test_the_mcr_factors_from_a_secondary_source_are_named_beside_the_mcr_alone(tmp_path):
    credit = {"credit_suretyship": {"provisions": 10, "written_premium": 8}}
    segments = {"credit_suretyship": {"volume": {"premium": 8, "reserve": 10}}}
    results = run(tmp_path, segments, mcr=MCR | {"segments": credit}, law_date="2027-01-30")
    of_segment, of_mcr = Document(), Document()
    write_legal_caveats(of_segment, results, list(segments))
    write_mcr(of_mcr, results)
    assert "MCR factor" not in str(of_segment.blocks)
    assert "MCR factor on written premium" in str(of_mcr.blocks)
