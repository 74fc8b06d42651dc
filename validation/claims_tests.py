"""Size and power of the tests on claim amounts, through the product's own p-values.

    python validation/claims_tests.py [--samples 10000]

Prints Markdown tables, and exits with 1 if a target is missed.
"""

import argparse
import sys

import numpy as np
from printing import header, row
from scipy.special import ndtr, ndtri

from uspcal.methods.excess_of_loss.assumptions import TESTS as CLAIMS_TESTS
from uspcal.methods.treaty.assumptions import assess_amounts, simulate_null
from uspcal.statistics.verdicts import LEVEL

TESTS = ("lognormality", "tail_fit")
DRAWS = 9_999
HIGHEST_SIZE, LOWEST_SIZE, LOWEST_POWER = 0.065, 0.035, 0.5
CLAIMS_A_YEAR = 10


def lognormal(shape, rng):
    return rng.lognormal(9.0, 1.5, shape)


def exponential(shape, rng):
    return rng.exponential(10_000.0, shape)


def pareto_tail(shape, rng):
    """A lognormal law with a log deviation of 1, whose top tenth is replaced by a Pareto law of index 1."""
    scores, joint = rng.standard_normal(shape), ndtri(0.9)
    return np.exp(9.0 + np.where(scores > joint, joint - np.log(ndtr(-scores) / 0.1), scores))


def rejection_rates(law, count, samples, rng):
    """By test, how often its own p-value is at most 5%; for "family", how often any verdict is a rejection.

    The null depends on the number of claims alone, so all samples share one.
    """
    null = simulate_null(count, DRAWS, rng)
    rejected = dict.fromkeys([*TESTS, "family"], 0)
    for amounts in law((samples, count), rng):
        tests = assess_amounts(CLAIMS_TESTS, np.log(amounts), null)
        rejected["family"] += any(test.verdict == "rejected" for test in tests)
        for test in tests:
            rejected[test.id] += test.p_value <= LEVEL
    return {name: count / samples for name, count in rejected.items()}


def size_misses(samples):
    header("Years", "Claims", *(f"`{test}`" for test in TESTS), "Family")
    for years, yearly in [(5, 1), (5, CLAIMS_A_YEAR), (10, CLAIMS_A_YEAR), (15, CLAIMS_A_YEAR)]:
        rates = rejection_rates(lognormal, years * yearly, samples, np.random.default_rng([1, years, yearly]))
        row(years, years * yearly, *(f"{rate:.1%}" for rate in rates.values()))
        for test, rate in rates.items():
            if rate > HIGHEST_SIZE or (test in TESTS and rate < LOWEST_SIZE):
                yield f"{test} rejects {rate:.2%} of lognormal samples of {years * yearly} claims"


def power_misses(samples):
    lengths = (5, 10, 15, 25)
    header("Test", "Claims drawn from", *(f"{years} years" for years in lengths))
    for number, (test, law) in enumerate(zip(TESTS, (exponential, pareto_tail), strict=True)):
        power = {
            years: rejection_rates(law, years * CLAIMS_A_YEAR, samples, np.random.default_rng([2, number, years]))[test]
            for years in lengths
        }
        row(f"`{test}`", law.__name__.replace("_", " "), *(f"{rate:.0%}" for rate in power.values()))
        if power[25] < LOWEST_POWER:
            yield f"{test} has a power of {power[25]:.1%} at 25 years"


def main():
    parser = argparse.ArgumentParser(description="Size and power of the tests on claim amounts.")
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--power-samples", type=int, default=2_000)
    arguments = parser.parse_args()
    print(f"Rejections at 5% of {arguments.samples:,} lognormal samples\n")
    misses = list(size_misses(arguments.samples))
    print(f"\nRejections at 5% of {arguments.power_samples:,} other samples, of {CLAIMS_A_YEAR} claims a year\n")
    misses += power_misses(arguments.power_samples)
    print("", *(f"MISS: {miss}" for miss in misses), sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
