"""The revision method: error of the quantile, size of the tests and coverage of the interval.

    python validation/revision.py [--samples 1000]

Prints Markdown tables. Exits with 1 if a quantile disagrees with simulation, or a test's size is provably above 6.5%.
"""

import argparse
import sys

import numpy as np

from uspcal.data.annuities import Increases
from uspcal.findings import NotApplicable
from uspcal.methods.revision.assumptions import assess_increases
from uspcal.methods.revision.compound import ROUGH, Compound, compound_quantile
from uspcal.methods.revision.estimator import CONFIDENCE, LARGEST_ERROR, fit_increases
from uspcal.methods.revision.interval import revision_interval
from uspcal.statistics.verdicts import LEVEL

# Mean and variance of the count, deviation of the logarithm of a size, and simulated years.
QUANTILE_CASES = (
    (0.5, 0.8, 1.0, 8_000_000),
    (5, 12, 0.1, 4_000_000),
    (5, 12, 2.5, 8_000_000),
    (40, 160, 1.0, 1_000_000),
    (1_000, 1_500, 1.5, 100_000),
)
PORTFOLIOS = (Compound(5, 15, 0.6), Compound(25, 50, 0.6), Compound(25, 250, 1.5))
TESTS = ("count_fit", "lognormality", "independence")
HIGHEST_SIZE = 0.065
DRAWS = 199


def draw_counts(law, years, rng):
    return rng.negative_binomial(law.count_mean / law.excess, 1 / (1 + law.excess), years)


def draw_sizes(law, count, rng):
    return rng.lognormal(-(law.log_deviation**2) / 2, law.log_deviation, count)


def draw_sums(law, years, rng):
    counts = draw_counts(law, years, rng)
    return np.bincount(np.repeat(np.arange(years), counts), draw_sizes(law, counts.sum(), rng), years)


def quantiles(rng):
    print("| Count: mean, variance | Log deviation | Quantile | Bound | Simulated | Its 99.9% range |")
    print("|---|---|---|---|---|---|")
    agrees = True
    for *parameters, years in QUANTILE_CASES:
        law = Compound(*parameters)
        found = compound_quantile(law, CONFIDENCE)
        sums = np.concatenate([draw_sums(law, years // 50, rng) for _ in range(50)])
        margin = 3.29 * np.sqrt(CONFIDENCE * (1 - CONFIDENCE) / years)
        low, middle, high = np.quantile(sums, [CONFIDENCE - margin, CONFIDENCE, CONFIDENCE + margin])
        agrees &= low <= found.value <= high and found.error_bound <= LARGEST_ERROR
        print(
            f"| {law.count_mean:,}, {law.count_variance:,} | {law.log_deviation} | {found.value:.5g} "
            f"| {found.error_bound:.2%} | {middle:.5g} | {low:.5g} to {high:.5g} |"
        )
    return agrees


def histories(law, years, samples, rng):
    """Those to which the method applies, and how many were drawn to find them."""
    found, drawn = [], 0
    while len(found) < samples:
        counts, drawn = draw_counts(law, years - 1, rng), drawn + 1
        increases = Increases(np.arange(1, years), counts + 1_000, counts, draw_sizes(law, counts.sum(), rng))
        if not isinstance(fit := fit_increases(increases, ROUGH), NotApplicable):
            found.append((increases, fit))
    return found, drawn


def sizes_and_coverage(samples, rng):
    names = " | ".join(f"`{name}`" for name in TESTS)
    print(f"\n| Count: mean, variance | Log deviation | Years | Applicable | Coverage | {names} | Any, after Holm |")
    print("|---" * 9 + "|")
    largest = 0.0
    for law in PORTFOLIOS:
        truth = compound_quantile(law, CONFIDENCE).value / law.count_mean - 1
        for years in (5, 10, 15):
            found, drawn = histories(law, years, samples, rng)
            low, high = np.array([revision_interval(*history) for history in found]).T
            tests = [assess_increases(increases, draws=DRAWS, rng=rng) for increases, _ in found]
            sizes = np.mean([[test.p_value is not None and test.p_value <= LEVEL for test in row] for row in tests], 0)
            family = np.mean([any(test.verdict == "rejected" for test in row) for row in tests])
            largest = max(largest, *sizes, family)
            shares = (samples / drawn, np.mean((low <= truth) & (truth <= high)), *sizes, family)
            row = " | ".join(f"{share:.1%}" for share in shares)
            print(f"| {law.count_mean}, {law.count_variance} | {law.log_deviation} | {years} | {row} |", flush=True)
    return largest <= HIGHEST_SIZE + 2 * np.sqrt(LEVEL * (1 - LEVEL) / samples)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1_000)
    samples = parser.parse_args().samples
    passed = [quantiles(np.random.default_rng(1)), sizes_and_coverage(samples, np.random.default_rng(2))]
    sys.exit(0 if all(passed) else 1)
