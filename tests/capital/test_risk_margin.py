"""Expected values are worked by hand from Articles 37 to 39."""

from math import sqrt

import pytest
from studies import PAID, VOLUME, codes, write_study, write_table

import uspcal
from uspcal.capital.premium_reserve import Exposure
from uspcal.capital.risk_margin import ReferenceRisks, ReferenceUndertaking, time_weight
from uspcal.capital.volumes import Volumes
from uspcal.law import EARLIEST_DATE, REVIEW_DATE, Law
from uspcal.reporting.dossier import build_dossier

RUN_OFF = (1, 0.6, 0.3, 0.1)
MOTOR = {"volume": {"premium": 50, "reserve": 100}, "non_proportional_cover": True}
GIVEN = {"curve": "2%", "run_off": {"motor_liability": list(RUN_OFF)}}


def run(folder, margin, segments=None, **keys):
    segments = segments or {"motor_liability": MOTOR}
    return uspcal.run_study(write_study(folder, segments=segments, risk_margin=margin, **keys))


@pytest.mark.parametrize(("sigma", "before", "after"), [(0.09, 3.130123, 2.406348), (0.06, 2.086749, 1.604232)])
def test_reserve_risk_alone_under_both_laws(sigma, before, after):
    reference = ReferenceUndertaking({"motor_liability": RUN_OFF}, (0.02,) * 4, ReferenceRisks({}))
    exposures = {"motor_liability": Exposure(Volumes(50, 100, {}), 0.1, sigma)}
    margins = [reference.margin(exposures, Law(day)).amount for day in (EARLIEST_DATE, REVIEW_DATE)]
    assert margins == pytest.approx([before, after], abs=5e-7)


def test_the_weight_reaches_its_floor_after_17_years():
    assert [time_weight(year, Law(REVIEW_DATE)) for year in (0, 16, 17)] == [1, 0.96**16, 0.5]


def test_a_usp_loses_geographical_diversification():
    reference = ReferenceUndertaking({"motor_liability": (1,)}, (0,), ReferenceRisks({}))
    volumes = Volumes(0, 100, {"western_europe": 50, "southern_europe": 50})
    standard, own = ({"motor_liability": Exposure(volumes, 0.1, 0.09, is_own)} for is_own in (False, True))
    before, after = (reference.margin(each, Law(EARLIEST_DATE)).amount for each in (standard, own))
    assert before - after == pytest.approx(0.06 * 27 * (0.875 - 1))


def test_other_risks_and_the_proportional_check(tmp_path):
    others = {
        "unexpired_premium": {"motor_liability": 25},
        "non_life": {"catastrophe": 8},
        "default": 4,
        "operational": 20,
    }
    margin = run(tmp_path, {"curve": 0, "run_off": {"motor_liability": [1, 0.5]}, "other_risks": others}).risk_margin
    both = 3 * sqrt(2**2 + 2 * 9 + 9**2)
    non_life = sqrt(both**2 + 0.5 * both * 8 + 8**2)
    # The cap on operational risk binds in both years.
    first, second = 1.3 * sqrt(non_life**2 + non_life * 4 + 4**2), 1.3 * sqrt(13.5**2 + 13.5 * 2 + 2**2)
    assert margin.standard == pytest.approx(0.06 * (first + second))
    assert margin.with_standard.proportional == pytest.approx(0.06 * first * 1.5)
    assert not margin.is_reserve_risk_alone


def test_the_run_off_of_a_triangle_on_a_curve(tmp_path):
    rows = [(2010, 100, 200, 220), (2011, 100, 200, ""), (2012, 100, "", "")]  # 120 is paid next year, then 20
    paid = write_table(tmp_path, "paid.csv", "year,0,1,2", rows)
    curve = write_table(tmp_path, "curve.csv", "year,term,rate", [(2012, 1, 0.02), (2012, 2, 0.04)])
    motor = MOTOR | {"reserve": {"merz_wuthrich": {"paid": paid}, "use": "standard", "because": "Short."}}
    margin = run(tmp_path, {"curve": curve}, {"motor_liability": motor}).risk_margin
    left = 20 * 1.03**-1.5 * 1.02 / (120 * 1.02**-0.5 + 20 * 1.03**-1.5)
    assert margin.standard == pytest.approx(0.06 * 27 * (1 / 1.02 + left / 1.04**2))


def test_the_fall_reaches_every_ratio(tmp_path):
    segment = {"non_proportional_cover": True, "reserve": {"merz_wuthrich": {"paid": PAID}}}
    keys = {"other_modules": {"market": 1e7}, "own_funds": 1e8, "risk_margin": {"curve": 0.02}}
    keys["scenarios"] = {
        "Same": {"segments": {"general_liability": {"volume": VOLUME}}},
        "Doubled": {"segments": {"general_liability": {"volume": {"reserve": 2 * VOLUME["reserve"]}}}},
        "Later": {"law_date": "2027-12-31"},
    }
    results = uspcal.run_study(write_study(tmp_path, segment, **keys))
    margin, reserve = results.risk_margin, results.segments["general_liability"].reserve

    def ratio(sigma, scr, standard=margin.standard):  # one segment's margin is proportional to its deviation
        return pytest.approx((1e8 + standard * (1 - sigma / 0.11)) / scr)

    assert margin.released
    assert results.solvency.usp.ratio == ratio(reserve.sigma, results.solvency.usp.scr)
    (ends,) = results.scr_intervals.parameters
    assert ends.ratio[0] == ratio(ends.sigma[1], ends.scr[1])
    later = results.law_comparison.after
    assert later.with_usp.ratio == ratio(reserve.sigma, later.with_usp.scr, later.risk_margin[0])
    same, doubled, under_later_law = (scenario.position for scenario in results.scenarios)
    assert (same, under_later_law) == (results.solvency.usp, later.with_usp)
    assert doubled.ratio == ratio(reserve.sigma, doubled.scr, 2 * margin.standard)


def test_no_run_off_is_guessed(tmp_path):
    results = run(tmp_path, GIVEN, {"motor_liability": MOTOR, "assistance": {"volume": MOTOR["volume"]}})
    assert results.risk_margin.left_out == ("assistance",)
    assert results.risk_margin.standard == pytest.approx(3.130123)
    assert "left_out_of_risk_margin" in codes(results, "warning")
    results = run(tmp_path, {"curve": "2%"})
    assert results.risk_margin is None
    assert "no_risk_margin" in codes(results, "warning")


@pytest.mark.parametrize("others", [{"default": 4000}, {"unexpired_premium": {"motor_liability": 25000}}])
def test_a_slip_of_unit_is_warned_of(tmp_path, others):
    assert "reference_risk_too_large" in codes(run(tmp_path, GIVEN | {"other_risks": others}), "warning")


@pytest.mark.parametrize(("curve", "warned"), [(0.25, True), (-0.2, True), ("0.25%", False)])
def test_a_low_rate_without_its_percent_sign_is_warned_of(tmp_path, curve, warned):
    assert ("risk_free_rate_high" in codes(run(tmp_path, GIVEN | {"curve": curve}), "warning")) == warned


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"curve": 2}, "risk_margin.curve"),
        ({"curve": 0.5}, "too large for a risk-free rate"),
        ({"curve": "old.csv"}, "no curve at 2012-12-31"),
        ({"curve": "short.csv"}, "run off over 4 years"),
        ({"run_off": {"motor_liability": [0.4, 0.3, 0.2, 0.1]}}, "starts at 100%"),
        ({"run_off": {"motor_liability": [1, 0.3, 0.6]}}, "rises"),
        ({"run_off": {"assistance": [1]}}, "no segment 'assistance'"),
    ],
)
def test_bad_input_is_refused(tmp_path, keys, words):
    write_table(tmp_path, "old.csv", "year,term,rate", [(2011, 1, 0.02), (2011, 9, 0.02)])
    write_table(tmp_path, "short.csv", "year,term,rate", [(2012, 1, 0.02), (2012, 2, 0.02)])
    with pytest.raises(uspcal.InputError, match=words):
        run(tmp_path, GIVEN | keys)


def test_the_dossier_names_the_margin_and_states_its_caveats_once(tmp_path):
    segments = {"motor_liability": MOTOR, "assistance": {"volume": MOTOR["volume"]}}
    blocks = repr(build_dossier(run(tmp_path, GIVEN, segments, law_date="2027-06-30")))
    assert "The risk margin for reserve risk alone is" in blocks
    assert "leaves out the reserves of “Assistance”" in blocks
    assert blocks.count("uses the undertaking's USPs (Article 38)") == 1
