"""Booked and ready histories against plain loops over made-up figures."""

import numpy as np
import openpyxl
import pytest
from libreoffice import convert, needs_libreoffice
from studies import codes, write_study, write_table

import uspcal
from uspcal.pack.workbook import workbook_bytes
from uspcal.pipeline.load import load_study
from uspcal.pipeline.run import compute_results

YEARS = range(2003, 2013)
PATTERN = 1 - 0.55 ** np.arange(1, 11)
RNG = np.random.default_rng(15)
PREMIUM = {i: 1000.0 + 40 * (i - 2003) for i in YEARS}
CELLS = [(i, t) for i in YEARS for t in YEARS if t >= i]
PAYMENT = {(i, t): 0.7 * PREMIUM[i] * 0.45 * 0.55 ** (t - i) * RNG.lognormal(0, 0.1) for i, t in CELLS}
PAID = {(i, t): sum(PAYMENT[i, s] for s in range(i, t + 1)) for i, t in CELLS}
BOOKED = {(i, t): 0.7 * PREMIUM[i] * (1 - PATTERN[t - i]) * RNG.lognormal(0, 0.1) for i, t in CELLS}
INDEX = {t: 100 * 1.03 ** (t - 2002) + 2 * (t % 2) for t in range(2002, 2013)}
NET = {i: 0.7 + 0.02 * (i % 4) for i in YEARS}
RATE = {t: 0.01 + 0.005 * (t % 3) for t in YEARS}


def triangle(folder, name, cells):
    rows = [[i, *(cells.get((i, i + age), "") for age in range(10))] for i in YEARS]
    return write_table(folder, name, "origin," + ",".join(map(str, range(1, 11))), rows)


def study(folder, balances=BOOKED, key="best_estimate", source=None, **steps):
    write_table(folder, "index.csv", "year,index", INDEX.items())
    write_table(folder, "ratios.csv", "year,claims,premium", [(i, NET[i], 0.8) for i in YEARS])
    write_table(folder, "curves.csv", "year,term,rate", [(t, term, RATE[t]) for t in YEARS for term in (1, 20)])
    preparation = {
        "paid": triangle(folder, "paid.csv", PAID),
        key: {"file": triangle(folder, "booked.csv", balances), **(source or {})},
        "premiums": write_table(folder, "premiums.csv", "year,premium", PREMIUM.items()),
        **steps,
    }
    return write_study(folder, methods(preparation))


def methods(preparation):
    return {
        "volume": {"premium": 1400, "reserve": 1100},
        "preparation": preparation,
        "premium": {"lognormal_net": {}},
        "reserve": {"use": "lognormal", "lognormal": {}, "merz_wuthrich": {}},
    }


def histories(path):
    requests = load_study(path).requests
    cases = (requests["general_liability", risk][0].case.history for risk in ("premium", "reserve"))
    return [np.column_stack([each.years, each.exposure, each.outcome]) for each in cases]


def plain(payment=PAYMENT, booked=BOOKED, premium=PREMIUM):
    first = [(i, premium[i], payment[i, i] + booked[i, i]) for i in YEARS if (i, i) in booked]
    runoff = []
    for t in YEARS:
        if both := [i for i in YEARS if (i, t - 1) in booked and (i, t) in booked]:
            runoff.append((t, sum(booked[i, t - 1] for i in both), sum(booked[i, t] + payment[i, t] for i in both)))
    return first, runoff


def times(cells, factor):
    return {cell: amount * factor(*cell) for cell, amount in cells.items()}


def both_times(factor):
    return {"payment": times(PAYMENT, factor), "booked": times(BOOKED, factor)}


def discount(i, t):
    """On the chain ladder pattern of closing t, with today's factor for a step that it had not seen."""
    pattern = [1.0]
    for age in range(9):
        seen = [k for k in YEARS if k + age < t] or [k for k in YEARS if k + age < 2012]
        pattern.append(pattern[-1] * sum(PAID[k, k + age + 1] for k in seen) / sum(PAID[k, k + age] for k in seen))
    ahead = list(np.diff(pattern)[t - i :]) or [1.0]
    return sum(share / (1 + RATE[t]) ** (k + 0.5) for k, share in enumerate(ahead)) / sum(ahead)


def assert_equal(found, expected):
    for one, other in zip(found, expected, strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-12)


INDEXED = both_times(lambda i, t: INDEX[2012] / INDEX[t]) | {
    "premium": {i: amount * 1.02 ** (2012 - i) for i, amount in PREMIUM.items()}
}
CEDED = both_times(lambda i, t: NET[i]) | {"premium": {i: 0.8 * amount for i, amount in PREMIUM.items()}}
INDEXATION = {"indexation": {"claims": "index.csv", "premiums": "2%"}}
RATIOS = {"reinsurance": {"ratios": "ratios.csv"}}
EXPENSES = {"expenses": {"rate": "5%", "provisions_rate": "3%"}}
DISCOUNTING = {"discounting": {"curves": "curves.csv"}}
LOADED = times(PAYMENT, lambda i, t: 1.05)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ({}, {}),
        ({"key": "case_reserve"}, {}),
        (INDEXATION, INDEXED),
        (RATIOS, CEDED),
        (EXPENSES, {"payment": LOADED, "booked": times(BOOKED, lambda i, t: 1.03)}),
        (EXPENSES | {"source": {"with_expenses": True}}, {"payment": LOADED}),
        (DISCOUNTING, {"booked": times(BOOKED, discount)}),
        (DISCOUNTING | {"source": {"discounted": True}}, {}),
    ],
)
def test_each_step_equals_a_plain_calculation(tmp_path, steps, expected):
    assert_equal(histories(study(tmp_path, **steps)), plain(**expected))


@pytest.mark.parametrize("filler", ["", 0])
def test_early_balances_are_unknown_and_not_nil(tmp_path, filler):
    known = {(i, t): amount for (i, t), amount in BOOKED.items() if t >= 2006}
    assert_equal(histories(study(tmp_path, dict.fromkeys(BOOKED, filler) | known)), plain(booked=known))


def test_a_gap_leaves_both_sides_with_a_warning(tmp_path):
    known = {cell: amount for cell, amount in BOOKED.items() if cell != (2005, 2009)}
    path = study(tmp_path, known)
    assert_equal(histories(path), plain(booked=known))
    assert "booked_balances_unknown" in codes(compute_results(load_study(path)), "warning")


def test_risk_groups_add_up(tmp_path):
    study(tmp_path)
    halves = {"paid": triangle(tmp_path, "a.csv", times(PAID, lambda i, t: 0.5))}
    halves["best_estimate"] = triangle(tmp_path, "b.csv", times(BOOKED, lambda i, t: 2))
    groups = {"one": {"paid": "paid.csv", "best_estimate": "booked.csv"}, "two": halves}
    path = write_study(tmp_path, methods({"risk_groups": groups, "premiums": "premiums.csv"}))
    assert_equal(histories(path), plain(times(PAYMENT, lambda i, t: 1.5), times(BOOKED, lambda i, t: 3)))
    del halves["best_estimate"]
    with pytest.raises(uspcal.InputError, match="all or none"):
        load_study(write_study(tmp_path, methods({"risk_groups": groups})))


@pytest.mark.parametrize("share", [1, 0.5, 0])
def test_ultimates_incurred_and_payments_are_no_balances(tmp_path, share):
    with pytest.raises(uspcal.InputError, match="look like ultimates"):
        load_study(study(tmp_path, {cell: PAID[cell] + share * BOOKED[cell] for cell in CELLS}))


def test_balances_of_other_years_are_refused(tmp_path):
    with pytest.raises(uspcal.InputError, match="2011"):
        load_study(study(tmp_path, {(i, t): amount for (i, t), amount in BOOKED.items() if t < 2012}))
    path = study(tmp_path)
    rows = (tmp_path / "paid.csv").read_text(encoding="utf-8").splitlines()
    (tmp_path / "paid.csv").write_text("\n".join([rows[0], *rows[2:]]), encoding="utf-8")
    with pytest.raises(uspcal.InputError, match="2003 has a balance"):
        load_study(path)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        (DISCOUNTING, "booked_basis_unstated"),
        (EXPENSES, "booked_basis_unstated"),
        ({"balances": times(BOOKED, lambda i, t: 1e-3)}, "booked_out_of_scale"),
        ({"balances": times(BOOKED, lambda i, t: 1e3)}, "booked_out_of_scale"),
        ({}, None),
    ],
)
def test_likely_mistakes_draw_a_warning(tmp_path, keys, code):
    request = load_study(study(tmp_path, basis="net", **keys)).requests["general_liability", "reserve"][0]
    assert [each.code for each in request.findings if each.severity == "warning"] == [code] * bool(code)


@pytest.mark.parametrize(("key", "standing"), [("best_estimate", "consistent"), ("case_reserve", "not_met")])
def test_the_results_say_which_provisions_were_used(tmp_path, key, standing):
    results = compute_results(load_study(study(tmp_path, key=key)))
    method = results.segments["general_liability"].reserve.method
    assert "rebuilt_history" not in codes(results)
    rows = [row for table in results.application.compliance for row in table.requirements]
    assert {row.standing for row in rows if row.id == "best_estimates"} == {standing}
    assert "booked at each valuation" in str(next(each for each in method.answers if each.id == "hindsight").text)
    twin = next(each for each in method.sensitivities if each.id == "booked_against_rebuilt").variants[1]
    rebuilt = load_study(write_study(tmp_path, methods({"paid": "paid.csv"}))).requests["general_liability", "reserve"]
    assert twin.estimate == pytest.approx(rebuilt[0].case.estimate())


def ready(folder, premium, reserve):
    study(folder)
    first, runoff = plain()
    premium = {"history": write_table(folder, "first.csv", "year,premium,loss", first), **premium}
    reserve = {"history": write_table(folder, "runoff.csv", "year,opening,closing_plus_paid", runoff), **reserve}
    segment = methods(None) | {"premium": {"lognormal_net": premium}, "reserve": {"lognormal": reserve}}
    del segment["preparation"]
    return write_study(folder, segment)


def test_a_ready_history_takes_the_same_steps(tmp_path):
    assert_equal(histories(ready(tmp_path, INDEXATION, {"indexation": {"claims": "index.csv"}})), plain(**INDEXED))
    assert_equal(histories(ready(tmp_path, RATIOS, {})), [plain(**CEDED)[0], plain()[1]])
    rate = {"expenses": {"rate": "5%"}}
    path = ready(tmp_path, rate, rate)
    assert_equal(histories(path), plain(**both_times(lambda i, t: 1.05)))
    source, loaded = compute_results(load_study(path)).segments["general_liability"].premium.method.adjustments
    assert loaded.after.outcome == pytest.approx(1.05 * source.after.outcome)
    assert loaded.estimate == pytest.approx(1.05 * source.estimate)


@pytest.mark.parametrize(("step", "cause"), [(RATIOS, "mixes accident years"), (EXPENSES, "one 'rate'")])
def test_a_step_without_a_meaning_is_refused(tmp_path, step, cause):
    with pytest.raises(uspcal.InputError, match=cause):
        load_study(ready(tmp_path, {}, step))


@needs_libreoffice
def test_the_workbook_follows_the_totals_and_sees_a_changed_cell(tmp_path):
    loaded = load_study(study(tmp_path, **INDEXATION, **RATIOS, **EXPENSES, **DISCOUNTING))
    (tmp_path / "sound.xlsx").write_bytes(workbook_bytes(compute_results(loaded), loaded))
    book = openpyxl.load_workbook(tmp_path / "sound.xlsx")
    name = next(name for name in book.sheetnames if "Control totals" in name)
    # The table of ceded claims, above the triangle, shows the same amount.
    *_, latest = (c for row in book[name].iter_rows() for c in row if c.value == pytest.approx(PAID[2012, 2012]))
    latest.value += 1
    book.save(tmp_path / "changed.xlsx")
    out = convert(tmp_path, ["sound.xlsx", "changed.xlsx"], "xlsx")
    sound, changed = (
        [row[4] for row in openpyxl.load_workbook(out / file, data_only=True)[name].iter_rows(values_only=True)]
        for file in ("sound.xlsx", "changed.xlsx")
    )
    assert sound.count("agrees") >= 15 and "DIFFERS" not in sound
    assert changed.count("DIFFERS") == 4  # the payments of three methods, and those on the triangle method's sheet


def test_a_method_takes_balances_of_its_own(tmp_path):
    study(tmp_path)
    own = {"paid": "paid.csv", "best_estimate": "booked.csv"}
    segment = {"premium": {"lognormal_net": own | {"premiums": "premiums.csv"}}, "reserve": {"lognormal": own}}
    assert_equal(histories(write_study(tmp_path, segment)), plain())
