"""The lognormal method's estimate, its steps, and the data that it turns down."""

import numpy as np
import pytest
from reference import history
from scipy.stats import lognorm

from uspcal.data import History
from uspcal.findings import NotApplicable
from uspcal.methods.lognormal.estimator import estimate_lognormal

GROSS, NET = history("medical_liability_gross_history"), history("medical_liability_net_history")
TWO_MINIMA = History(range(8), [112, 95, 106, 248, 449, 1211, 3093, 5619], [67, 67, 80, 111, 366, 654, 2226, 3554])


# From a separate, plain implementation of Annex XVII; matched to the digits given.
@pytest.mark.parametrize(
    ("data", "years", "delta", "gamma", "sigma_hat", "estimate"),
    [
        (GROSS, 21, 0, -1.14971, 0.279745, 0.293399),
        (GROSS.between(2003, 2012), 10, 0, -1.44997, 0.217811, 0.240799),
        (NET, 21, 0, -1.11759, 0.306735, 0.321707),
        (NET.between(2003, 2012), 10, 0.1242, -1.34154, 0.262191, 0.289863),
        (history("medical_liability_net_runoff"), 20, 1, -1.92565, 0.149363, 0.157028),
        (TWO_MINIMA, 8, 1, -1.68538, 0.120879, 0.137064),
    ],
)
def test_reference_values(data, years, delta, gamma, sigma_hat, estimate):
    fit = estimate_lognormal(data)
    assert (len(fit.years), round(fit.delta, 4), round(fit.gamma, 5)) == (years, delta, gamma)
    assert (round(fit.sigma_hat, 6), round(fit.estimate, 6)) == (sigma_hat, estimate)


def test_the_steps_describe_the_model_of_the_regulation():
    fit = estimate_lognormal(NET.between(2003, 2012))
    x, y, variance = np.array(fit.exposure), np.array(fit.outcome), 1 / np.array(fit.pi)
    law = lognorm(np.sqrt(variance), scale=fit.expected_ratio * x * np.exp(-variance / 2))
    assert law.var() == pytest.approx(fit.sigma_hat**2 * ((1 - fit.delta) * fit.mean_exposure * x + fit.delta * x**2))
    # The criterion is SciPy's log-likelihood times -2, less the terms that hold no parameter.
    assert fit.criterion_terms == pytest.approx(-2 * law.logpdf(y) - np.log(2 * np.pi * y**2))
    assert fit.criterion == pytest.approx(sum(fit.criterion_terms))
    assert fit.sigma_hat == pytest.approx(np.exp(fit.gamma + (10 / 2 + fit.sum_weighted_log_ratios) / fit.sum_pi))


def test_delta_can_be_fixed_for_a_sensitivity():
    # The false minimum, from the separate implementation.
    fit = estimate_lognormal(TWO_MINIMA, delta=0)
    assert (fit.delta, round(fit.sigma_hat, 4)) == (0, 0.0743)


def test_delta_is_not_identified_by_equal_exposures():
    level = History(range(5), [0.3, 0.1 + 0.2, 0.3, 0.3, 0.3], [0.2, 0.25, 0.18, 0.3, 0.22])
    fit = estimate_lognormal(level)
    assert not fit.delta_identified
    assert estimate_lognormal(level, delta=0).estimate == pytest.approx(fit.estimate, rel=1e-12)


@pytest.mark.parametrize(
    ("years", "exposure", "outcome", "reason"),
    [
        (range(2001, 2005), [9, 8, 7, 6], [5, 6, 4, 5], "at least 5 years"),
        ([2001, 2002, 2004, 2005, 2006], [9, 8, 7, 6, 5], [5, 6, 4, 5, 3], "lack 2003"),
        (range(2001, 2006), [9, 8, 7, -6, 5], [5, 0, 4, 5, 3], "0 or less in 2002 and 2004"),
        (range(2001, 2006), [9, 8, 7, 6, 5], [5, 6, np.nan, 5, 3], "missing in 2003"),
        (range(2001, 2006), [9, 8, 7, 6, 5], [6.3, 5.6, 4.9, 4.2, 3.5], "same ratio, 70.0%"),
        (range(2001, 2006), [9, 8, 7, 6, 5], [5, 1e-30, 4, 5, 3], "times that of 2002"),
    ],
)
def test_not_applicable(years, exposure, outcome, reason):
    result = estimate_lognormal(History(years, exposure, outcome))
    assert isinstance(result, NotApplicable)
    assert reason in str(result)
