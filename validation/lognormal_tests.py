"""How often do the lognormal method's tests reject sound histories, and how often unsound ones?

    python validation/lognormal_tests.py [--samples N] [--power-samples N]

Each history is fitted and tested against 199 draws from its own fitted model, by the code that a study runs. With 199
draws, 5% and Holm's 1% are both p-values that can occur.
"""

import argparse
import sys
from dataclasses import dataclass

import numpy as np
from printing import row

from uspcal.data import History
from uspcal.methods.lognormal.assumptions import TEST_IDS, assess_history
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.statistics.verdicts import LEVEL

DRAWS = 199
LEAST_SIZE, GREATEST_SIZE, LEAST_POWER = 0.035, 0.065, 0.5
SIZE_YEARS, POWER_YEARS = (5, 10, 15), (5, 10, 15, 25)


@dataclass(frozen=True)
class Law:
    """The model of Annex XVII with an expected ratio of 1; x rises geometrically by `growth` over the history."""

    growth: float
    delta: float
    sigma: float
    shuffled: bool = False

    def __str__(self):
        order = ", shuffled" if self.shuffled else ""
        return f"x spans {self.growth:g}-fold{order}; delta {self.delta:g}; sigma {self.sigma:.0%}"

    def draw(self, years, samples, rng):
        x = np.geomspace(1, self.growth, years)
        x = rng.permutation(x) if self.shuffled else x
        variance = np.log1p(self.sigma**2 * ((1 - self.delta) * x.mean() / x + self.delta))
        return x, x * rng.lognormal(-variance / 2, np.sqrt(variance), (samples, years))


# The last is the least favourable law found.
LAWS = (Law(2, 1, 0.1), Law(5, 0, 0.3), Law(5, 0.5, 0.15, shuffled=True), Law(30, 0.7, 0.2), Law(30, 1, 0.2))


def fixed_cost(x, shape, rng):
    return (x + 0.5 * x[0]) * rng.lognormal(0, 0.1, shape)


def steep_variance(x, shape, rng):
    deviation = 0.05 * (x / x[0]) ** 1.5
    return x * rng.lognormal(-(deviation**2) / 2, deviation, shape)


def pareto_ratio(x, shape, rng):
    return x * np.exp(rng.exponential(0.1, shape))


def autoregression(x, shape, rng):
    lags = np.abs(np.subtract.outer(np.arange(len(x)), np.arange(len(x))))
    return x * np.exp(0.1 * rng.standard_normal(shape) @ np.linalg.cholesky(0.7**lags).T)


def drift(x, shape, rng):
    return x * 1.02 ** np.arange(len(x)) * rng.lognormal(0, 0.1, shape)


# x grows by 7% a year, and ln(y/x) has a standard deviation of 0.1 unless the departure says otherwise.
DEPARTURES = {
    "proportional_mean": ("Mean of y proportional to x plus half the first x", fixed_cost),
    "variance_structure": ("Deviation of ln y rising from 0.05 as x^1.5", steep_variance),
    "lognormality": ("y/x Pareto with index 10", pareto_ratio),
    "independence": ("ln(y/x) autoregressive with coefficient 0.7", autoregression),
    "trend": ("y/x rising by 2% a year", drift),
}


def rejections(x, outcomes, rng):
    """By history and test: whether the p-value is at most 5%, and whether the verdict is `rejected`."""
    alone, adjusted = [], []
    for y in outcomes:
        fit = estimate_lognormal(History(np.arange(len(x)), x, y))
        tests = assess_history(fit, DRAWS, rng)
        alone.append([test.p_value <= LEVEL for test in tests])
        adjusted.append([test.verdict == "rejected" for test in tests])
    return np.array(alone), np.array(adjusted)


def marked(rate, as_required):
    return f"{rate:.1%}" if as_required else f"**{rate:.1%}**"


def size_misses(samples):
    row("Law", "Years", *(f"`{name}`" for name in TEST_IDS), "Any, after Holm")
    print("|---|" + "--:|" * (len(TEST_IDS) + 2))
    misses = 0
    for number, law in enumerate(LAWS):
        for years in SIZE_YEARS:
            rng = np.random.default_rng([1, number, years])
            alone, adjusted = rejections(*law.draw(years, samples, rng), rng)
            sizes, family = alone.mean(axis=0), adjusted.any(axis=1).mean()
            misses += np.sum(sizes > GREATEST_SIZE) + (family > GREATEST_SIZE)
            misses += np.sum(sizes < LEAST_SIZE)
            cells = (marked(size, LEAST_SIZE <= size <= GREATEST_SIZE) for size in sizes)
            row(law, years, *cells, marked(family, family <= GREATEST_SIZE))
    return misses


def power_misses(samples):
    row("Test", "Departure", *(f"{years} years" for years in POWER_YEARS))
    print("|---|---|" + "--:|" * len(POWER_YEARS))
    misses = 0
    for column, name in enumerate(TEST_IDS):
        description, draw = DEPARTURES[name]
        cells = []
        for years in POWER_YEARS:
            rng = np.random.default_rng([2, column, years])
            x = 1.07 ** np.arange(years)
            alone, adjusted = rejections(x, draw(x, (samples, years), rng), rng)
            power = alone[:, column].mean()
            missed = years == max(POWER_YEARS) and power < LEAST_POWER
            misses += missed
            cells.append(f"{marked(power, not missed)} ({adjusted[:, column].mean():.1%})")
        row(f"`{name}`", description, *cells)
    return misses


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--power-samples", type=int, default=1000)
    arguments = parser.parse_args()
    print(f"Power at 5% on {arguments.power_samples:,} histories; in brackets, after Holm's adjustment\n")
    misses = power_misses(arguments.power_samples)
    print(f"\nRejections at 5% on {arguments.samples:,} histories from the model; bold is outside the target\n")
    misses += size_misses(arguments.samples)
    print(f"\nTargets missed: {misses}")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
