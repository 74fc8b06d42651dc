"""Coverage of the plan's 90% range: how often it holds the estimate that later years of data really give.

    python validation/projection.py [--samples 400] [--draws 199] [--only lognormal]

Each trial draws a whole history from a made-up law, shows the method its first years, and recalibrates on the rest
with the product's own estimator. Prints Markdown, and exits with 1 if a coverage is shown to lie outside 87% to 93%.
"""

import argparse
import sys
from functools import partial

import numpy as np

from uspcal.data import Claims, History, Triangle
from uspcal.findings import NotApplicable
from uspcal.methods.case import Growth
from uspcal.methods.excess_of_loss.case import ExcessOfLossCase
from uspcal.methods.excess_of_loss.covered_claims import CoveredClaims
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.merz_wuthrich.case import MerzWuthrichCase
from uspcal.methods.stop_loss.case import CoveredLosses, StopLossCase
from uspcal.reserving.simulation import MackModel, StepLaw
from uspcal.statistics.intervals import central_limits

FIRST_YEAR, HORIZON = 2001, 5
LENGTHS, AHEAD = (5, 10), (1, 5)
LOWEST, HIGHEST = 0.87, 0.93


def lognormal(sigma, delta, growth, known, rng):
    x = 1000 * (1 + growth) ** np.arange(known + HORIZON)
    variance = np.log1p(sigma**2 * ((1 - delta) * x[:known].mean() / x + delta) / 0.75**2)
    y = rng.lognormal(np.log(0.75 * x) - variance / 2, np.sqrt(variance))
    return LognormalCase(History(FIRST_YEAR + np.arange(len(x)), x, y)), growth


def triangle(first_growth, decay, scatter, known, rng):
    """Step j adds `first_growth` * `decay`^j of the amount paid. The payment's variation starts at `scatter`."""
    steps, paid, count = [], 1000.0, known + HORIZON
    for j in range(known - 1):
        growth, variation = first_growth * decay**j, scatter * decay ** (-j / 3)
        steps.append(StepLaw(factor=1 + growth, variance=paid * (variation * growth) ** 2))
        paid *= 1 + growth
    first = 1000 * 1.03 ** np.arange(count) * rng.lognormal(0, 0.1, count)
    cells = MackModel(first, tuple(steps)).simulate(1, rng)[0]
    return MerzWuthrichCase(Triangle(FIRST_YEAR + np.arange(count), cells, FIRST_YEAR + count - 1), 0.05), 0.03


def claims(yearly, eta, retention, cover, known, rng):
    years = np.repeat(FIRST_YEAR + np.arange(known + HORIZON), rng.poisson(yearly, known + HORIZON))
    return ExcessOfLossCase((CoveredClaims(Claims(years, rng.lognormal(0, eta, len(years))), retention, cover),)), 0.0


def annual_losses(eta, retention, cover, known, rng):
    years = FIRST_YEAR + np.arange(known + HORIZON)
    return StopLossCase((CoveredLosses(Claims(years, rng.lognormal(0, eta, len(years))), retention, cover),)), 0.0


LAWS = {
    "lognormal": {
        "σ 5%, flat exposure": partial(lognormal, 0.05, 1, 0.0),
        "σ 25%, +3% a year, δ 1": partial(lognormal, 0.25, 1, 0.03),
        "σ 10%, +15% a year, δ 0": partial(lognormal, 0.1, 0, 0.15),
        "σ 10%, +15% a year, δ 1": partial(lognormal, 0.1, 1, 0.15),
    },
    "merz_wuthrich": {
        "short tail, steady": partial(triangle, 0.5, 0.4, 0.1),
        "long tail, steady": partial(triangle, 1.5, 0.6, 0.1),
        "long tail, volatile": partial(triangle, 1.5, 0.6, 0.4),
    },
    "excess_of_loss": {
        "20 claims a year, η 1, unlimited xs 5": partial(claims, 20, 1, 5, None),
        "100 claims a year, η 1.5, 200 xs 20": partial(claims, 100, 1.5, 20, 200),
    },
    "stop_loss": {"η 0.2, 0.4 xs 1.15": partial(annual_losses, 0.2, 1.15, 0.4)},
}


def trial(law, known, draws, rng):
    """For each of `AHEAD`, -1 if the later estimate falls below the range, 1 above, and NaN if there is none."""
    whole, rate = law(known, rng)
    last = FIRST_YEAR + known - 1
    today = whole.as_at(last)
    if isinstance(estimate := today.estimate(), NotApplicable):
        return [np.nan] * len(AHEAD)
    index = (1 + rate) ** np.arange(1, HORIZON + 1)
    simulated = today.future_estimates(Growth(index, index), draws, rng)
    sides = []
    for ahead in AHEAD:
        later, limits = whole.as_at(last + ahead).estimate(), central_limits(simulated[ahead - 1], estimate)
        sides.append(np.nan if isinstance(later, NotApplicable) else int(later > limits.high) - int(later < limits.low))
    return sides


def main():
    parser = argparse.ArgumentParser(description="Coverage of the plan's 90% range.")
    parser.add_argument("--samples", type=int, default=400, help="for each figure")
    parser.add_argument("--draws", type=int, default=199)
    parser.add_argument("--only", choices=LAWS)
    arguments = parser.parse_args()
    titles = [f"{known} years + {ahead}" for known in LENGTHS for ahead in AHEAD]
    print("Coverage (later estimate above the range), in %\n\n| Method and law |", " | ".join(titles), "|")
    print("|---" * (len(titles) + 1) + "|")
    misses = []
    for number, (method, laws) in enumerate(LAWS.items()):
        for place, (name, law) in enumerate(laws.items() if arguments.only in (None, method) else ()):
            cells = []
            for known in LENGTHS:
                rng = np.random.default_rng([number, place, known])
                trials = np.array([trial(law, known, arguments.draws, rng) for _ in range(arguments.samples)])
                for ahead, column in zip(AHEAD, trials.T, strict=True):
                    sides = column[~np.isnan(column)]
                    covered = np.mean(sides == 0)
                    cells.append(f"{100 * covered:.1f} ({100 * np.mean(sides > 0):.1f})")
                    margin = 2 * np.sqrt(covered * (1 - covered) / len(sides))
                    if not LOWEST - margin <= covered <= HIGHEST + margin:
                        misses.append(f"MISS: {method}, {name}, {known} years + {ahead}: {covered:.1%}")
            print(f"| `{method}`, {name} |", " | ".join(cells), "|", flush=True)
    print("", *misses, sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
