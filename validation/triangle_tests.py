"""Size and power of the triangle tests, through the product's own p-values.

    python validation/triangle_tests.py [--samples 10000] [--power-samples 500]

Prints Markdown tables, and exits with 1 if a target is missed.
"""

import argparse
import sys
from functools import partial

import numpy as np
from printing import header, row

from uspcal.methods.merz_wuthrich.assumptions import assess_triangle
from uspcal.statistics.verdicts import LEVEL

TESTS = ("proportional_mean", "factor_correlation", "calendar_effect", "origin_independence", "variance_structure")
CONTINUOUS = ("proportional_mean", "variance_structure")
DRAWS = 199
HIGHEST_SIZE, LOWEST_SIZE, LOWEST_POWER = 0.065, 0.035, 0.5
TYPICAL_FIRST_PAYMENT = 1000.0


# Laws of one year's payments, from their mean and standard deviation.
def normal(mean, deviation, rng):
    return rng.normal(mean, deviation)


def gamma(mean, deviation, rng):
    return rng.gamma((mean / deviation) ** 2, deviation**2 / mean)


def lognormal(mean, deviation, rng):
    log_variance = np.log1p((deviation / mean) ** 2)
    return rng.lognormal(np.log(mean) - log_variance / 2, np.sqrt(log_variance))


def lumpy(mean, deviation, rng):
    """A Poisson number of exponential payments: often none at all, which ties the ratios."""
    size = deviation**2 / (2 * mean)
    return rng.gamma(rng.poisson(mean / size), size)


def triangles(years, samples, rng, law=gamma, variation=(0.2, 1.0), departure=None):
    """Mack's model with f_j = 1 + 1.5 / (j + 1)^1.5, or a departure from it.

    For an accident year of typical size, the coefficient of variation of the year's payments rises evenly through
    `variation`. First payments are lognormal with a log deviation of 0.5. This generator shares nothing with the
    product's.
    """
    cells = np.full((samples, years, years), np.nan)
    cells[:, :, 0] = TYPICAL_FIRST_PAYMENT * rng.lognormal(0, 0.5, (samples, years))
    by_calendar_year, by_origin = rng.choice([-1, 1], (2, samples, years))
    typical, surprise = TYPICAL_FIRST_PAYMENT, np.zeros((samples, years))
    for j, relative in enumerate(np.linspace(*variation, years - 1)):
        count, growth = years - 1 - j, 1.5 / (j + 1) ** 1.5
        before = cells[:, :count, j]
        mean, deviation = growth * before, relative * growth * np.sqrt(typical * before)
        expected = mean
        match departure:
            case "proportional_mean":
                mean = np.full_like(before, growth * typical)
            case "factor_correlation":
                mean = mean * np.where(surprise[:, :count] > 0, 1.3, 0.7) ** (j > 0)
            case "calendar_effect":
                mean = mean * (1 + 0.4 * by_calendar_year[:, j + 1 :])
            case "origin_independence":
                mean = mean * (1 + 0.3 * by_origin[:, :count])
            case "variance_structure":
                deviation = relative * mean
        payments = law(mean, deviation, rng)
        cells[:, :count, j + 1] = before + payments
        typical, surprise = typical * (1 + growth), payments - expected
    return cells


MODELS = {
    "normal": partial(triangles, law=normal, variation=(0.1, 0.5)),
    "gamma": partial(triangles, law=gamma),
    "lognormal": partial(triangles, law=lognormal),
    "lumpy": partial(triangles, law=lumpy, variation=(0.3, 2.5)),
}


def rejection_rates(stack, rng):
    """By test, how often its own p-value is at most 5%; for "family", how often any verdict is a rejection."""
    rejected = dict.fromkeys([*TESTS, "family"], 0)
    for cells in stack:
        tests = assess_triangle(cells, DRAWS, rng)
        rejected["family"] += any(test.verdict == "rejected" for test in tests)
        for test in tests:
            rejected[test.id] += test.p_value is not None and test.p_value <= LEVEL
    return {name: count / len(stack) for name, count in rejected.items()}


def size_misses(samples):
    header("Law", "Years", *(f"`{test}`" for test in TESTS), "Family")
    for number, (name, model) in enumerate(MODELS.items()):
        for years in (5, 10, 15):
            rng = np.random.default_rng([1, number, years])
            rates = rejection_rates(model(years, samples, rng), rng)
            row(name, years, *(f"{rate:.1%}" for rate in rates.values()))
            for test, rate in rates.items():
                if rate > HIGHEST_SIZE or (test in CONTINUOUS and rate < LOWEST_SIZE):
                    yield f"{test} rejects {rate:.2%} of {name} triangles of {years} years"


def power_misses(samples):
    lengths = (5, 10, 15, 25)
    header("Test", *(f"{years} years" for years in lengths))
    for number, test in enumerate(TESTS):
        power = {}
        for years in lengths:
            rng = np.random.default_rng([2, number, years])
            power[years] = rejection_rates(triangles(years, samples, rng, departure=test), rng)[test]
        row(f"`{test}`", *(f"{rate:.0%}" for rate in power.values()))
        if power[25] < LOWEST_POWER:
            yield f"{test} has a power of {power[25]:.1%} at 25 years"


def main():
    parser = argparse.ArgumentParser(description="Size and power of the triangle tests.")
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--power-samples", type=int, default=500)
    arguments = parser.parse_args()
    print(f"Rejections at 5% of {arguments.samples:,} triangles from the model\n")
    misses = list(size_misses(arguments.samples))
    print(f"\nRejections at 5% of {arguments.power_samples:,} triangles that depart from the test's assumption\n")
    misses += power_misses(arguments.power_samples)
    print("", *(f"MISS: {miss}" for miss in misses), sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
