import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from uspcal.findings import Message
from uspcal.statistics.verdicts import AssumptionTest, holm, is_marginal_pass, judge, simulated_p_value


def test_holm_equals_statsmodels():
    p_values = np.random.default_rng(1).uniform(0, 0.3, (20, 5))
    assert holm(p_values) == pytest.approx(np.array([multipletests(row, method="holm")[1] for row in p_values]))


@pytest.mark.parametrize(
    ("p_values", "spared", "marginal"),
    [  # By hand: Holm's rule doubles the smaller of two p-values.
        ((0.025, 0.5), [False, False], False),
        ((0.03, 0.5), [True, False], True),
        ((0.05, 0.5), [True, False], False),
        ((0.06, None), [False, False], False),
        ((0.001, 0.03, 0.5), [False, True, False], False),
        ((None,), [False], False),
    ],
)
def test_a_pass_is_marginal_if_only_the_adjustment_narrowly_spares_it(p_values, spared, marginal):
    words = {"hypothesis": Message("H."), "procedure": Message("P.")}
    judged = judge([AssumptionTest(id="t", p_value=p, **words) for p in p_values])
    assert [test.spared_by_adjustment for test in judged] == spared
    assert is_marginal_pass(judged) == marginal


def test_a_test_with_no_p_value_leaves_the_family():
    words = {"hypothesis": Message("H."), "procedure": Message("P.")}
    judged = judge([AssumptionTest(id="t", p_value=p, **words) for p in (0.025, None, 0.06)])
    assert [(test.adjusted_p_value, test.verdict) for test in judged] == [
        (0.05, "rejected"),
        (None, "not_testable"),
        (0.06, "not_rejected"),
    ]


def test_a_simulated_p_value_counts_the_observation_and_ties():
    assert simulated_p_value(np.array([0.1 + 0.2, 9.0]), np.array([0.1, 0.3, 0.5])).tolist() == [3 / 4, 1 / 4]
