"""The answers to a supervisor's questions, on data where the truth is planted or worked out here."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from studies import PAID, RUNOFF, write_study

import uspcal
from uspcal.reporting.chapters.argument.answers import write_answers
from uspcal.reporting.document import Document

pytestmark = pytest.mark.filterwarnings("error")

LAW = {"segment": "general_liability", "law_date": "2026-12-31", "simulations": 199}
YEARS = np.arange(2011, 2026)
NOISE = 0.03 * np.array([1, -1, 0.5, -0.5, 0, 1.5, -1.5, 0.2, -1, 1, -0.2, 0.7, -0.7, 0.4, -0.4])


def reserve(logs, opening=1000.0):
    history = pd.DataFrame({"year": YEARS[-len(logs) :], "opening": opening})
    return uspcal.lognormal_reserve(history.assign(closing_plus_paid=history.opening * np.exp(logs)), **LAW)


def answer(method, identifier):
    return next(each for each in method.answers if each.id == identifier)


def estimates(method, identifier):
    return [v.estimate for each in method.sensitivities if each.id == identifier for v in each.variants]


def in_study(folder, keys, volume=118137086):
    segment = {"volume": {"premium": 36310010, "reserve": volume}, "reserve": {"lognormal": keys}}
    results = uspcal.run_study(write_study(folder, segment))
    return results.segments["general_liability"].reserve.methods["lognormal"]


def test_a_planted_trend_is_found_and_removed():
    logs = NOISE + 0.02 * (YEARS - 2018)
    method = reserve(logs)
    # With equal volumes the fit has a closed form: a lognormal's deviation, at the logarithms' mean and variance.
    rest = logs - np.polyfit(YEARS, logs, 1)[0] * (YEARS - 2018)
    expected = np.exp(rest.mean() + rest.var() / 2) * np.sqrt(np.expm1(rest.var()) * 16 / 14)
    assert estimates(method, "trend") == approx([method.estimate, expected])
    assert answer(method, "trend").status == "material" and f"{expected:.1%}" in str(answer(method, "trend").text)
    assert method.usp == approx(method.estimate)


def test_plain_noise_has_no_trend_and_no_year_that_carries_it():
    assert {each.id: each.status for each in reserve(NOISE).answers} == {
        "trend": "not_material",
        "hindsight": "unanswered",
        "year": "not_material",
        "adjustment": "unanswered",
        "volume": "unanswered",
    }


def test_a_planted_year_is_named_in_the_dossier():
    method, doc = reserve(NOISE + 0.4 * (YEARS == 2017)), Document()
    write_answers(doc, method)
    assert answer(method, "year").status == "material" and "The year 2017 weighs materially" in repr(doc.blocks)


def test_five_equal_volumes_on_an_exact_trend_give_reasons():
    method = reserve(0.05 * np.arange(5))
    assert estimates(method, "trend")[1] is None
    reasons = {each.id: str(each.reason) for each in method.classical.regressions if each.reason}
    assert reasons == {"with_intercept": "the explanatory variable does not vary", "trend": "the line fits exactly"}
    assert "NaN" not in method.model_dump_json()


def test_the_classical_lines_are_those_of_the_diagnostics():
    """The diagnostics have their own closed forms."""
    method = uspcal.lognormal_reserve(pd.read_csv(RUNOFF), **LAW)
    origin, free, _ = ([each.estimate for each in line.coefficients] for line in method.classical.regressions)
    assert origin == approx([method.diagnostics.through_origin.slope])
    assert free == approx([method.diagnostics.with_intercept.intercept, method.diagnostics.with_intercept.slope])
    triangle = uspcal.merz_wuthrich(pd.read_csv(PAID), **LAW)
    for line, step in zip(triangle.classical.regressions[:3], triangle.diagnostics.developments, strict=False):
        assert (line.coefficients[0].t, line.coefficients[1].estimate) == approx((step.intercept_t, step.slope))
    assert answer(triangle, "trend").status == "unanswered"


def runoff_by_hand(convention):
    cells = pd.read_csv(PAID).to_numpy(float)[:, 1:]
    size = len(cells)

    def factor(step, closing):
        rows = closing - step
        return cells[:rows, step + 1].sum() / cells[:rows, step].sum()

    def ultimates(closing):
        known = size - 1 if convention == "today" else closing
        factors = [factor(step, known) for step in range(known)]
        return np.array([cells[i, closing - i] * np.prod(factors[closing - i :]) for i in range(closing + 1)])

    rows = []
    for closing in range(2, size - 1):
        paid = sum(cells[i, closing - i] for i in range(closing + 1))
        rows.append((1991 + closing, ultimates(closing).sum() - paid, ultimates(closing + 1)[:-1].sum() - paid))
    return pd.DataFrame(rows, columns=["year", "opening", "closing_plus_paid"])


@pytest.mark.parametrize("keys", [{"paid": str(PAID)}, {"paid": str(PAID), "history": str(RUNOFF)}])
def test_hindsight_equals_a_chain_ladder_run_by_hand(tmp_path, keys):
    method = in_study(tmp_path, keys)
    without, today = (uspcal.lognormal_reserve(runoff_by_hand(each), **LAW).estimate for each in ("none", "today"))
    assert estimates(method, "hindsight") == approx([without, method.estimate, today], rel=1e-5)
    assert answer(method, "hindsight").status == "material"


def test_a_booked_history_does_not_borrow_the_hindsight_of_a_rebuilt_one(tmp_path):
    (pd.read_csv(RUNOFF) * [1, 1.1, 1.05]).astype(int).to_csv(tmp_path / "booked.csv", index=False)
    method = in_study(tmp_path, {"paid": str(PAID), "history": "booked.csv"})
    assert estimates(method, "hindsight") == []
    assert answer(method, "hindsight").status == "unanswered"
    assert "rebuilt by the chain ladder 15.7%" in str(answer(method, "hindsight").text)


@pytest.mark.parametrize(("ratio", "status"), [(1.04, "not_material"), (1.5, "unanswered"), (1000, "material")])
def test_a_volume_agrees_only_if_it_is_close(tmp_path, ratio, status):
    volume = ratio * float(pd.read_csv(RUNOFF).iloc[-1, 1])
    assert answer(in_study(tmp_path, {"history": str(RUNOFF)}, volume), "volume").status == status


def test_the_adjustment_named_is_the_one_whose_absence_moves_most(tmp_path):
    method = in_study(tmp_path, {"paid": str(PAID), "rebuilding": {"tail": 3}})
    plain = uspcal.lognormal_reserve(pd.read_csv(RUNOFF), **LAW).estimate
    found = answer(method, "adjustment")
    assert found.status == "material" and f"would be {plain:.1%} instead of {method.estimate:.1%}" in str(found.text)
