"""Coverage of the plan's 90% range: how often it holds the estimate that later years of data really give.

    python validation/projection.py [--samples 400] [--draws 199] [--only lognormal | scr]

Each trial draws a whole history from a made-up law, shows the method its first years, and recalibrates on the rest
with the product's own estimator. For the SCR it does so for several USPs at once, whose data are independent.
Prints Markdown, and exits with 1 if a coverage is shown to lie outside 87% to 93%.
"""

import argparse
import sys
from datetime import date
from functools import partial

import numpy as np

from uspcal.data import Claims, History, Triangle
from uspcal.findings import NotApplicable
from uspcal.law import Law
from uspcal.methods.case import Growth
from uspcal.methods.credibility import replaced
from uspcal.methods.excess_of_loss.case import ExcessOfLossCase
from uspcal.methods.excess_of_loss.covered_claims import CoveredClaims
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.merz_wuthrich.case import MerzWuthrichCase
from uspcal.methods.stop_loss.case import CoveredLosses, StopLossCase
from uspcal.methods.table import SEGMENT_METHODS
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

LAW = Law(date(2026, 12, 31))
STEADY, VOLATILE = partial(lognormal, 0.05, 1, 0.0), partial(lognormal, 0.12, 1, 0.03)
# By segment, the method and the law of its one USP. Every segment has the same volume, all in that risk.
BOOKS = {
    "four lognormal USPs": {
        "motor_liability": ("lognormal_net", VOLATILE),
        "other_motor": ("lognormal_net", STEADY),
        "fire_property": ("lognormal_net", STEADY),
        "general_liability": ("lognormal_net", VOLATILE),
    },
    "one USP by each of the four methods": {
        "motor_liability": ("merz_wuthrich", LAWS["merz_wuthrich"]["long tail, volatile"]),
        "other_motor": ("stop_loss", LAWS["stop_loss"]["η 0.2, 0.4 xs 1.15"]),
        "fire_property": ("excess_of_loss", LAWS["excess_of_loss"]["20 claims a year, η 1, unlimited xs 5"]),
        "general_liability": ("lognormal_net", VOLATILE),
    },
}


def estimates(law, known, draws, rng):
    """A row for each of `AHEAD`: today's estimate, the later one, then the simulated ones. NaN if there is none."""
    whole, rate = law(known, rng)
    last = FIRST_YEAR + known - 1
    today = whole.as_at(last)
    if isinstance(estimate := today.estimate(), NotApplicable):
        return np.full((len(AHEAD), 2 + draws), np.nan)
    index = (1 + rate) ** np.arange(1, HORIZON + 1)
    simulated = today.future_estimates(Growth(index, index), draws, rng)
    rows = []
    for ahead in AHEAD:
        later = whole.as_at(last + ahead).estimate()
        rows.append([estimate, np.nan if isinstance(later, NotApplicable) else later, *simulated[ahead - 1]])
    return np.array(rows)


def scrs(book, known, draws, rng):
    """As `estimates`, for premium and reserve risk. The SCR rises with it, so the two have the same coverage."""
    sigmas = []
    for key, (method, law) in book.items():
        rows, blend = estimates(law, known, draws, rng), replaced(SEGMENT_METHODS[method].parameter, key, LAW, True)
        rows = np.where(np.isfinite(rows), rows, rows[:, :1])  # data that give no estimate leave today's in place
        credibility = np.array([[LAW.credibility(key, known + ahead)] for ahead in AHEAD])
        sigmas.append(blend.sigma(rows, credibility))
    correlations = np.array([[LAW.correlation(one, other) for other in book] for one in book])
    return 3 * np.sqrt(np.einsum("sad,st,tad->ad", sigmas, correlations, sigmas))


def side(row):
    """-1 if the later figure falls below the range, 1 above, and NaN if there is none."""
    if np.isnan(later := row[1]):
        return np.nan
    limits = central_limits(row[2:], row[0])
    return int(later > limits.high) - int(later < limits.low)


def main():
    parser = argparse.ArgumentParser(description="Coverage of the plan's 90% range.")
    parser.add_argument("--samples", type=int, default=400, help="for each figure")
    parser.add_argument("--draws", type=int, default=199)
    parser.add_argument("--only", choices=[*LAWS, "scr"])
    arguments = parser.parse_args()
    titles = [f"{known} years + {ahead}" for known in LENGTHS for ahead in AHEAD]
    print("Coverage (later estimate above the range), in %\n\n| Method and law |", " | ".join(titles), "|")
    print("|---" * (len(titles) + 1) + "|")
    misses = []
    for number, (method, laws) in enumerate((LAWS | {"scr": BOOKS}).items()):
        for place, (name, law) in enumerate(laws.items() if arguments.only in (None, method) else ()):
            cells = []
            for known in LENGTHS:
                rng = np.random.default_rng([number, place, known])
                trial = partial(scrs if method == "scr" else estimates, law, known, arguments.draws, rng)
                trials = np.array([[side(row) for row in trial()] for _ in range(arguments.samples)])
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
