"""Is the printed power that of the printed verdict?

    python validation/power.py [--samples 300]

A study judges all samples of a departure against its one null, at 5% over the number of tests. Here each sample is
fitted, given its own null and judged by Holm's rule in full, as if it were a study's data. Prints a Markdown table, and
exits with 1 if a printed power is above that rate by more than three standard errors.
"""

import argparse
import sys

import numpy as np
from printing import header, row
from triangle_tests import triangles

from uspcal.data import Claims, History, Triangle
from uspcal.methods.excess_of_loss import departures as claims_departures
from uspcal.methods.excess_of_loss.assumptions import TESTS as CLAIMS_TESTS
from uspcal.methods.excess_of_loss.assumptions import examine_claims
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss
from uspcal.methods.lognormal import departures as lognormal_departures
from uspcal.methods.lognormal.assumptions import assess_history, examine_lognormal
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.merz_wuthrich import departures as triangle_departures
from uspcal.methods.merz_wuthrich.assumptions import assess_triangle, examine_triangle
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich
from uspcal.methods.merz_wuthrich.null_distributions import null_model
from uspcal.methods.treaty.assumptions import assess_amounts, simulate_null

STUDY_DRAWS, OWN_DRAWS = 9_999, 499
YEARS = (5, 10, 15)
CLAIMS_A_YEAR = 30


def lognormal(years, samples, rng):
    """x grows by 5% a year; ln(y/x) has a standard deviation of 0.1."""
    x, noise = 1.05 ** np.arange(years), rng.standard_normal(years)
    fit = estimate_lognormal(History(np.arange(years), x, x * np.exp(0.1 * noise / noise.std())))

    def judged(y):
        own = estimate_lognormal(History(np.arange(years), x, y))
        return assess_history(own, OWN_DRAWS, rng)

    for test in examine_lognormal(fit, draws=STUDY_DRAWS, rng=rng)[0]:
        departure = lognormal_departures.DEPARTURES[test.id]
        yield test, map(judged, lognormal_departures.departed_outcomes(fit, departure, samples, rng))


def merz_wuthrich(years, samples, rng):
    cells = triangles(years, 1, rng, variation=(0.1, 0.5))[0]
    paid = Triangle.of(cells)
    tests, _ = examine_triangle(paid, estimate_merz_wuthrich(paid), draws=STUDY_DRAWS, rng=rng, tail_threshold=0.05)
    for test in tests:
        departure = triangle_departures.DEPARTURES[test.id]
        stack = triangle_departures.departed_triangles(null_model(cells), departure, samples, rng)
        yield test, (assess_triangle(departed, OWN_DRAWS, rng) for departed in stack)


def claims(years, samples, rng):
    """The null depends on the number of claims alone, so here too the samples share one."""
    count = years * CLAIMS_A_YEAR
    data = Claims(2001 + np.arange(count) % years, rng.lognormal(0, 1, count))
    null = simulate_null(count, STUDY_DRAWS, rng)
    for test in examine_claims(data, estimate_excess_of_loss(data, 5.0, None), draws=STUDY_DRAWS, rng=rng)[0]:
        departure = claims_departures.DEPARTURES[test.id]
        yield (
            test,
            (assess_amounts(CLAIMS_TESTS, logs, null) for logs in departure.law(departure.size, (samples, count), rng)),
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, default=300)
    samples = parser.parse_args().samples
    print(f"Printed power; in brackets, the share of {samples:,} samples rejected in full\n")
    header("Method", "Test", *(f"{years} years" for years in YEARS))
    misses = []
    for number, method in enumerate((lognormal, merz_wuthrich, claims)):
        cells = {}
        for years in YEARS:
            for test, families in method(years, samples, np.random.default_rng([number, years])):
                if test.power is None:
                    cells.setdefault(test.id, []).append("not testable")
                    continue
                rate = np.mean([t.verdict == "rejected" for family in families for t in family if t.id == test.id])
                cells.setdefault(test.id, []).append(f"{test.power:.1%} ({rate:.1%})")
                mean = (test.power + rate) / 2
                if test.power - rate > 3 * np.sqrt(mean * (1 - mean) * (1 / samples + 1 / test.power_draws)):
                    misses.append(f"{method.__name__} {test.id} at {years} years: {cells[test.id][-1]}")
        for name, figures in cells.items():
            row(f"`{method.__name__}`", f"`{name}`", *figures)
    print("", *(f"MISS: {miss}" for miss in misses), sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
