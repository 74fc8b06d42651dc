"""Times the bootstraps on the Taylor-Ashe triangle against open-riskpy, ibnr and chainladder, which must be installed.

python benchmarks/bootstrap.py PUBLIC_FOLDER [--repeats N]

The folder holds taylor_ashe.csv. It needs a Unix system, for the peak memory. The exit status is 1 if a target is
missed.
"""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import date
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np
from targets import Target, peak_megabytes, report

DRAWS, MANY_DRAWS, WARM_UP_DRAWS = 100_000, 1_000_000, 1000
LEAST_SPEED_UP, LEAST_ONE_YEAR_SPEED_UP = 3, 2
MOST_MEGABYTES, MOST_MEGABYTES_FOR_MANY = 200, 400
# The contenders must do the same job. Their variants of the method differ by less than this.
MOST_GAP_IN_DEVIATION = 0.05
# A contender this many times slower than the fastest peer is timed once.
OUT_OF_THE_RACE = 10

Run = Callable[[int], float]  # from the number of draws to the deviation of the total


class Measure(NamedTuple):
    seconds: float
    megabytes: float
    deviation: float


def ours(method: str, horizon: str, values: np.ndarray) -> Run:
    from uspcal.cross_checks.bootstraps.bootstrap import bootstrap
    from uspcal.cross_checks.bootstraps.mack_bootstrap import mack_bootstrap
    from uspcal.data import Triangle

    def run(draws: int) -> float:
        function = bootstrap if method == "poisson" else mack_bootstrap
        result = function(Triangle.of(values), simulations=draws, horizon=horizon)
        return result.standard_error or result.one_year_standard_error

    return run


def riskpy(values: np.ndarray) -> Run:
    from riskpy import reserving

    return lambda draws: reserving.bootstrap_chain_ladder(reserving.Triangle(values), n=draws, seed=1).total_se


def ibnr_cells(values: np.ndarray):
    import pyarrow as pa

    rows, columns = np.nonzero(~np.isnan(values))
    return pa.table({"origin_period": 2001 + rows, "dev_lag": 12 * (columns + 1), "value": values[rows, columns]})


def ibnr(values: np.ndarray) -> Run:
    from ibnr.methods import odp_bootstrap

    cells = ibnr_cells(values)
    return lambda draws: odp_bootstrap(cells, n_draws=draws, seed=1).totals["sd_ibnr"][0].as_py()


def ibnr_one_year(generator: str, values: np.ndarray) -> Run:
    """Its kernel, which is faster than `methods.one_year_cdr`, with the fit off the clock."""
    from ibnr.kernels import cohort_grid_frame
    from ibnr.kernels.cdr import simulate_one_year_cdr
    from ibnr.kernels.mack import fit_mack_grid

    cells = ibnr_cells(values).to_pandas()
    cells["origin_period"] = [date(year, 1, 1) for year in cells["origin_period"]]
    fit = fit_mack_grid(cohort_grid_frame(cells, dev_grain_months=12, measure="cumulative"))
    return lambda draws: simulate_one_year_cdr(fit, n_draws=draws, seed=1, generator=generator).samples[:, -1].std()


def ibnr_one_year_in_full(values: np.ndarray) -> Run:
    """With the fit and the quantiles, as ours is timed. It is shown beside the kernel, which sets the target."""
    from ibnr.methods import one_year_cdr

    run = partial(one_year_cdr, ibnr_cells(values), seed=1, sigma_rule="mack")
    return lambda draws: run(n_draws=draws).totals["sd_ultimate_change"][0].as_py()


def chainladder(values: np.ndarray) -> Run:
    import chainladder as cl

    triangle = cl.load_sample("genins")
    np.testing.assert_array_equal(triangle.values[0, 0], values)

    def run(draws: int) -> float:
        samples = cl.BootstrapODPSample(n_sims=draws, random_state=1).fit_transform(triangle)
        return np.nansum(cl.Chainladder().fit(samples).ibnr_.values, axis=(1, 2, 3)).std()

    return run


TASKS = {
    "uspcal": partial(ours, "poisson", "ultimate"),
    "open-riskpy": riskpy,
    "ibnr": ibnr,
    "chainladder": chainladder,
    "uspcal, one year, Poisson": partial(ours, "poisson", "one_year"),
    "ibnr, one year, Poisson": partial(ibnr_one_year, "odp_bootstrap"),
    "uspcal, one year, Mack": partial(ours, "mack", "one_year"),
    "ibnr, one year, Mack": partial(ibnr_one_year, "mack"),
    "ibnr, one_year_cdr": ibnr_one_year_in_full,
    "uspcal, both horizons": partial(ours, "poisson", "both"),
}
PEERS = ("open-riskpy", "ibnr", "chainladder")


def timed(task: str, folder: Path, draws: int) -> Measure:
    """The clock starts after the imports and a small run. The memory is the whole process's."""
    run = TASKS[task](np.genfromtxt(folder / "taylor_ashe.csv", delimiter=",", skip_header=1)[:, 1:])
    run(WARM_UP_DRAWS)
    start = time.perf_counter()
    deviation = run(draws)
    seconds = time.perf_counter() - start
    return Measure(seconds, peak_megabytes(), float(deviation))


def in_fresh_process(task: str, folder: Path, draws: int) -> Measure:
    command = [sys.executable, __file__, str(folder), "--task", task, "--draws", str(draws)]
    return Measure(*map(float, subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()))


def compare(folder: Path, repeats: int) -> dict[str, Measure]:
    """The best time and the worst memory of each. They take turns, to share any noise."""
    found = {task: [in_fresh_process(task, folder, DRAWS)] for task in TASKS}
    limit = OUT_OF_THE_RACE * min(found[peer][0].seconds for peer in PEERS)
    for task in [task for task in TASKS if found[task][0].seconds < limit] * (repeats - 1):
        found[task].append(in_fresh_process(task, folder, DRAWS))
    return {task: min(runs)._replace(megabytes=max(run.megabytes for run in runs)) for task, runs in found.items()}


def targets_hold(folder: Path, repeats: int) -> bool:
    print(", ".join(f"{name} {version(name)}" for name in ("uspcal", *PEERS, "numpy")), flush=True)
    best = compare(folder, repeats)
    best["uspcal, both, a million"] = many = in_fresh_process("uspcal, both horizons", folder, MANY_DRAWS)
    for task, measure in best.items():
        print(f"  {task:28}{measure.seconds:7.3f} s {measure.megabytes:6.0f} MB  deviation {measure.deviation:,.0f}")
    one_year = {model: (f"uspcal, one year, {model}", f"ibnr, one year, {model}") for model in ("Poisson", "Mack")}
    floors = [("Speed-up", min(best[peer].seconds for peer in PEERS) / best["uspcal"].seconds, LEAST_SPEED_UP)]
    floors += [
        (f"Speed-up over one year, {model}", best[peer].seconds / best[own].seconds, LEAST_ONE_YEAR_SPEED_UP)
        for model, (own, peer) in one_year.items()
    ]
    pairs = [*(("uspcal", peer) for peer in PEERS), *one_year.values()]
    gap = max(abs(best[own].deviation / best[peer].deviation - 1) for own, peer in pairs)
    ceilings = [
        ("Peak memory in MB", max(best[task].megabytes for task in TASKS if "uspcal" in task), MOST_MEGABYTES),
        ("Peak memory in MB, a million draws", many.megabytes, MOST_MEGABYTES_FOR_MANY),
        ("Largest gap to a peer's deviation, in %", 100 * gap, 100 * MOST_GAP_IN_DEVIATION),
    ]
    return report(
        [
            *(Target(name, figure, least=limit) for name, figure, limit in floors),
            *(Target(name, figure, most=limit) for name, figure, limit in ceilings),
        ]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--task", choices=list(TASKS), help="time one contender only")
    parser.add_argument("--draws", type=int, default=DRAWS, help="with --task")
    options = parser.parse_args()
    if options.task:
        print(*timed(options.task, options.folder, options.draws))
    else:
        sys.exit(not targets_hold(options.folder, options.repeats))
