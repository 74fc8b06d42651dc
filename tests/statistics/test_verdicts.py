import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from uspcal.findings import Message
from uspcal.statistics.verdicts import AssumptionTest, holm, judge, simulated_p_value


def test_holm_equals_statsmodels():
    p_values = np.random.default_rng(1).uniform(0, 0.3, (20, 5))
    assert holm(p_values) == pytest.approx(np.array([multipletests(row, method="holm")[1] for row in p_values]))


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
