"""Coverage of the 90% intervals, through the product's own estimators and intervals. All laws are made up.

    python validation/coverage.py [--samples N] [--draws 199] [--only lognormal]

Prints Markdown tables, and exits with 1 if the lognormal interval's coverage leaves 87% to 93%.
"""

import argparse
import sys
from functools import partial
from itertools import islice, product

import numpy as np

from uspcal.data import Claims, Triangle
from uspcal.findings import NotApplicable
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss, excess_of_loss_factor
from uspcal.methods.excess_of_loss.interval import excess_of_loss_interval
from uspcal.methods.lognormal.fit import fit_lognormal
from uspcal.methods.lognormal.interval import true_over_fitted
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich
from uspcal.methods.merz_wuthrich.interval import merz_wuthrich_interval, true_deviation
from uspcal.reserving.chain_ladder import chain_ladder
from uspcal.reserving.simulation import MackModel, StepLaw
from uspcal.statistics.intervals import central_limits

LENGTHS = (5, 10, 15)
LOWEST, HIGHEST = 0.87, 0.93
LOSS_RATIO = 0.75
BATCH = 100


def lognormal_trials(sigma, delta, growth, years, draws, rng):
    """The truth and its interval, for histories with the mean and variance of Annex XVII B, fitted in batches."""
    x = 1000 * (1 + growth) ** np.arange(years)
    variance = sigma**2 * ((1 - delta) * x.mean() * x + delta * x**2)
    log_variance = np.log1p(variance / (LOSS_RATIO * x) ** 2)
    while True:
        y = rng.lognormal(np.log(LOSS_RATIO * x) - log_variance / 2, np.sqrt(log_variance), (BATCH, years))
        fits = fit_lognormal(x, y)
        candidates = fits.sigma_hat * true_over_fitted(x, fits.delta, fits.gamma, draws, rng)
        for column, sigma_hat in zip(candidates.T, fits.sigma_hat, strict=True):
            yield sigma, central_limits(column, sigma_hat * np.sqrt((years + 1) / (years - 1)))


def triangle_trial(first_growth, decay, scatter, floor, years, draws, rng):
    """Step j adds `first_growth` * `decay`^j of the amount paid. The payment's variation starts at `scatter`."""
    steps, paid = [], 1000.0
    for j in range(years - 1):
        growth, variation = first_growth * decay**j, scatter * decay ** (-j / 3)
        steps.append(StepLaw(factor=1 + growth, variance=paid * (variation * growth) ** 2, floor=floor))
        paid *= 1 + growth
    model = MackModel(1000 * 1.03 ** np.arange(years), tuple(steps))
    cells = model.simulate(1, rng)[0]
    fit = estimate_merz_wuthrich(Triangle.of(cells))
    if isinstance(fit, NotApplicable):
        return None, None
    truth = float(true_deviation(chain_ladder(cells), model))
    return truth, merz_wuthrich_interval(cells, fit.estimate, draws=draws, rng=rng)


def claims_trial(groups, years, draws, rng):
    """Each group is (claims a year, eta, retention, cover), in units of the median claim. Premiums are equal."""
    fits, factors = [], []
    for yearly, eta, retention, cover in groups:
        claims = Claims(np.arange(years).repeat(yearly), rng.lognormal(0.0, eta, years * yearly))
        fits.append(estimate_excess_of_loss(claims, retention, cover))
        factors.append(excess_of_loss_factor(np.exp(eta**2 / 2), np.exp(2 * eta**2), retention, cover))
    return np.mean(factors), excess_of_loss_interval(fits, [1.0] * len(fits), draws=draws, rngs=[rng] * len(fits))


def repeated(trial, *arguments):
    while True:
        yield trial(*arguments)


def lognormal_laws():
    # With flat exposure every delta is the same law.
    for sigma, (growth, delta) in product((0.05, 0.25), ((0.0, 1), (0.15, 0), (0.15, 0.5), (0.15, 1))):
        exposure = f"exposure +{growth:.0%} a year, δ {delta}" if growth else "flat exposure"
        yield f"σ {sigma:.0%}, {exposure}", partial(lognormal_trials, sigma, delta, growth)


def triangle_laws():
    yield "Short tail, steady", partial(repeated, triangle_trial, 0.5, 0.4, 0.1, 1.0)
    yield "Short tail, with recoveries", partial(repeated, triangle_trial, 0.5, 0.4, 0.3, 0.5)
    yield "Long tail, steady", partial(repeated, triangle_trial, 1.5, 0.6, 0.1, 1.0)
    yield "Long tail, volatile", partial(repeated, triangle_trial, 1.5, 0.6, 0.4, 1.0)


def claims_laws():
    groups = [(10, 1, 5, None), (10, 1.5, 20, None), (100, 1.5, 20, None), (100, 2, 100, None)]
    groups += [(10, 1.5, 20, 200), (100, 1.5, 20, 200), (100, 1.5, 20, 2000), (1, 1.5, 20, None), (10, 2, 20, 20)]
    for group in groups:
        yearly, eta, retention, cover = group
        yield (
            f"{yearly} a year, η {eta}, {cover or 'unlimited'} xs {retention}",
            partial(repeated, claims_trial, [group]),
        )
    yield "Two risk groups: the first and the third law", partial(repeated, claims_trial, [groups[0], groups[2]])


SAMPLES = {"lognormal": 2_000, "merz_wuthrich": 1_000, "excess_of_loss": 1_000}
METHODS = {"lognormal": lognormal_laws, "merz_wuthrich": triangle_laws, "excess_of_loss": claims_laws}


def measure(trials):
    """Coverage, its standard error, and how often the truth lies above, among the samples that get an interval."""
    results = [(truth, limits) for truth, limits in trials if limits]
    covered = np.mean([limits.low <= truth <= limits.high for truth, limits in results])
    above = np.mean([truth > limits.high for truth, limits in results])
    return covered, np.sqrt(covered * (1 - covered) / len(results)), above


def main():
    parser = argparse.ArgumentParser(description="Coverage of the 90% intervals.")
    parser.add_argument("--samples", type=int, help="for each figure")
    parser.add_argument("--draws", type=int, default=199)
    parser.add_argument("--only", choices=METHODS)
    arguments = parser.parse_args()
    print("Coverage ± standard error (truth above the interval), in %")
    misses = []
    for number, (method, laws) in enumerate(METHODS.items()):
        if arguments.only not in (None, method):
            continue
        samples = arguments.samples or SAMPLES[method]
        print(
            f"\n| `{method}`, {samples:,} samples |",
            " | ".join(f"{years} years" for years in LENGTHS),
            "|\n|---|---|---|---|",
        )
        for place, (law, trials) in enumerate(laws()):
            cells = []
            for years in LENGTHS:
                rng = np.random.default_rng([number, place, years])
                covered, error, above = measure(islice(trials(years, arguments.draws, rng), samples))
                cells.append(f"{100 * covered:.1f} ± {100 * error:.1f} ({100 * above:.1f})")
                if method == "lognormal" and not LOWEST <= covered <= HIGHEST:
                    misses.append(f"MISS: {law}, {years} years: {covered:.1%}")
            print(f"| {law} |", " | ".join(cells), "|", flush=True)
    print("", *misses, sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
