"""Each sensitivity equals the study that a user would write for it, or a plain calculation made here."""

import numpy as np
import pandas as pd
import pytest
import yaml
from reference import CONFIGS
from scipy.optimize import minimize_scalar
from studies import NET, PAID, RUNOFF, write_study, write_table

import uspcal
from uspcal.methods.merz_wuthrich.influence import merz_wuthrich_without

LAW = {"segment": "general_liability", "law_date": "2026-12-31", "simulations": 199}


def variants(method, identifier):
    return {str(v.label): v for each in method.sensitivities if each.id == identifier for v in each.variants}


@pytest.fixture(scope="module")
def net():
    return uspcal.lognormal_premium(pd.read_csv(NET), basis="net", **LAW)


def annex_estimate(x, y, deltas):
    """Annex XVII B as printed, minimised over gamma by SciPy and over the deltas given."""
    x, ratios, count = np.asarray(x, float), np.log(np.asarray(y) / np.asarray(x)), len(x)

    def fit(gamma, delta):
        pi = 1 / np.log(1 + ((1 - delta) * x.mean() / x + delta) * np.exp(2 * gamma))
        sigma = np.exp(gamma + (count / 2 + pi @ ratios) / pi.sum())
        return pi @ (ratios + 1 / (2 * pi) + gamma - np.log(sigma)) ** 2 - np.log(pi).sum(), sigma

    gammas = [minimize_scalar(lambda g, d=d: fit(g, d)[0], bounds=(-6, 1), options={"xatol": 1e-9}).x for d in deltas]
    return min(map(fit, gammas, deltas))[1] * np.sqrt((count + 1) / (count - 1))


def test_a_year_left_out_and_delta_at_its_bounds_match_the_printed_formula(net):
    history = pd.read_csv(NET)
    rest = history[history.year != 2002]
    expected = annex_estimate(rest.premium, rest.loss, np.linspace(0, 1, 41))
    assert variants(net, "year_out")["Without 2002"].estimate == pytest.approx(expected, rel=1e-4)
    assert len(variants(net, "year_out")) == 21
    for delta in (0, 1):
        expected = annex_estimate(history.premium, history.loss, [delta])
        assert variants(net, "delta")[f"δ = {delta}"].estimate == pytest.approx(expected, rel=1e-6)


def test_each_length_of_history_takes_its_own_credibility(net):
    lengths = variants(net, "history_length")
    assert [v.position for v in lengths.values()] == list(range(5, 22))
    # Annex XVII G, for general liability.
    assert [v.credibility for v in lengths.values()][:6] == [0.34, 0.43, 0.51, 0.59, 0.67, 0.74]
    recent = pd.read_csv(NET).tail(8)
    expected = annex_estimate(recent.premium, recent.loss, np.linspace(0, 1, 41))
    assert lengths["2005 to 2012"].usp == pytest.approx(0.59 * expected + 0.41 * 0.112, rel=1e-4)
    assert lengths["1992 to 2012"].change == 0


def plain_merz_wuthrich(cells, left_out=(), paid=None):
    """Annex XVII D by loops, without the ratios (row, step) left out. Also the ultimates."""
    last, steps = len(cells) - 1, cells.shape[1] - 1
    volume, f, s2 = [], [], []
    for j in range(steps):
        rows = [i for i in range(last - j) if (i, j) not in left_out]
        volume.append(cells[rows, j].sum())
        f.append(cells[rows, j + 1].sum() / volume[j])
        if len(rows) > 1 and j < steps - 1:
            s2.append(sum(cells[i, j] * (cells[i, j + 1] / cells[i, j] - f[j]) ** 2 for i in rows) / (len(rows) - 1))
        else:
            s2.append(min(s2[-1], s2[-2], s2[-1] ** 2 / s2[-2]) if s2[-2] else 0)
    q = np.array(s2) / np.array(f) ** 2
    age = [min(last - i, steps) for i in range(last + 1)]
    latest = cells[range(last + 1), age]
    ultimates = np.array([latest[i] * np.prod(f[age[i] :]) for i in range(last + 1)])
    msep = 0
    for i in range(last + 1 - steps, last + 1):
        later = (
            cells[last - j, j] / (volume[j] + cells[last - j, j]) * q[j] / volume[j] for j in range(age[i] + 1, steps)
        )
        d = q[age[i]] / volume[age[i]] + sum(later)
        msep += ultimates[i] ** 2 * (q[age[i]] / latest[i] + d) + 2 * ultimates[i] * ultimates[i + 1 :].sum() * d
    return np.sqrt(msep) / (ultimates.sum() - (paid or latest.sum())), ultimates


@pytest.fixture(scope="module")
def cells():
    return pd.read_csv(PAID, index_col=0).to_numpy()


@pytest.fixture(scope="module")
def triangle():
    return uspcal.merz_wuthrich(pd.read_csv(PAID), **LAW)


def test_the_most_influential_cell_is_found_by_trying_each(cells, triangle):
    ratios = [(i, j) for j in range(21) for i in range(22 - j)]
    tried = {ratio: plain_merz_wuthrich(cells, {ratio})[0] for ratio in ratios}
    row, step = max(tried, key=lambda ratio: abs(tried[ratio] - triangle.estimate))
    label, first = next(iter(variants(triangle, "influential_cells").items()))
    assert label == f"{1990 + row}, development {step} to {step + 1}"
    assert first.estimate == pytest.approx(tried[row, step], rel=1e-9)


@pytest.mark.parametrize("row", [0, 1, 12])
def test_an_accident_year_left_out_of_the_factors(cells, triangle, row):
    expected = plain_merz_wuthrich(cells, {(row, j) for j in range(21)})[0]
    assert variants(triangle, "year_out")[f"Without {1990 + row}"].estimate == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("times", [1e12, 1e20])
def test_a_year_that_dwarfs_the_others_is_left_out_exactly(cells, times):
    lopsided = np.array(cells, dtype=float)
    lopsided[19] *= times
    expected = plain_merz_wuthrich(lopsided, [(19, step) for step in range(3)])[0]
    left_out = np.where(np.arange(22) < 3, 19, -1)[None]
    assert merz_wuthrich_without(lopsided, left_out)[0] == pytest.approx(expected, rel=1e-9)


def test_merz_wuthrich_on_incurred_divides_by_the_reserve_over_payments(cells, tmp_path):
    incurred = cells + 4e6 * 0.7 ** np.arange(23)
    rows = ([1990 + i, *("" if np.isnan(cell) else cell for cell in row)] for i, row in enumerate(incurred))
    table = write_table(tmp_path, "incurred.csv", ",".join(["origin", *map(str, range(23))]), rows)
    study = write_study(tmp_path, {"reserve": {"merz_wuthrich": {"paid": PAID, "incurred": table}}})
    method = uspcal.run_study(study).segments["general_liability"].reserve.method
    expected = plain_merz_wuthrich(incurred, paid=np.fliplr(cells).trace())[0]
    assert variants(method, "paid_against_incurred")["Incurred"].estimate == pytest.approx(expected, rel=1e-9)


def test_a_booked_history_is_calibrated_and_the_rebuilt_one_is_set_beside_it(tmp_path):
    booked = pd.read_csv(RUNOFF)
    booked.loc[10, "closing_plus_paid"] *= 2
    booked.to_csv(tmp_path / "booked.csv", index=False)
    study = write_study(tmp_path, {"reserve": {"lognormal": {"history": "booked.csv", "paid": PAID}}})
    method = uspcal.run_study(study).segments["general_liability"].reserve.method
    both = variants(method, "booked_against_rebuilt")
    assert both["As supplied"].estimate == method.estimate > 0.2
    assert both["Rebuilt"].estimate == pytest.approx(0.157, abs=5e-4)  # the reference value of the rebuilt run-off


def test_the_factor_at_other_layers_and_without_a_year_equals_a_run_on_them():
    claims = pd.read_csv(CONFIGS / "data" / "composite" / "liability_claims.csv")

    def factor(table=claims, retention=750, cover=2000):
        return uspcal.excess_of_loss(table, retention=retention, cover=cover, **LAW)

    layers = variants(factor(), "retention_and_layers")
    assert layers["Retention at 200%"].estimate == pytest.approx(factor(retention=1500).estimate)
    assert layers["Cover at 50%"].estimate == pytest.approx(factor(cover=1000).estimate)
    assert layers["Unlimited cover"].estimate == pytest.approx(factor(cover=None).estimate)
    without = factor(claims[claims.year > 2018]).estimate
    assert variants(factor(), "year_out")["Without 2018"].estimate == pytest.approx(without)


def transport(folder, change=lambda preparation: None):
    study = yaml.safe_load((CONFIGS / "composite.yaml").read_text(encoding="utf-8"))
    preparation = study["segments"]["marine_aviation_transport"]["preparation"]
    preparation |= {key: str(CONFIGS / preparation[key]) for key in ("ledger", "premiums")}
    preparation.pop("reconciliation")
    change(preparation)
    segment = {"preparation": preparation, "premium": {"lognormal_net": {}}}
    path = write_study(folder, segment, reference_date="2025-12-31")
    return uspcal.run_study(path).segments["general_liability"].premium.method


def layers(*given):
    return lambda preparation: preparation["reinsurance"]["programme"][0]["excess_of_loss"].update(layers=list(given))


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    return transport(tmp_path_factory.mktemp("transport"))


@pytest.mark.parametrize(
    ("identifier", "label", "change"),
    [
        ("step_off", "Indexation", lambda preparation: preparation.pop("indexation")),
        ("step_off", "Reinsurance", lambda preparation: preparation.pop("reinsurance")),
        ("step_off", "Expenses", lambda preparation: preparation.pop("expenses")),
        ("paid_against_incurred", "Incurred", lambda p: p.update(rebuilding={"triangle": "incurred"})),
        ("retention_and_layers", "Layers at 50%", layers({"retention": 500, "cover": 2000}, {"retention": 2500})),
        ("retention_and_layers", "Without the layer above 1,000", layers({"retention": 5000})),
    ],
)
def test_a_change_in_the_preparation_equals_the_study_with_that_change(prepared, tmp_path, identifier, label, change):
    changed = transport(tmp_path, change)
    assert changed.estimate != pytest.approx(prepared.estimate, rel=1e-4)
    assert variants(prepared, identifier)[label].estimate == pytest.approx(changed.estimate, rel=1e-9)


def test_ratios_equal_claim_by_claim_for_a_quota_share_alone(prepared, tmp_path):
    def quota_share(preparation):
        preparation["reinsurance"]["programme"] = [{"quota_share": {"ceded": 0.3}}]

    proportional = variants(transport(tmp_path, quota_share), "ratios_against_claims")
    assert proportional["By ratios"].estimate == pytest.approx(proportional["Claim by claim"].estimate, rel=1e-9)
    with_layers = variants(prepared, "ratios_against_claims")
    assert with_layers["Claim by claim"].estimate == prepared.estimate
    assert with_layers["By ratios"].estimate != pytest.approx(prepared.estimate, rel=1e-3)


def test_the_premium_back_test_calibrates_on_the_past_alone(net):
    history = pd.read_csv(NET).set_index("year")
    past = uspcal.lognormal_premium(history.loc[:2001].reset_index(), basis="net", **LAW)
    closing = next(each for each in net.back_test.closings if each.year == 2001)
    assert [each.year for each in net.back_test.closings] == list(range(1996, 2012))
    assert closing.limits == pytest.approx({"estimate": 3 * past.estimate, "usp": 3 * past.usp, "standard": 0.336})
    assert closing.outcome == pytest.approx(18705346 / 13458399 - past.details.expected_ratio)
    assert [each.year for each in net.back_test.closings if each.outcome > 3 * each.usp] == [2001]
    assert net.back_test.exceeded["usp"] == 1 and net.back_test.failed


def test_the_reserve_back_tests_measure_the_next_years_run_off(cells, triangle):
    def at(years, developments):
        known = np.add.outer(range(years), range(developments)) < years
        return np.where(known, cells[:years, :developments], np.nan)

    estimate, before = plain_merz_wuthrich(at(12, 12))
    after = plain_merz_wuthrich(at(13, 12))[1][:12]
    closing = next(each for each in triangle.back_test.closings if each.year == 2001)
    assert closing.estimate == pytest.approx(estimate)
    assert closing.outcome == pytest.approx((after - before).sum() / (before.sum() - np.fliplr(at(12, 12)).trace()))
    runoff = pd.read_csv(RUNOFF)
    last = uspcal.lognormal_reserve(runoff, **LAW).back_test.closings[-1]
    expected = uspcal.lognormal_reserve(runoff[:-1], **LAW).details.expected_ratio
    assert last.outcome == pytest.approx(runoff.closing_plus_paid.iloc[-1] / runoff.opening.iloc[-1] - expected)


def test_the_unwinding_of_a_discount_is_no_loss_in_the_back_test():
    opening = np.linspace(100, 200, 15)
    history = {
        "year": np.arange(2001, 2016),
        "opening": opening,
        "closing_plus_paid": opening * (1.04 + 0.005 * (-1) ** np.arange(15)),
    }
    back_test = uspcal.lognormal_reserve(history, **LAW).back_test
    assert len(back_test.closings) == 10 and back_test.exceeded["estimate"] == 0 and not back_test.failed


def test_a_rebuilt_history_is_back_tested_without_later_diagonals(cells, tmp_path):
    def back_test(values):
        rows = ([1990 + i, *("" if np.isnan(cell) else cell for cell in row)] for i, row in enumerate(values))
        table = write_table(tmp_path, "paid.csv", ",".join(["origin", *map(str, range(23))]), rows)
        study = write_study(tmp_path, {"reserve": {"lognormal": {"paid": table}}})
        return uspcal.run_study(study).segments["general_liability"].reserve.method.back_test.closings

    shocked = np.where(np.add.outer(range(23), range(23)) == 22, 1.5 * cells, cells)
    plain, changed = back_test(cells), back_test(shocked)
    assert plain[:-1] == changed[:-1]
    assert changed[-1].estimate == plain[-1].estimate
    assert changed[-1].outcome > plain[-1].outcome + 0.5
