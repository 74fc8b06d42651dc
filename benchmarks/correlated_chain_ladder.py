"""Times the correlated chain ladder against NumPyro on the construction line. NumPyro and ArviZ must be installed.

python benchmarks/correlated_chain_ladder.py [--repeats N] [--seed N]

Each time is of a whole process, with its imports and NumPyro's compilation. Both stop at an R-hat under 1.01 and bulk
and tail effective sizes over 1,000. NumPyro is told how many draws that takes, from a longer run off the clock; uspcal
finds out on the clock, and runs the one-year step too. It needs a Unix system, for the peak memory. The exit status is
1 if a target is missed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

import correlated_chain_ladder_numpyro as peer
import numpy as np
from targets import Target, peak_megabytes, report

LEAST_SPEED_UP, MOST_MEGABYTES = 3, 500
R_HAT, EFFECTIVE_SIZE = 1.01, 1000
DIAGONALS = DRAWS = 10_000
LONG_RUN, STEP = 10_000, 100  # NumPyro's draws in each chain
# In Monte Carlo standard errors. Two samplers of one posterior pass on some 60 figures over 99 times in 100.
MOST_GAP = 4

PRIORS = {
    "log_loss_ratio": {"mean": peer.MEAN.tolist(), "sd": peer.SD.tolist()},
    "origin_spread": peer.SPREAD.tolist(),
    "development": peer.DEVELOPMENT,
    "variance_step": peer.VARIANCE_STEP,
    "correlation": peer.CORRELATION,
}


def data(triangle: str, premiums: str, column: int) -> tuple:
    from uspcal.data import Series, Triangle

    cells, amounts = peer.table(triangle), peer.table(premiums)
    return Triangle(cells[:, 0], cells[:, 1:], int(cells[-1, 0])), Series(amounts[:, 0], amounts[:, column])


CONSTRUCTION = ("construction_line_paid", "construction_line_premium", 1)
MEDICAL = ("medical_liability_net_paid", "medical_liability_premium", 3)


def fit(tables: tuple, priors: dict | None, seed: int) -> dict:
    """`moments` holds a mean, a deviation and the effective size behind them."""
    from uspcal.cross_checks.bayesian.correlated_chain_ladder import correlated_chain_ladder

    result = correlated_chain_ladder(*data(*tables), priors=priors, seed=seed, sensitivities=False)
    if result.reason:
        sys.exit(f"MISSED: {result}")
    law, run = result.distribution, result.posterior.convergence
    moments = {
        p.name if p.index is None else f"{p.name} {p.index}": (p.mean, p.sd, min(p.bulk_ess, p.tail_ess))
        for p in result.posterior.parameters
    }
    moments["reserve"] = (law.mean, law.standard_deviation, (law.standard_deviation / law.mean_error) ** 2)
    return {"moments": moments, "r_hat": run.r_hat, "size": min(run.bulk_ess, run.tail_ess), "draws": run.draws}


def one_year(seed: int) -> dict:
    """The step alone is on the clock. The memory is the whole process's, with the fit."""
    from uspcal.cross_checks.bayesian.model import Draws, Model
    from uspcal.cross_checks.bayesian.one_year import reweighted
    from uspcal.cross_checks.bayesian.prediction import Future
    from uspcal.cross_checks.bayesian.priors import taken_priors
    from uspcal.cross_checks.bayesian.sampler import CHAINS, Sampler

    (paid, premiums), rng = data(*CONSTRUCTION), np.random.default_rng(seed)
    model = Model.of(paid, taken_priors(paid, premiums, PRIORS, None))
    pooled = Sampler(model, rng).converge(-(-DRAWS // CHAINS)).draws.pooled()
    chosen = rng.choice(len(pooled.rho), DRAWS, replace=False)
    draws = Draws(**{name: values[chosen] for name, values in vars(pooled).items()})
    start = time.perf_counter()
    deviation = reweighted(Future.of(model, draws), DIAGONALS, rng).outcomes.std()
    step = time.perf_counter() - start
    return {"step": step, "megabytes": peak_megabytes(), "deviation": deviation}


TASKS = {
    "construction": lambda seed: fit(CONSTRUCTION, PRIORS, seed),
    "medical": lambda seed: fit(MEDICAL, None, seed),
    "one_year": one_year,
}


def in_fresh_process(*arguments: object) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True)
    return time.perf_counter() - start, done.stdout


def ours(task: str, seed: int) -> dict:
    seconds, output = in_fresh_process(__file__, "--task", task, "--seed", seed)
    return {"seconds": seconds, **json.loads(output)}


def numpyro(draws: int, seed: int) -> tuple[float, dict[str, np.ndarray]]:
    """Its time, and by chain the draws of the reserve and of each parameter that is not fixed."""
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = in_fresh_process(peer.__file__, draws, seed, path := Path(folder) / "draws.npz")
        with np.load(path) as saved:
            found = {"reserve": saved["reserve"], "rho": saved["rho"]}
            for name, first in (("level", int(peer.table(CONSTRUCTION[0])[0, 0])), ("beta", 0), ("tau", 0)):
                each = enumerate(np.moveaxis(saved[name], 2, 0), first)
                found |= {f"{name} {index}": values for index, values in each if np.ptp(values)}
    return seconds, found


def diagnosed(samples: dict[str, np.ndarray], draws: int) -> tuple[float, float]:
    """The largest R-hat and the least effective size of the parameters' first draws, by ArviZ."""
    import arviz

    chains = [values[:, :draws] for name, values in samples.items() if name != "reserve"]
    sizes = (arviz.ess(each, method=method) for each in chains for method in ("bulk", "tail"))
    return max(map(arviz.rhat, chains)), min(sizes)


def has_converged(r_hat: float, size: float) -> bool:
    return r_hat < R_HAT and size > EFFECTIVE_SIZE


def gaps(moments: dict, samples: dict[str, np.ndarray]) -> dict[str, float]:
    """Between the two posteriors, in the Monte Carlo standard errors of the difference."""
    import arviz

    arviz.Numba.disable_numba()  # which another peer installs, and with which `mcse` fails under NumPy 2.4
    if moments.keys() != samples.keys():
        sys.exit(f"MISSED: the models differ in {moments.keys() ^ samples.keys()}")
    found = {}
    for name, (mean, deviation, size) in moments.items():
        values = samples[name]
        kurtosis = np.mean((values - values.mean()) ** 4) / values.var() ** 2
        mean_error = np.hypot(deviation / size**0.5, arviz.mcse(values, method="mean"))
        deviation_error = np.hypot(deviation * ((kurtosis - 1) / (4 * size)) ** 0.5, arviz.mcse(values, method="sd"))
        found[f"mean of {name}"] = (abs(mean - values.mean()) / mean_error).item()
        found[f"deviation of {name}"] = (abs(deviation - values.std()) / deviation_error).item()
    return found


def targets_hold(repeats: int, seed: int) -> bool:
    print(", ".join(f"{name} {version(name)}" for name in ("uspcal", "numpyro", "jax", "arviz", "numpy")), flush=True)
    # First, since a process starts with its parent's peak memory.
    step, medical = ours("one_year", seed), ours("medical", seed)
    _, long_run = numpyro(LONG_RUN, seed)
    lengths = range(EFFECTIVE_SIZE // peer.CHAINS, LONG_RUN + 1, STEP)
    draws = next((length for length in lengths if has_converged(*diagnosed(long_run, length))), LONG_RUN)
    # They take turns, to share any noise, and each keeps its best time.
    turns = [(ours("construction", seed), *numpyro(draws, seed)) for _ in range(repeats)]
    own = min((turn[0] for turn in turns), key=lambda run: run["seconds"])
    r_hat, size = diagnosed(turns[0][2], draws)
    theirs = {"seconds": min(turn[1] for turn in turns), "draws": peer.CHAINS * draws, "r_hat": r_hat, "size": size}
    runs = {"uspcal": own, "NumPyro": theirs, "uspcal, medical, 23 years": medical}
    for name, run in runs.items():
        print("  {:28}{seconds:7.2f} s {draws:7,} draws  R-hat {r_hat:.4f}  least size {size:,.0f}".format(name, **run))
    print("  {:28}{step:7.2f} s {megabytes:7.0f} MB     deviation {deviation:,.0f}".format("uspcal, one year", **step))
    mean, deviation, _ = own["moments"]["reserve"]
    reserve = long_run["reserve"]
    print(f"  Reserve {mean:,.0f}, deviation {deviation:,.0f}; NumPyro {reserve.mean():,.0f}, {reserve.std():,.0f}")

    where, gap = max(gaps(own["moments"], long_run).items(), key=lambda each: each[1])
    speed_up, share = theirs["seconds"] / own["seconds"], step["step"] / theirs["seconds"]
    converged = sum(has_converged(run["r_hat"], run["size"]) for run in runs.values())
    return report(
        [
            Target("Runs that converged", converged, least=len(runs)),
            Target("Speed-up", speed_up, least=LEAST_SPEED_UP),
            Target(f"Largest gap in Monte Carlo errors, on the {where}", gap, most=MOST_GAP),
            Target("One-year step over NumPyro's run", share, most=1),
            Target("Its peak memory in MB", step["megabytes"], most=MOST_MEGABYTES),
        ]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--task", choices=list(TASKS), help="run one of uspcal's tasks only")
    options = parser.parse_args()
    if options.task:
        print(json.dumps(TASKS[options.task](options.seed)))
    else:
        sys.exit(not targets_hold(options.repeats, options.seed))
