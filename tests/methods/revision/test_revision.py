"""Annex XVII E: the quantile, the estimate, its evidence, and the way from a study to the dossier."""

import runpy
from io import BytesIO

import numpy as np
import pytest
from pypdf import PdfReader
from reference import CONFIGS
from scipy import optimize, stats
from studies import codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.data.annuities import Increases
from uspcal.findings import InputError, NotApplicable
from uspcal.methods.revision.assumptions import assess_increases
from uspcal.methods.revision.compound import ROUGH, Compound, compound_quantile
from uspcal.methods.revision.estimator import fit_increases
from uspcal.methods.revision.interval import revision_interval
from uspcal.reporting.dossier import render_dossier

HEADER = "beneficiary,year,amount"
COUNTS = (4, 15, 2, 9, 20, 6)  # in 2007 to 2012


def count_law(law):
    return (
        stats.nbinom(law.count_mean / law.excess, 1 / (1 + law.excess)) if law.excess else stats.poisson(law.count_mean)
    )


def simulated_sums(law, years, rng):
    counts = count_law(law).rvs(years, random_state=rng)
    sizes = rng.lognormal(-(law.log_deviation**2) / 2, law.log_deviation, counts.sum())
    return np.bincount(np.repeat(np.arange(years), counts), sizes, years)


def panjer_quantile(law, end, points=4_000):
    """An independent calculation: Panjer's recursion on sizes rounded to the nearest point."""
    step, eta = end / points, law.log_deviation
    sizes = np.diff(stats.lognorm(eta, scale=np.exp(-(eta**2) / 2)).cdf((np.arange(points) + 0.5) * step), prepend=0)
    shape, a = law.count_mean / law.excess, law.excess / (1 + law.excess)
    chances = np.zeros(points)
    chances[0] = ((1 - a) / (1 - a * sizes[0])) ** shape
    for k in range(1, points):
        weights = a + a * (shape - 1) * np.arange(1, k + 1) / k
        chances[k] = (weights * sizes[1 : k + 1]) @ chances[k - 1 :: -1] / (1 - a * sizes[0])
    return np.interp(0.995, np.cumsum(chances), (np.arange(points) + 0.5) * step)


def increases_of(counts, sizes):
    counts = np.array(counts)
    return Increases(np.arange(len(counts)), counts + 1_000, counts, np.array(sizes, dtype=float))


def portfolio(counts=COUNTS):
    """Rows for fifty annuities up to 2012, and the sizes of each year's increases."""
    rng, amounts, rows, sizes = np.random.default_rng(3), 7_000.37 + 13 * np.arange(50), [], []
    for year, count in zip(range(2012 - len(counts), 2013), (0, *counts), strict=True):
        sizes.append(rng.lognormal(5, 0.5, count).round(2))
        amounts[rng.permutation(50)[:count]] += sizes[-1]
        rows += [(f"Person-{number}", year, f"{amount:.2f}") for number, amount in enumerate(amounts)]
    return rows, sizes[1:]


def study_of(folder, rows, header=HEADER, module="life", **keys):
    name = write_table(folder, "annuities.csv", header, rows)
    return write_study(folder, revision={module: {"annuities": name, **keys}})


def checked(folder, rows, **keys):
    return uspcal.check_study(study_of(folder, rows, **keys))


def verdicts(counts, sizes):
    tests = assess_increases(increases_of(counts, sizes), draws=999, rng=np.random.default_rng(1))
    return {test.id: test.verdict for test in tests}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return uspcal.run_study(study_of(tmp_path_factory.mktemp("revision"), portfolio()[0]))


@pytest.mark.parametrize(
    ("law", "end"), [(Compound(0.3, 0.5, 1.0), 10), (Compound(5, 40, 0.4), 50), (Compound(8, 12, 1.5), 80)]
)
def test_quantile_against_panjer(law, end):
    found, expected = compound_quantile(law, 0.995), panjer_quantile(law, end)
    assert found.value == pytest.approx(expected, rel=2e-4)
    assert found.low <= expected <= found.high
    assert found.error_bound <= 0.002
    assert compound_quantile(law, 0.995, ROUGH).value == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("law", [Compound(5_000, 250_000, 0.01), Compound(3_000, 3_000, 0.01)])
def test_large_counts_against_the_normal_mixture(law):
    """With nearly equal sizes, the sum of n is normal to far better than the tolerance."""
    counts = np.arange(1, 20_000)
    weights, spread = count_law(law).pmf(counts), np.sqrt(counts * np.expm1(law.log_deviation**2))
    expected = optimize.brentq(lambda x: weights @ stats.norm.cdf(x, counts, spread) - 0.995, 1, 20_000)
    found = compound_quantile(law, 0.995)
    assert found.value == pytest.approx(expected, rel=1e-4)
    assert found.low <= expected <= found.high


@pytest.mark.parametrize("law", [Compound(2, 5, 2.5), Compound(12, 30, 0.8)])
def test_quantile_against_simulation(law):
    years = 400_000
    passed = np.mean(simulated_sums(law, years, np.random.default_rng(1)) > compound_quantile(law, 0.995).value)
    assert passed == pytest.approx(0.005, abs=3 * np.sqrt(0.005 * 0.995 / years))


def test_study_against_an_independent_calculation(results):
    sizes, life = np.concatenate(portfolio()[1]), results.revision["life"]
    law = Compound(np.mean(COUNTS), np.var(COUNTS, ddof=1), np.sqrt(np.log(1 + stats.variation(sizes, ddof=1) ** 2)))
    estimate = panjer_quantile(law, 60) / np.mean(COUNTS) - 1
    assert [year.count for year in life.details.by_year] == list(COUNTS)
    assert life.details.mean == pytest.approx(sizes.sum() / 6)
    assert (life.years, life.credibility, life.standard) == (7, 0.67, 0.03)  # Annex XVII G and Article 141
    assert life.estimate == pytest.approx(estimate, rel=2e-4)
    assert life.usp == pytest.approx(0.67 * estimate + 0.33 * 0.03, rel=2e-4)
    assert life.interval[0] < life.estimate < life.interval[1]
    assert life.uncertainty.usp == pytest.approx([0.67 * limit + 0.33 * 0.03 for limit in life.interval])
    assert not life.uncertainty.standard_inside


def test_sensitivities_match_studies_of_their_own(results, tmp_path):
    life, (rows, sizes) = results.revision["life"], portfolio()
    year_out, lengths = life.sensitivities
    without_2008 = fit_increases(increases_of(np.delete(COUNTS, 1), np.concatenate([sizes[0], *sizes[2:]])))
    assert year_out.variants[1].usp == pytest.approx(0.67 * without_2008.estimate + 0.33 * 0.03, rel=1e-3)
    assert [(v.position, v.credibility) for v in lengths.variants] == [(5, 0.34), (6, 0.51), (7, 0.67)]
    short = checked(tmp_path, rows, years=[2008, 2012])
    assert lengths.variants[0].usp == pytest.approx(short.revision["life"].usp, rel=1e-3)
    assert short.revision["life"].full_history.usp == life.usp == lengths.variants[-1].usp
    assert "years_left_out" in codes(short, "warning")


def test_only_rises_of_annuities_in_payment_count(results, tmp_path):
    others = [("new", 2012, 900), ("falls", 2010, 900), ("falls", 2011, 800), ("gap", 2008, 5), ("gap", 2010, 90)]
    others += [("zero", 2009, 0), ("zero", 2010, 700), ("late", 2012, 1), ("late", 2013, 500)]
    found = checked(tmp_path, (portfolio()[0] + others)[::-1], header="N° bénéficiaire,Exercice,Rente", module="health")
    health = found.revision["health"]
    assert (health.estimate, health.standard) == (results.revision["life"].estimate, 0.04)  # Article 158
    assert {"annuity_gaps", "annuities_at_zero", "data_after_reference_date"} <= set(codes(found))


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (portfolio((4, 15, 2))[0], "at least 5 years"),
        (portfolio((3, 3, 3, 7))[0], "variance of 4.00 and a mean of 4.00"),
        (portfolio((0, 0, 0, 0))[0], "at least two increases"),
        ([row for row in portfolio()[0] if row[1] != 2009], "consecutive"),
        ([(f"{name}-{year}", year, amount) for name, year, amount in portfolio()[0]], "one identifier"),
    ],
)
def test_not_applicable_is_an_error(rows, reason, tmp_path):
    found = checked(tmp_path, rows)
    assert reason in str(found.revision["life"].reason)
    assert codes(found, "error") == ["revision_not_applicable"]


def test_equal_sizes_are_not_applicable():
    assert isinstance(fit_increases(increases_of([1, 9, 0, 2], [0.1] * 12)), NotApplicable)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (("Person-1", 2012, 5), "given twice"),
        (("X", 2012, -5), "negative"),
        (("", 2012, 5), "empty"),
        (("Total", 2012, 5), "marked as a total"),
    ],
)
def test_bad_rows_are_refused_with_their_line(row, cause, tmp_path):
    with pytest.raises(InputError, match=f"line 352.*{cause}"):
        checked(tmp_path, [*portfolio()[0], row])


def test_rises_that_are_no_revisions_warn(results, tmp_path):
    rows = portfolio()[0]
    indexed = [(name, year, round(float(amount) * 1.02 ** (year - 2006), 2)) for name, year, amount in rows]
    part_years = [(f"N{n}", year, amount) for n in range(12) for year, amount in ((2008, 300 + n), (2009, 900))]
    assert "annuities_indexed" in codes(checked(tmp_path, indexed), "warning")
    assert "annuities_part_year" in codes(checked(tmp_path, rows + part_years), "warning")
    assert not {"annuities_indexed", "annuities_part_year"} & set(codes(results))


def test_each_test_rejects_its_own_departure_only():
    rng, counts = np.random.default_rng(5), np.array([12, 31, 18, 25, 9, 22, 40, 16, 27, 20])
    sizes, surge = rng.lognormal(0, 0.5, counts.sum()), np.array([20, 21, 19, 22, 20, 18, 21, 20, 19, 90])
    cases = {
        None: (counts, sizes),
        "count_fit": (surge, rng.lognormal(0, 0.5, surge.sum())),
        "lognormality": (counts, rng.uniform(0, 1, counts.sum())),
        "independence": (counts, sizes * np.repeat(counts, counts) ** 0.6),
    }
    for expected, case in cases.items():
        assert [name for name, verdict in verdicts(*case).items() if verdict == "rejected"] == [expected] * bool(
            expected
        )


def test_few_increases_are_not_testable():
    found = verdicts([0, 3, 0, 0], [1, 2, 4])
    assert found["lognormality"] == found["independence"] == "not_testable"


def test_lognormality_and_its_power_against_scipy():
    rng = np.random.default_rng(2)
    sizes = rng.lognormal(0, 1, 100)
    test = assess_increases(increases_of([10, 45, 15, 30], sizes), draws=1_999, rng=rng)[1]
    peer = stats.shapiro(np.log(sizes))
    assert (test.statistic, test.p_value) == (pytest.approx(peer.statistic), pytest.approx(peer.pvalue, abs=0.04))
    power = np.mean([stats.shapiro(sample).pvalue <= 0.05 / 3 for sample in rng.standard_t(5, (1_000, 100))])
    assert test.power == pytest.approx(power, abs=0.08)


def test_interval_covers_the_truth_about_nine_times_in_ten():
    law, rng, covered = Compound(20, 120, 0.6), np.random.default_rng(4), []
    truth = panjer_quantile(law, 80) / 20 - 1
    for counts in count_law(law).rvs((200, 9), random_state=rng):
        increases = increases_of(counts, rng.lognormal(0, 0.6, counts.sum()))
        if not isinstance(fit := fit_increases(increases, ROUGH), NotApplicable):
            low, high = revision_interval(increases, fit)
            covered.append(low <= truth <= high)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.065)  # three standard errors


def test_no_beneficiary_or_single_amount_is_published(tmp_path):
    rows, sizes = portfolio((4, 15, 1, 9, 20, 6))
    results = uspcal.run_study(study_of(tmp_path, [*rows, ("Person-99 has moved", "", "")]))
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(render_dossier(results))).pages).split())
    for published in (text, results.to_json()):
        assert "Person" not in published
        assert f"{sizes[2][0]:.2f}" not in published
    assert results.revision["life"].details.by_year[2].mean_size is None
    assert f"The USP is an increase of {results.revision['life'].usp:.2%}" in text
    assert "The effect on the SCR is not computed" in text


def test_commands(results, tmp_path):
    study = study_of(tmp_path, portfolio()[0])
    assert "life annuities revision 2006-2012 applicable" in " ".join(uspcal_command("check", study).output.split())
    run = uspcal_command("run", study, "--out", tmp_path / "out")
    assert run.exit_code == 0
    assert f"life revision 3.0% {results.revision['life'].usp:.1%}" in " ".join(run.output.split())
    study = study_of(tmp_path, portfolio()[0], years=[1990, 1999])
    assert uspcal_command("run", study, "--out", tmp_path / "out").exit_code == 1


def test_example_data_come_from_their_script():
    rows = runpy.run_path(str(CONFIGS / "make_annuities.py"))["rows"]()
    lines = (CONFIGS / "data" / "composite" / "annuities.csv").read_text(encoding="utf-8").splitlines()
    assert lines[1:] == [",".join(map(str, row)) for row in sorted(rows)]
