"""Adjustments. A made-up event is put into made-up data by plain arithmetic, and must come out again."""

import numpy as np
import pytest
from studies import codes, write_study, write_table

import uspcal

YEARS = np.arange(2005, 2013)
PATTERN = np.array([0.4, 0.7, 0.85, 0.92, 0.96, 0.98, 0.99, 1.0])
RNG = np.random.default_rng(5)
ULTIMATES = RNG.normal(7000, 300, (8, 1))
PAID = np.cumsum(ULTIMATES * np.diff(PATTERN, prepend=0) * RNG.normal(1, 0.05, (8, 8)), axis=1)
PROVISIONS = ULTIMATES * (1 - PATTERN) * RNG.normal(1, 0.05, (8, 8))
HAIL = {"accident_year": 2009, "remove": 4100, "because": "Hail."}
COMMUTATION = {"calendar_year": 2010, "remove": 900, "because": "A commutation."}


def triangle(folder, name, cells):
    rows = [(year, *cells[i, : 8 - i], *[""] * i) for i, year in enumerate(YEARS)]
    return write_table(folder, name, "year," + ",".join(map(str, range(1, 9))), rows)


def run(folder, adjustments, paid=PAID, provisions=PROVISIONS, **steps):
    preparation = {
        "paid": triangle(folder, "paid.csv", paid),
        "premiums": write_table(folder, "premiums.csv", "year,premium", [(year, 10000) for year in YEARS]),
        "basis": "unreinsured",
        "adjustments": adjustments,
        **steps,
    }
    if provisions is not None:
        preparation["best_estimate"] = triangle(folder, "provisions.csv", provisions)
    methods = {"premium": {"lognormal_net": {}}, "reserve": {"lognormal": {}, "merz_wuthrich": {}}}
    return methods_of(folder, {"preparation": preparation, **methods})


def methods_of(folder, segment):
    results = uspcal.run_study(write_study(folder, segment))
    segment = results.segments["general_liability"]
    return results, segment.premium.methods | segment.reserve.methods


def with_hail():
    """4,100 known from the first closing, and paid as the rest of its accident year is."""
    paid, provisions = PAID.copy(), PROVISIONS.copy()
    hail_paid = 4100 * PAID[4] / (PAID[4, 3] + PROVISIONS[4, 3])
    paid[4] += hail_paid
    provisions[4] += 4100 - hail_paid
    return paid, provisions


def runoff(paid, provisions):
    opening = [sum(provisions[i, t - 1 - i] for i in range(t)) for t in range(1, 8)]
    outcome = [sum(provisions[i, t - i] + paid[i, t - i] - paid[i, t - 1 - i] for i in range(t)) for t in range(1, 8)]
    return np.array(opening), np.array(outcome)


def test_a_hailstorm_leaves_the_premium_data_alone_and_is_shown_with_and_without(tmp_path):
    results, methods = run(tmp_path, [HAIL], *with_hail())
    premium, unadjusted = methods["lognormal_net"], run(tmp_path, [], *with_hail())[1]
    assert premium.details.outcome == pytest.approx(PAID[:, 0] + PROVISIONS[:, 0])
    assert methods["lognormal"].details.exposure == pytest.approx(runoff(*with_hail())[0])
    line = premium.adjustments[1]
    assert line.because == "Hail."
    assert line.before.paid + line.before.best_estimate - line.after.paid - line.after.best_estimate == pytest.approx(
        4100
    )
    without = next(each.variants[0] for each in premium.sensitivities if each.id == "step_off")
    assert without.estimate == pytest.approx(unadjusted["lognormal_net"].estimate)
    assert not [code for code in codes(results) if code.startswith(("adjustment_", "removed_"))]


def test_a_removal_from_reserve_data_is_a_warning(tmp_path):
    results, methods = run(tmp_path, [HAIL | {"also_from_reserve_risk": True}], *with_hail())
    assert methods["lognormal"].details.exposure == pytest.approx(runoff(PAID, PROVISIONS)[0])
    assert methods["lognormal"].details.outcome == pytest.approx(runoff(PAID, PROVISIONS)[1])
    assert "removed_from_reserve_data" in codes(results, "warning")


def test_on_payments_alone_an_amount_is_a_share_of_the_chain_ladder_ultimate(tmp_path):
    paid = with_hail()[0]
    ultimate = paid[4, 3] * np.prod([paid[: 7 - j, j + 1].sum() / paid[: 7 - j, j].sum() for j in range(3, 7)])
    line = run(tmp_path, [HAIL], paid, None)[1]["lognormal_net"].adjustments[1]
    assert line.before.paid - line.after.paid == pytest.approx(paid[4, 3] * 4100 / ultimate)


def test_an_amount_is_gross_and_at_the_prices_of_its_time(tmp_path):
    ratios = write_table(tmp_path, "ratios.csv", "year,claims,premium", [(year, 0.8, 0.8) for year in YEARS])
    steps = {"basis": "gross", "reinsurance": {"ratios": ratios}, "indexation": {"claims": 0.03, "premiums": 0.03}}
    outcome = run(tmp_path, [HAIL], *with_hail(), **steps)[1]["lognormal_net"].details.outcome
    assert outcome == pytest.approx(0.8 * 1.03 ** (2012 - YEARS) * (PAID[:, 0] + PROVISIONS[:, 0]))


def test_a_commutation_leaves_one_years_run_off(tmp_path):
    _, methods = run(tmp_path, [COMMUTATION])
    opening, outcome = runoff(PAID, PROVISIONS)
    assert methods["lognormal"].details.exposure == pytest.approx(opening)
    assert methods["lognormal"].details.outcome == pytest.approx(outcome - 900 * (YEARS[1:] == 2010))
    assert methods["lognormal_net"].details.outcome == pytest.approx(PAID[:, 0] + PROVISIONS[:, 0])
    assert methods["merz_wuthrich"].details.latest == pytest.approx(np.fliplr(PAID).trace() - 900)


def test_a_pandemic_year_is_restated_by_factors(tmp_path):
    slowed = np.diff(PAID, prepend=0) * np.where(YEARS[:, None] + np.arange(8) == 2010, 0.8, 1)
    adjustments = [
        {"calendar_year": 2010, "factor": 1.25, "because": "Courts were closed."},
        {"accident_year": 2010, "factor": 1.1, "of": "premiums", "because": "Rebates."},
    ]
    results, methods = run(tmp_path, adjustments, slowed.cumsum(axis=1))
    assert methods["lognormal"].details.outcome == pytest.approx(runoff(PAID, PROVISIONS)[1])
    assert methods["lognormal_net"].details.outcome == pytest.approx(PAID[:, 0] + PROVISIONS[:, 0])
    assert methods["lognormal_net"].details.exposure == pytest.approx(np.where(YEARS == 2010, 11000, 10000))
    assert "added_to_reserve_data" in codes(results, "warning")


def ready(folder, of_premium, of_runoff):
    paid, provisions = with_hail()
    premium = zip(YEARS, [10000] * 8, paid[:, 0] + provisions[:, 0], strict=True)
    reserve = zip(YEARS[1:], *runoff(paid, provisions), strict=True)
    premium = {"history": write_table(folder, "p.csv", "year,premium,loss", premium), "adjustments": of_premium}
    reserve = {
        "history": write_table(folder, "r.csv", "year,opening,closing_plus_paid", reserve),
        "adjustments": of_runoff,
    }
    return methods_of(folder, {"premium": {"lognormal_net": premium}, "reserve": {"lognormal": reserve}})


def test_ready_histories_give_what_their_triangles_give(tmp_path):
    results, given = ready(tmp_path, [HAIL], [COMMUTATION])
    _, built = run(tmp_path, [HAIL, COMMUTATION], *with_hail())
    for name in given:
        assert given[name].details.outcome == pytest.approx(built[name].details.outcome)
        assert given[name].details.exposure == pytest.approx(built[name].details.exposure)
    assert given["lognormal_net"].adjustments[1].because == "Hail."
    assert "removed_from_reserve_data" in codes(results, "warning")


@pytest.mark.parametrize(
    ("of_premium", "of_runoff", "words"),
    [
        ([COMMUTATION], [], "only each accident year's first estimate"),
        ([HAIL | {"accident_year": 2004}], [], "no loss for 2004"),
        ([], [HAIL], "would do nothing here"),
        ([], [COMMUTATION | {"remove": None, "factor": 0.9}], "payments apart from provisions"),
    ],
)
def test_what_a_ready_history_cannot_tell_is_refused(tmp_path, of_premium, of_runoff, words):
    with pytest.raises(uspcal.InputError, match=words):
        ready(tmp_path, of_premium, of_runoff)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"remove": 4.1}, "adjustment_size"),
        ({"remove": None, "add": 4100}, "adjustment_direction"),
        ({"accident_year": 2008}, "adjustment_direction"),
    ],
)
def test_a_likely_slip_is_a_warning(tmp_path, change, code):
    assert code in codes(run(tmp_path, [HAIL | change], *with_hail())[0], "warning")


@pytest.mark.parametrize(
    ("adjustments", "words"),
    [
        ([HAIL | {"remove": -4100}], "gives the direction"),
        ([HAIL | {"remove": 4100000}], "cannot be removed from the cost of accident year 2009"),
        ([HAIL | {"remove": None, "add": 4100000}], "cannot be added"),
        ([HAIL | {"remove": None, "factor": 15}], "1.15 for 15% more"),
        ([HAIL | {"remove": None, "factor": 0.15}], "1.15 for 15% more"),
        ([HAIL | {"factor": 0.9}], "one change"),
        ([HAIL | {"accident_year": 2022}], "no accident year 2022"),
        ([COMMUTATION | {"calendar_year": 2013}], "no calendar year 2013"),
        ([COMMUTATION | {"calendar_year": 2005}], "nothing to adjust"),
        ([COMMUTATION | {"accident_year": 2005}], "cannot be removed from what was paid in 2010"),
        ([COMMUTATION | {"accident_year": 2011}], "which year is which"),
        ([HAIL, HAIL | {"because": "Storm."}], "may count twice"),
        ([HAIL, {"calendar_year": 2009, "factor": 0.7, "because": "hail."}], "may count twice"),
        ([HAIL, HAIL | {"remove": 4000, "because": "Storm."}], "cannot be removed"),
        ([{"accident_year": 2009, "remove": 4100}], "because"),
    ],
)
def test_mistakes_are_refused(tmp_path, adjustments, words):
    with pytest.raises(uspcal.InputError, match=words):
        run(tmp_path, adjustments)
