"""The stop-loss method on simulated lognormal years: the interval's coverage, and the tests' sizes and power.

    python validation/stop_loss.py [--histories 2000]

Prints Markdown tables. Coverage is reported as found. Exits with 1 if a test's size is outside 3.5% to 6.5%.
"""

import argparse
import sys
import warnings

import numpy as np
from scipy.special import ndtri

from uspcal.data import Claims
from uspcal.methods.stop_loss.assumptions import examine_annual_losses
from uspcal.methods.stop_loss.estimator import TREND_CHANCE, estimate_stop_loss
from uspcal.methods.stop_loss.interval import stop_loss_interval
from uspcal.methods.treaty.assumptions import score_statistics, simulate_null, sorted_scores
from uspcal.statistics.verdicts import LEVEL, holm, simulated_p_value

# The deviation of the logarithm, then the retention and the cover as multiples of the median loss.
TREATIES = ((0.15, 1.15, None), (0.15, 1.15, 0.3), (0.15, 1.4, None), (0.4, 1.5, None), (0.4, 1.5, 0.5))
DRAWS, SIZE_HISTORIES, SIZE_RANGE = 9_999, 10_000, (0.035, 0.065)


def fitted(losses, retention=1.0, cover=None):
    return estimate_stop_loss(Claims(np.arange(len(losses)), losses), retention, cover)


def true_factor(deviation, retention, cover):
    """From a million evenly spaced quantiles, without the product's formula."""
    gross = np.exp(deviation * ndtri((np.arange(1_000_000) + 0.5) / 1_000_000))
    return (gross - (gross - retention).clip(0, cover)).std() / gross.std()


def print_coverage(histories, rng):
    print("| Log deviation | Treaty | True factor | Years | Mean estimate | Coverage | Truth above | Mean width |")
    print("|---" * 8 + "|")
    outside = []
    for deviation, retention, cover in TREATIES:
        truth = true_factor(deviation, retention, cover)
        for years in (5, 10, 15):
            fits = [fitted(losses, retention, cover) for losses in rng.lognormal(0, deviation, (histories, years))]
            estimates = np.array([fit.estimate for fit in fits])
            low, high = np.transpose([stop_loss_interval([fit], [1.0], [rng]) for fit in fits])
            outside.append(np.mean((estimates < low) | (estimates > high)))
            print(
                f"| {deviation} | {cover or 'Unlimited'} xs {retention} | {truth:.1%} | {years} "
                f"| {estimates.mean():.1%} | {np.mean((low <= truth) & (truth <= high)):.1%} "
                f"| {np.mean(truth > high):.1%} | {np.mean(high - low):.1%} |"
            )
    print(f"\nThe estimate lies outside its own interval in at most {max(outside):.1%} of a row's histories.\n")


def size_misses(rng):
    print("| Years | Size, `lognormality` | Size, `tail_fit` | Family | Trend warning ", end="")
    print("| Power, `lognormality` | Power, `tail_fit` |\n" + "|---" * 7 + "|")
    for years in (5, 10, 15, 25):
        null = simulate_null(years, DRAWS, rng).statistics
        logs = rng.normal(0, 0.2, (SIZE_HISTORIES, years))
        observed = score_statistics(sorted_scores(logs))
        p = np.column_stack([simulated_p_value(observed[test], null[test]) for test in null])
        fits = [fitted(losses) for losses in np.exp(logs)]
        sizes, family = (p <= LEVEL).mean(axis=0), (holm(p) <= LEVEL).any(axis=1).mean()
        trends = np.mean([fit.trend.p_value <= TREND_CHANCE for fit in fits])
        runs = [examine_annual_losses(fit, draws=DRAWS, rng=rng)[0] for fit in fits[:10]]
        powers = np.mean([[test.power for test in tests] for tests in runs], axis=0)
        cells = [*(f"{share:.1%}" for share in (*sizes, family, trends)), *(f"{power:.0%}" for power in powers)]
        print(f"| {years} | {' | '.join(cells)} |")
        yield from (f"a size of {size:.1%} at {years} years" for size in sizes if size != size.clip(*SIZE_RANGE))


def main():
    parser = argparse.ArgumentParser(description="Coverage, sizes and power of the stop-loss method.")
    parser.add_argument("--histories", type=int, default=2_000, help="for each row of the coverage table")
    warnings.simplefilter("error")
    print_coverage(parser.parse_args().histories, np.random.default_rng(1))
    misses = list(size_misses(np.random.default_rng(2)))
    print("", *(f"MISS: {miss}" for miss in misses), sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
