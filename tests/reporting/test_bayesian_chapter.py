"""The dossier prints each figure of a posterior in its place. The figures are made up, and all differ."""

from dataclasses import replace
from io import BytesIO

import pytest
from pypdf import PdfReader
from studies import PAID, write_study

import uspcal
from uspcal.cross_checks.bayesian import report
from uspcal.language import Message
from uspcal.reporting.dossier import render_dossier

text = Message.verbatim


def parameter(name, index, **changes):
    moments = {"prior_mean": 0.11, "prior_sd": 0.22, "mean": 0.33, "sd": 0.044}
    quantiles = {"prior_quantiles": (-0.3, 0, 0.1, 0.2, 0.5), "quantiles": (0.25, 0.3, 0.33, 0.36, 0.41)}
    diagnostics = {"r_hat": 1.0021, "bulk_ess": 5100, "tail_ess": 4100, "presses_on": None}
    label = text(f"{name} of {index}")
    return report.Parameter(name=name, index=index, label=label, **moments, **quantiles, **diagnostics | changes)


PRIORS = report.TakenPriors(
    years=(report.YearPrior(origin=2011, exposure=64_969, mean=-0.77, sd=5e-6, spread=0.5, source="experts"),),
    has_premiums=True,
    development=(-3, 0),
    variance_step=(1, 7),
    correlation=(-1, 1),
    correlation_shapes=(1, 1),
    sources={"mean": "experts", "sd": "given"}
    | dict.fromkeys(["origin_spread", "development", "variance_step", "correlation"], "default"),
)
RUN = {"chains": 64, "warm_up": 150, "iterations": 500, "budget": 8000, "draws": 32_000}
WEIGHTS = {"diagonals": 9000, "draws": 12_000, "median_effective": 810, "low_effective": 72, "least_effective": 13}
FIGURES = {"reserve": 351_000, "standard_error": 99_000, "quantile_995": 640_000}
CHANGES = {"reserve_change": -0.003, "standard_error_change": 0.009, "quantile_995_change": 0.017}
POSTERIOR = report.Posterior(
    priors=PRIORS,
    convergence=report.Convergence(**RUN, r_hat=1.0043, bulk_ess=2300, tail_ess=1700, r_hat_limit=1.01, ess_limit=1000),
    dic=1123.3,
    effective_parameters=17.2,
    cells=55,
    cells_left_out=0,
    mean_correlation=0.345,
    parameters=(parameter("level", 2011), parameter("beta", 0), parameter("beta", 1), parameter("rho", None)),
    one_year=report.OneYear(
        best_estimate=352_100, standard_deviation=55_500, quantile_995=495_000, scr=142_900, **WEIGHTS
    ),
    sensitivities=(report.Sensitivity(name="seed", label=text("Another seed"), **FIGURES, **CHANGES),),
)
NO_ONE_YEAR = report.OneYear(reason=text("the weights degenerate"), **WEIGHTS)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    segment = {"cross_checks": {"paid": PAID, "methods": ["chain_ladder"]}}
    return uspcal.run_study(write_study(tmp_path_factory.mktemp("study"), segment))


def dossier(results, posterior, levelled=None):
    """Its text, with the posterior grafted on the chain ladder's result."""
    segment = results.segments["general_liability"]
    errors = {"standard_error": 98_100, "process_error": 61_000, "parameter_error": 76_800, "quantile_995": 629_000}
    fit = replace(segment.cross_checks["chain_ladder"], reserve=352_000, posterior=posterior, **errors)
    if levelled:
        fit = replace(fit, variants={"levelled": replace(fit, title=text("Levelled"), posterior=levelled)})
    segments = {"general_liability": segment.model_copy(update={"cross_checks": {"chain_ladder": fit}})}
    pdf = PdfReader(BytesIO(render_dossier(results.model_copy(update={"segments": segments}))))
    return " ".join(word for page in pdf.pages for word in page.extract_text().split())


def test_each_figure_stands_beside_its_label(results):
    found = dossier(results, POSTERIOR, levelled=replace(POSTERIOR, dic=1126.8, one_year=NO_ONE_YEAR))
    expected = [
        "Uniform from −3.00 to 0.00 Default assumption",
        "Beta with shapes 1 and 7 Default assumption",
        "Levelled 64 150 500 32,000 1.0043 2,300 1,700",
        "Process error 61,000 61,000 Parameter error 76,800 76,800 99.5% quantile 629,000",
        "Effective number of parameters 17.2 17.2 DIC 1,123.3 1,126.8",
        "Best estimate 352,100 – Standard deviation 55,500 – 99.5% quantile 495,000 – "
        "Capital for reserve risk alone 142,900 –",
        "median 810 810 Effective draws: 1% quantile 72 72 Effective draws: least 13 13",
        "Levelled has no one-year figure, because the weights degenerate.",
        "Main fit 352,000 98,100 629,000 Another seed 351,000 −0.3% 99,000 +0.9% 640,000 +1.7%",
        "2011 64,969 −0.770 0.000005 0.5 The experts",
        "beta of 1 0.1100 0.2200 0.3300 0.0440 1.0021 5,100 4,100",
    ]
    assert [line for line in expected if line not in found] == []
    assert [each for each in ("constrained by a bound", "no logarithm", "triangle twice") if each in found] == []


def test_what_weakens_a_fit_is_said(results):
    years = (*PRIORS.years, replace(PRIORS.years[0], origin=2012, source="chain_ladder"))
    weak = replace(
        POSTERIOR,
        priors=replace(PRIORS, has_premiums=False, correlation=(0, 0), years=years),
        cells_left_out=3,
        parameters=(parameter("beta", 0, presses_on="lower"), parameter("beta", 1)),
        one_year=NO_ONE_YEAR,
        sensitivities=(report.Sensitivity(name="noise", label=text("Noise"), reason=text("it did not converge")),),
    )
    found = dossier(results, weak)
    expected = [
        "leaves out 3 cells of 0 or less",
        "Fixed at 0",
        "Varies by year",
        "Without premiums",
        "use the triangle twice",
        "The posterior of beta of 0 is constrained by a bound",
        "5,100 4,100 Lower bound",
        "Chain ladder has no one-year figure, because the weights degenerate.",
        "Noise is not applicable, because it did not converge.",
    ]
    assert [line for line in expected if line not in found] == []
    assert "Best estimate –" not in found
