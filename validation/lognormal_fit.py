"""Is the lognormal fit ever worse than a dense grid with a polish?

    python validation/lognormal_fit.py PUBLIC_FOLDER [--simulated N]

PUBLIC_FOLDER holds schedule_p_1988_1997.csv: the Schedule P data of Meyers and Shi (Casualty Actuarial Society).
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from lognormal_reference import criterion, grid_and_polish, hard_history

from uspcal.data import History
from uspcal.methods.lognormal.assumptions import simulate
from uspcal.methods.lognormal.diagnosing import likelihood_profile
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.lognormal.fit import fit_lognormal

USABLE_HISTORIES = 418
TOLERANCE = 1e-9


def schedule_p_fits(folder):
    cells = pd.read_csv(folder / "schedule_p_1988_1997.csv").query("DevelopmentLag == 1").sort_values("AccidentYear")
    fits = {
        line: estimate_lognormal(History(rows.AccidentYear, rows.EarnedPremNet, rows.IncurLoss))
        for line, rows in cells.groupby(["LOB", "GRCODE"])
    }
    return {line: fit for line, fit in fits.items() if isinstance(fit, LognormalEstimate)}


def compare(label, fits):
    """Print a row of the table. Both answers are scored by the reference's own criterion."""
    excesses = []
    for fit in fits:
        x, y = np.array(fit.exposure), np.array(fit.outcome)
        excesses.append(criterion(x, y, fit.delta, fit.gamma) - grid_and_polish(x, y)[0])
    worse = sum(not excess <= TOLERANCE for excess in excesses)
    on_bound = sum(fit.delta in (0, 1) for fit in fits)
    two_minima = sum(likelihood_profile(fit).second_minimum is not None for fit in fits)
    print(f"| {label} | {len(fits):,} | {on_bound:,} | {two_minima} | {worse} | {max(excesses):.0e} |")
    return worse == 0


def reproduces_known_trap(fit):
    """The expected figures come from a separate implementation."""
    false_minimum = likelihood_profile(fit).second_minimum.sigma_hat
    print(f"\nppauto 23663: sigma_hat {fit.sigma_hat:.6f} at delta {fit.delta:.4f}; false minimum {false_minimum:.4f}")
    return (round(fit.sigma_hat, 6), round(fit.delta, 4), round(false_minimum, 4)) == (0.490924, 0.9833, 0.1526)


def report_speed(fits, rng):
    batch, single = [], []
    for fit in fits:
        outcomes = simulate(fit, 10_000, rng)
        start = time.process_time()
        fit_lognormal(fit.exposure, outcomes)
        middle = time.process_time()
        fit_lognormal(fit.exposure, fit.outcome)
        batch.append((middle - start) / len(outcomes))
        single.append(time.process_time() - middle)
    print(
        f"Processor time at 10 years, median over {len(fits)} histories: {np.median(batch) * 1e6:.1f} microseconds a "
        f"fit in a batch of 10,000 (at worst {max(batch) * 1e6:.1f}), {np.median(single) * 1e3:.1f} ms alone"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("public_folder", type=Path)
    parser.add_argument("--simulated", type=int, default=2000)
    arguments = parser.parse_args()
    rng = np.random.default_rng(1)
    real = schedule_p_fits(arguments.public_folder)
    hard = [hard_history(rng) for _ in range(arguments.simulated)]

    print("| Histories | Count | Delta on a bound | Two minima | Worse than the reference | Largest excess |")
    print("|---|--:|--:|--:|--:|--:|")
    checks = [
        len(real) == USABLE_HISTORIES,
        compare("Schedule P", list(real.values())),
        compare("Simulated, hard", [estimate_lognormal(History(np.arange(len(x)), x, y)) for x, y in hard]),
        reproduces_known_trap(real["ppauto", 23663]),
    ]
    report_speed(list(real.values())[::10], rng)
    print("All targets met." if all(checks) else "A target was missed.")
    return 0 if all(checks) else 1


if __name__ == "__main__":
    sys.exit(main())
