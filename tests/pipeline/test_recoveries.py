"""The conclusion on calibrating net of recoveries."""

from dataclasses import replace
from io import BytesIO

import pandas as pd
import pytest
from pypdf import PdfReader
from reference import triangle
from studies import PAID, write_study

import uspcal
from uspcal.cross_checks import recoveries
from uspcal.pipeline.cross_checks.recoveries import recovery_conclusion
from uspcal.reporting.dossier import render_dossier

HOUSEHOLD = triangle("household_paid")


def with_share(share):
    return recoveries(HOUSEHOLD, replace(HOUSEHOLD, values=HOUSEHOLD.values * share), simulations=1000)


@pytest.mark.parametrize(
    ("braun", "drawn", "verdict"),
    [
        (0.8, 0.85, "prudent"),
        (0.8, 1.0, "neutral"),
        (1.1, 1.1, "neutral"),
        (1.12, 1.2, "not_prudent"),
        (1.2, None, "not_prudent"),
        (1.0, 1.2, "inconclusive"),
    ],
)
def test_the_verdict_follows_both_methods_as_multiples_of_the_net_triangles_figure(braun, drawn, verdict):
    result = with_share(0.1)
    error = result.variants["net_mack"].one_year_standard_error
    bootstrap = replace(result, one_year_standard_error=drawn and drawn * error)
    result = replace(result, one_year_standard_error=braun * error, variants=result.variants | {"bootstrap": bootstrap})
    assert recovery_conclusion(result).verdict == verdict


def test_the_same_triangle_twice_or_the_two_swapped_give_no_conclusion():
    assert recovery_conclusion(with_share(1)) is None
    conclusion = recovery_conclusion(with_share(10))
    assert conclusion.verdict == "no_evidence"
    assert "cannot be applied to the net triangle" in str(conclusion.statement[1])


def test_flat_recoveries_change_nothing_and_the_dossier_says_so(tmp_path):
    (pd.read_csv(PAID, index_col=0) * 0.1).to_csv(tmp_path / "recoveries.csv")
    checks = {"paid": PAID, "recoveries": "recoveries.csv", "methods": ["recoveries"]}
    results = uspcal.run_study(
        write_study(tmp_path, {"cross_checks": checks, "reserve": {"merz_wuthrich": {"paid": PAID}}})
    )
    segment = results.segments["general_liability"]
    conclusion = segment.cross_check_summary.recoveries
    assert conclusion.verdict == "neutral"
    figures = conclusion.before_recoveries, conclusion.net_triangle, conclusion.braun
    assert figures == pytest.approx([segment.reserve.method.estimate] * 3, rel=1e-3)
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(render_dossier(results))).pages).split())
    assert "does not materially understate the risk" in text
    # All three figures are the parameter's own formula again.
    assert segment.cross_check_summary.conclusion.deviation.verdict == "no_evidence"
