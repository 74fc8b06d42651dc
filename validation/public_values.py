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
from dataclasses import fields, is_dataclass
from math import isfinite
from pathlib import Path

import numpy as np
from public_data import R_VALUES, schedule_p, wide_triangle

from uspcal.data import Claims
from uspcal.findings import Message, NotApplicable
from uspcal.methods.excess_of_loss.assumptions import examine_claims
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss
from uspcal.methods.merz_wuthrich.assumptions import examine_triangle
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich

TAYLOR_ASHE_TESTS = {"calendar_effect": (12, 0), "factor_correlation": (-0.1636, 4)}  # R ChainLadder's: value, decimals
# By numerical integration of the fitted lognormal law, for a retention of 10: by cover, the factor.
DANISH_FACTORS = {None: 0.415675, 40.0: 0.682074}
SCHEDULE_P_TRIANGLES = 779
DRAWS = 999


def examine(paid, fit, seed=1):
    return examine_triangle(paid, fit, draws=DRAWS, rng=np.random.default_rng(seed), tail_threshold=0.05)


def triangle_comparisons(folder):
    """Data, figure, expected, found, decimals."""
    for name, (reserve, mack, one_year) in R_VALUES.items():
        paid = wide_triangle(folder, name)
        fit = estimate_merz_wuthrich(paid)
        yield name, "reserve", reserve, fit.reserve, 2
        yield name, "Mack's error", mack, fit.ultimate_standard_error, 2
        yield name, "one-year error", one_year, fit.one_year_standard_error, 2
        if name == "taylor_ashe":
            found = {test.id: test.statistic for test in examine(paid, fit)[0]}
            for test, (expected, decimals) in TAYLOR_ASHE_TESTS.items():
                yield name, f"`{test}` statistic", expected, found[test], decimals


def danish_comparisons(folder):
    with (folder / "danish_fire.csv").open(newline="", encoding="utf-8") as file:
        table = list(csv.DictReader(file))
    claims = Claims([int(row["year"]) for row in table], [float(row["loss"]) for row in table])
    for cover, expected in DANISH_FACTORS.items():
        fit = estimate_excess_of_loss(claims, 10.0, cover)
        yield "danish_fire", f"factor, {cover or 'unlimited'} xs 10", expected, fit.estimate, 6
    # These claims are known to be truncated at 1 and to have a Pareto tail.
    tests, _ = examine_claims(claims, fit, draws=DRAWS, rng=np.random.default_rng(1))
    yield "danish_fire", "tests that reject", 2, sum(test.verdict == "rejected" for test in tests), 0
    yield "danish_fire", "truncation warnings", 1, sum(f.code == "claims_look_truncated" for f in fit.findings), 0


def require_plain(value):
    """Raises on a NaN, an infinity, a message that cannot be worded, or a type that results.json cannot hold."""
    if isinstance(value, Message):
        str(value)
    elif is_dataclass(value):
        # A field that has no repr is working matter, and is not written.
        require_plain(tuple(getattr(value, field.name) for field in fields(value) if field.repr))
    elif isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            require_plain(item)
    elif not (value is None or type(value) in (bool, int, str) or (type(value) is float and isfinite(value))):
        raise ValueError(f"{value!r} in a result")


def schedule_p_misses(folder):
    triangles = {(line.kind, line.company): line.triangle for line in schedule_p(folder)}
    refusals, verdicts = Counter(), defaultdict(Counter)
    for seed, (key, paid) in enumerate(triangles.items()):
        try:
            fit = estimate_merz_wuthrich(paid)
            if isinstance(fit, NotApplicable):
                require_plain(fit.reason)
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
