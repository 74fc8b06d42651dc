"""The one-year error net of recoveries against the true one, on MADE-UP pairs of triangles with known correlations.

    python validation/recoveries.py

The truth owes nothing to the package: each pair is given its next diagonal from the known model, and is reserved again
by two chain ladders written here. Exits with 1 if a mean estimate is more than 10% from the truth.
"""

import argparse
import sys

import numpy as np

from uspcal.cross_checks import recoveries, triangle

PAIRS, OUTCOMES = 400, 50_000
TARGET = 0.10
# Accident years, the correlations of the first steps (the last holds on), and whether recoveries start at 0.
CASES = {
    "0.8, then 0.1": (10, [0.8, 0.1], False),
    "0.9, 0.6, 0.3, 0, then -0.3": (10, [0.9, 0.6, 0.3, 0, -0.3], False),
    "-0.5, 0, 0.4, then 0.8": (10, [-0.5, 0, 0.4, 0.8], False),
    "0.8, then 0.1; recoveries start at 0": (10, [0.8, 0.1], True),
    "0.8, then 0.1; 15 years": (15, [0.8, 0.1], False),
    "0.8, then 0.1; 6 years": (6, [0.8, 0.1], False),
}


def squares(count, years, correlations, from_zero, rng):
    """Payments and recoveries by pair, accident year and development year. The shocks are skewed."""
    paid, recovered = np.zeros((2, count, years, years))
    paid[..., 0] = rng.uniform(900, 1100, (count, years))
    recovered[..., 0] = 0 if from_zero else paid[..., 0] * rng.uniform(0.15, 0.25, (count, years))
    for step in range(years - 1):
        rho = correlations[min(step, len(correlations) - 1)]
        first, other = (rng.gamma(16, size=(2, count, years)) - 16) / 4 * 0.65**step
        second = rho * first + (1 - rho**2) ** 0.5 * other
        before = paid[..., step]
        volume = 0.5 * before if from_zero and step == 0 else recovered[..., step]
        paid[..., step + 1] = before * (1 + 0.6 * 0.5**step) + 2 * first * before**0.5
        recovered[..., step + 1] = recovered[..., step] + 0.8 * 0.5**step * volume + 2.5 * second * volume**0.5
    return paid, recovered


def net_ultimate(paid, recovered, from_zero, later):
    """As estimated `later` years after the valuation date."""
    paid, recovered, years = paid.copy(), recovered.copy(), paid.shape[1]
    for step in range(years - 1):
        known = years - 1 - step + later
        for amounts, base in ((recovered, paid if from_zero and step == 0 else recovered), (paid, paid)):
            rate = (amounts[:, :known, step + 1] - amounts[:, :known, step]).sum(1) / base[:, :known, step].sum(1)
            amounts[:, known:, step + 1] = amounts[:, known:, step] + rate[:, None] * base[:, known:, step]
    return (paid - recovered)[..., -1].sum(axis=1)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| Correlations by step | Braun | Bootstrap | Net triangle | Braun, 5% to 95% | Warned |")
    print("|---|--:|--:|--:|--:|--:|")
    missed = False
    for seed, (name, (years, correlations, from_zero)) in enumerate(CASES.items()):
        rng = np.random.default_rng(seed)
        paid, recovered = squares(OUTCOMES, years, correlations, from_zero, rng)
        today, next_year = (net_ultimate(paid, recovered, from_zero, later) for later in (0, 1))
        truth = np.mean((next_year - today) ** 2) ** 0.5
        seen = np.add.outer(range(years), range(years)) < years
        ratios, warned = [], 0
        for pair in range(PAIRS):
            data = (triangle(np.where(seen, each[pair], np.nan)) for each in (paid, recovered))
            result = recoveries(*data, simulations=2000, seed=pair)
            forms = result, result.variants["bootstrap"], result.variants["net_mack"]
            ratios.append([form.one_year_standard_error / truth for form in forms])
            warned += any(finding.code == "recovery_methods_differ" for finding in result.findings)
        braun, drawn, net = np.mean(ratios, axis=0)
        low, high = np.quantile(np.array(ratios)[:, 0], [0.05, 0.95])
        print(f"| {name} | {braun:.2f} | {drawn:.2f} | {net:.2f} | {low:.2f} to {high:.2f} | {warned} |", flush=True)
        missed |= max(abs(braun - 1), abs(drawn - 1)) > TARGET
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
