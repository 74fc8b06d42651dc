from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import combine_pvalues

from uspcal.findings import Message
from uspcal.statistics.overall import overall_p_value
from uspcal.statistics.verdicts import AssumptionTest, judge, with_p_value

BLANK = AssumptionTest(id="t", hypothesis=Message.verbatim("H."), procedure=Message.verbatim("P."))
NULL = np.random.default_rng(0).random((5, 19_999))


def family(p_values, null=NULL):
    """Uniform statistics, so that a p-value of p is a statistic of 1 - p."""
    return judge([with_p_value(BLANK, 1 - p, draws) for p, draws in zip(p_values, null, strict=False)])


def test_several_mild_failures_reject_where_holm_does_not():
    p_values = [0.02, 0.021, 0.015, 0.02, 0.6]
    tests = family(p_values)
    assert {test.verdict for test in tests} == {"not_rejected"}
    # Looking at two statistics costs a factor of 2 at most, by Bonferroni's inequality.
    assert overall_p_value(tests) <= 2 * combine_pvalues(p_values).pvalue + 3 / 20_000


def test_one_gross_failure_rejects_where_fishers_sum_does_not():
    p_values = [0.004, 0.9, 0.9, 0.9, 0.9]
    sidak = 1 - (1 - 0.004) ** 5
    assert combine_pvalues(p_values).pvalue > 0.25
    assert sidak < overall_p_value(family(p_values)) < 2 * sidak


def test_five_copies_of_a_test_count_as_one():
    tests = family([0.06] * 5, [NULL[0]] * 5)
    assert overall_p_value(tests) == tests[0].p_value


def test_it_rejects_one_sound_sample_in_twenty_whatever_the_dependence():
    """Each of 200 exchangeable samples plays the data in turn, so 10 at most can reach 5%."""
    rng = np.random.default_rng(1)
    samples = rng.standard_normal(200) + rng.standard_normal((3, 200))
    overall = [overall_p_value([with_p_value(BLANK, row[k], np.delete(row, k)) for row in samples]) for k in range(200)]
    assert 9 <= sum(p <= 0.05 for p in overall) <= 10


def test_risk_groups_are_joined_without_assuming_independence():
    one = family([0.03, 0.04])
    both = [replace(test, group=name) for name in "AB" for test in one]
    assert overall_p_value(both) == pytest.approx(2 * overall_p_value(one))


def test_untestable_tests_are_left_out_and_unsimulated_ones_fall_back_on_holm():
    assert overall_p_value([BLANK]) is None
    assert overall_p_value([*family([0.3, 0.1]), BLANK]) == overall_p_value(family([0.3, 0.1]))
    assert overall_p_value([replace(BLANK, p_value=p) for p in (0.02, 0.03)]) == pytest.approx(0.04)
