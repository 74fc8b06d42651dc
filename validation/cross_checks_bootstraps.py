"""The bootstraps on public triangles, and on every paid triangle of Schedule P.

    python validation/cross_checks_bootstraps.py PUBLIC_FOLDER

The folder holds the files that public_values.py names. Prints Markdown tables, and exits with 1 on a miss.
"""

import argparse
import sys
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from public_data import R_VALUES, schedule_p, wide_triangle

from uspcal.cross_checks import bootstrap, glm, mack, mack_bootstrap

DRAWS = 200_000
# The Poisson bootstrap as other programs give it.
TAYLOR_ASHE = {"reserve": 18.85e6, "standard_error": 3.01e6, "one_year_standard_error": 2.43e6}
POISSON_TOLERANCE, MACK_TOLERANCE = 0.02, 0.03
# Of the mortgage triangle: the first column, without the youngest year.
MORTGAGE_CAUSE = "accident years 1 to 8 in development year 0 add up to 355,049"
GUARD_REASONS = ("its figures are not defined", "its reserve or its error is over")


def public_values_hold(folder):
    cases = [("taylor_ashe", bootstrap, TAYLOR_ASHE, POISSON_TOLERANCE)]
    cases += [
        (name, mack_bootstrap, dict(zip(TAYLOR_ASHE, values, strict=True)), MACK_TOLERANCE)
        for name, values in R_VALUES.items()
    ]
    print("| Triangle | Method | Figure | Expected | Found | Gap |\n|---|---|---|---|---|---|")
    holds = True
    for name, method, expected, tolerance in cases:
        result = method(wide_triangle(folder, name), simulations=DRAWS)
        for figure, value in expected.items():
            found = getattr(result, figure) or 0.0
            met = abs(found / value - 1) <= tolerance
            holds &= met
            gap = f"{found / value - 1:+.1%}{'' if met else ' MISSED'}"
            print(f"| {name} | {method.__name__} | {figure} | {value:,.0f} | {found:,.0f} | {gap} |")
    mortgage = bootstrap(wide_triangle(folder, "mortgage"))
    print(f"\nmortgage: {mortgage}")
    return holds and MORTGAGE_CAUSE in str(mortgage.reason)


def schedule_p_holds(folder):
    """Every line gets a result or a reason of the method's own. The errors are set against the formulas'."""
    triangles = [line.triangle for line in schedule_p(folder)]
    holds = True
    for method, formulas in ((bootstrap, glm), (mack_bootstrap, mack)):
        pairs = [(method(triangle), formulas(triangle)) for triangle in triangles]
        outcomes = Counter(result.reason.template if result.reason else "a result" for result, _ in pairs)
        holds &= not any(outcome.startswith(GUARD_REASONS) for outcome in outcomes)
        print(f"\n| {method.__name__} | Lines |\n|---|---|")
        print(*(f"| {outcome} | {count} |" for outcome, count in outcomes.most_common()), sep="\n")
        print(f"\n| Over `{formulas.__name__}` | Lines | Within 3% | Least | 5% | Median | 95% | Most |")
        print("|---" * 8 + "|")
        for figure in ("standard_error", "one_year_standard_error"):
            errors = [(getattr(result, figure), getattr(other, figure)) for result, other in pairs]
            if len(ratios := np.array([own / other for own, other in errors if own and other])):
                points = " | ".join(f"{point:.3f}" for point in np.quantile(ratios, [0, 0.05, 0.5, 0.95, 1]))
                print(f"| {figure} | {len(ratios)} | {(abs(ratios - 1) <= MACK_TOLERANCE).sum()} | {points} |")
    return holds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warnings.simplefilter("error")
    sys.exit(not all([public_values_hold(folder), schedule_p_holds(folder)]))
