"""Known values on public data, and a run over every paid triangle of Schedule P.

    python validation/public_values.py PUBLIC_FOLDER

The folder holds the files named below, which this project does not ship. The triangles are wide, with the accident year
first, and come from R ChainLadder; the Danish claims from R fitdistrplus; Schedule P from R raw. Prints Markdown
tables, and exits with 1 on a miss.
"""

import argparse
import csv
import sys
import warnings
from collections import Counter, defaultdict
from dataclasses import is_dataclass
from math import isfinite
from pathlib import Path

import numpy as np

from uspcal.data import Claims, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.methods.excess_of_loss.assumptions import examine_claims
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss
from uspcal.methods.merz_wuthrich.assumptions import examine_triangle
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich

# R ChainLadder 0.2.21, with Mack's rule for the last variance: reserve, Mack's error, one-year error.
TRIANGLES = {
    "taylor_ashe": (18_680_855.61, 2_447_094.86, 1_778_967.66),
    "merz_wuthrich_2008": (2_237_826.11, 108_401.39, 81_080.55),
    "raa": (52_135.23, 26_909.01, 25_181.95),
    "mortgage": (14_546_730.14, 3_728_870.24, 3_105_043.11),
}
TAYLOR_ASHE_TESTS = {"calendar_effect": (12, 0), "factor_correlation": (-0.1636, 4)}  # the same peer; value, decimals
# By numerical integration of the fitted lognormal law, for a retention of 10: by cover, the factor.
DANISH_FACTORS = {None: 0.415675, 40.0: 0.682074}
SCHEDULE_P_TRIANGLES, SCHEDULE_P_FIRST, SCHEDULE_P_CLOSING = 779, 1988, 1997
DRAWS = 999


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def examine(paid, fit, seed=1):
    return examine_triangle(paid, fit, draws=DRAWS, rng=np.random.default_rng(seed), tail_threshold=0.05)


def triangle_comparisons(folder):
    """Data, figure, expected, found, decimals."""
    for name, (reserve, mack, one_year) in TRIANGLES.items():
        paid = Triangle.of(np.genfromtxt(folder / f"{name}.csv", delimiter=",", skip_header=1)[:, 1:])
        fit = estimate_merz_wuthrich(paid)
        yield name, "reserve", reserve, fit.reserve, 2
        yield name, "Mack's error", mack, fit.ultimate_standard_error, 2
        yield name, "one-year error", one_year, fit.one_year_standard_error, 2
        if name == "taylor_ashe":
            found = {test.id: test.statistic for test in examine(paid, fit)[0]}
            for test, (expected, decimals) in TAYLOR_ASHE_TESTS.items():
                yield name, f"`{test}` statistic", expected, found[test], decimals


def danish_comparisons(folder):
    table = rows(folder / "danish_fire.csv")
    claims = Claims([int(row["year"]) for row in table], [float(row["loss"]) for row in table])
    for cover, expected in DANISH_FACTORS.items():
        fit = estimate_excess_of_loss(claims, 10.0, cover)
        yield "danish_fire", f"factor, {cover or 'unlimited'} xs 10", expected, fit.estimate, 6
    # These claims are known to be truncated at 1 and to have a Pareto tail.
    tests, _ = examine_claims(claims, fit, draws=DRAWS, rng=np.random.default_rng(1))
    yield "danish_fire", "tests that reject", 2, sum(test.verdict == "rejected" for test in tests), 0
    yield "danish_fire", "truncation warnings", 1, sum(f.code == "claims_look_truncated" for f in fit.findings), 0


def schedule_p_triangles(folder):
    size = SCHEDULE_P_CLOSING - SCHEDULE_P_FIRST + 1
    cells = defaultdict(lambda: np.full((size, size), np.nan))
    for row in rows(folder / "schedule_p_1988_1997.csv"):
        if int(row["DevelopmentYear"]) <= SCHEDULE_P_CLOSING:
            place = int(row["AccidentYear"]) - SCHEDULE_P_FIRST, int(row["DevelopmentLag"]) - 1
            cells[row["LOB"], row["GRCODE"]][place] = float(row["CumPaidLoss"])
    return {key: Triangle.of(values, SCHEDULE_P_FIRST) for key, values in cells.items()}


def require_plain(value):
    """Raises on a NaN, an infinity, a message that cannot be worded, or a type that results.json cannot hold."""
    if isinstance(value, Message):
        str(value)
    elif is_dataclass(value):
        require_plain(vars(value))
    elif isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            require_plain(item)
    elif not (value is None or type(value) in (bool, int, str) or (type(value) is float and isfinite(value))):
        raise ValueError(f"{value!r} in a result")


def schedule_p_misses(folder):
    triangles, refusals, verdicts = schedule_p_triangles(folder), Counter(), defaultdict(Counter)
    for seed, (key, paid) in enumerate(triangles.items()):
        try:
            fit = estimate_merz_wuthrich(paid)
            if isinstance(fit, NotApplicable):
                require_plain(fit)
                refusals[fit.reason.template] += 1
                continue
            tests, diagnostics = examine(paid, fit, seed)
            require_plain((fit, diagnostics, tests))
        except Exception as error:
            yield f"Schedule P {key}: {error!r}"
            continue
        for test in tests:
            verdicts[test.id][test.verdict] += 1
        verdicts["any"]["rejected" if any(test.verdict == "rejected" for test in tests) else "not_rejected"] += 1
    if len(triangles) != SCHEDULE_P_TRIANGLES:
        yield f"Schedule P has {len(triangles)} triangles"
    print(f"\n| Schedule P, of {len(triangles)} | Triangles |\n|---|---|")
    print(f"| estimated and tested | {verdicts['any'].total()} |")
    for reason, count in refusals.most_common():
        print(f"| {reason} | {count} |")
    print("\n| Test | Rejected | Not rejected | Not testable |\n|---|---|---|---|")
    for test, counts in verdicts.items():
        print(f"| {test} | {counts['rejected']} | {counts['not_rejected']} | {counts['not_testable']} |")


def main():
    parser = argparse.ArgumentParser(description="Known values on public data.")
    parser.add_argument("folder", type=Path, metavar="PUBLIC_FOLDER")
    folder = parser.parse_args().folder
    warnings.simplefilter("error")
    misses = []
    print("| Data | Figure | Expected | Found |\n|---|---|---|---|")
    for data, figure, expected, found, decimals in [*triangle_comparisons(folder), *danish_comparisons(folder)]:
        print(f"| {data} | {figure} | {expected:,.{decimals}f} | {found:,.{decimals}f} |")
        if not abs(found - expected) <= 0.5 * 10.0**-decimals:
            misses.append(f"{data}, {figure}")
    misses += schedule_p_misses(folder)
    print("", *(f"MISS: {miss}" for miss in misses), sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
