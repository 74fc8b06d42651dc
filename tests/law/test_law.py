"""Expected values are those of Annexes II, IV, XIV and XVII G of Regulation 2015/35, as amended by 2019/981."""

from datetime import date

import numpy as np
import pytest

from uspcal.law import SEGMENTS, Law

GROSS = [10, 8, 15, 8, 14, 19, 8.3, 6.4, 13, 17, 17, 17, 5, 8.5, 9.6, 17]
RESERVE = [9, 8, 11, 10, 11, 17.2, 5.5, 22, 20, 20, 20, 20, 5.7, 14, 11, 17]
GROSS_BEFORE_2020 = [10, 8, 15, 8, 14, 12, 7, 9, 13, 17, 17, 17, 5, 8.5, 8, 17]
RESERVE_BEFORE_2020 = [9, 8, 11, 10, 11, 19, 12, 20, 20, 20, 20, 20, 5, 14, 11, 20]
ANNEX_IV_BELOW_DIAGONAL_IN_QUARTERS = "2 21 111 2111 11112 221122 1222111 22222222 111122211 1122111121 11121112111"


@pytest.mark.parametrize(
    ("day", "gross", "reserve"),
    [(date(2019, 12, 31), GROSS_BEFORE_2020, RESERVE_BEFORE_2020), (date(2020, 1, 1), GROSS, RESERVE)],
)
def test_standard_deviations_of_all_sixteen_segments(day, gross, reserve):
    law = Law(day)
    assert [100 * law.value("gross_premium_deviation", key) for key in SEGMENTS] == pytest.approx(gross)
    assert [100 * law.value("reserve_deviation", key) for key in SEGMENTS] == pytest.approx(reserve)


def test_the_80_percent_factor_needs_cover_from_30_january_2027():
    def reduced(day, has_cover):
        return [s.number for key, s in SEGMENTS.items() if Law(day).non_proportional_factor(key, has_cover) == 0.8]

    assert reduced(date(2027, 1, 29), False) == reduced(date(2027, 1, 30), True) == ["1", "4", "5"]
    assert reduced(date(2027, 1, 30), False) == []


def test_credibility():
    law = Law(date(2026, 12, 31))
    for key, segment in SEGMENTS.items():
        long = [34, 43, 51, 59, 67, 74, 81, 87, 92, 96, 100, 100]
        expected = long if segment.number in {"1", "5", "6"} else [34, 51, 67, 81, 92] + [100] * 7
        assert [100 * law.credibility(key, years) for years in range(5, 17)] == pytest.approx(expected)


def test_correlations():
    law, keys = Law(date(2026, 12, 31)), list(SEGMENTS)
    matrix = np.array([[law.correlation(s, t) for t in keys[:12]] for s in keys[:12]])
    quarters = [int(digit) for digit in ANNEX_IV_BELOW_DIAGONAL_IN_QUARTERS.replace(" ", "")]
    assert (4 * matrix[np.tril_indices(12, -1)]).tolist() == quarters
    assert np.array_equal(matrix, matrix.T) and np.all(np.diag(matrix) == 1)
    assert {law.correlation(s, t) for s in keys[12:] for t in keys[12:] if s != t} == {0.5}


def test_each_value_used_is_recorded_with_its_source_and_certainty():
    law = Law(date(2026, 12, 31))
    law.value("reserve_deviation", "medical_expense")
    law.value("reserve_deviation", "assistance")
    law.rely_on("factor_keeps_diversification", "assistance")
    assert [(used.value, used.since, str(used.source), used.certainty) for used in law.used] == [
        (0.22, date(2020, 1, 1), "Annex II, amended by Regulation 2019/981", "checked"),
        (None, date(2016, 1, 1), "Annex III", "our_reading"),
        (0.057, date(2020, 1, 1), "Annex XIV, amended by Regulation 2019/981", "checked"),
    ]


def test_the_correction_of_2016_applies_to_every_date():
    assert [version.act for version in Law(date(2016, 1, 1)).versions] == ["2015/35", "2016/467"]
