"""The correlated chain ladder against its target on three seeds, and the simulation-based calibration of its sampler.

    python validation/correlated_chain_ladder.py [--triangles 300]

The target is a NumPyro run of 2 x 40,000 draws on the construction line. In the calibration, parameters and a full
square are drawn from the priors by a plain loop; the rank of each true value among the posterior draws must be uniform
(Talts, Betancourt, Simpson, Vehtari and Gelman, 2018). Exits with 1 on a miss.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from scipy.stats import chisquare

from uspcal.cross_checks import correlated_chain_ladder
from uspcal.cross_checks.bayesian.chains import Chains
from uspcal.cross_checks.bayesian.model import Draws, Model
from uspcal.cross_checks.bayesian.prediction import Future, simulated_reserves
from uspcal.cross_checks.bayesian.priors import taken_priors
from uspcal.cross_checks.bayesian.sampler import WARM_UP, free_parameters
from uspcal.data import Series, Triangle

DATA = Path(__file__).parent.parent / "configs" / "data"
CONSTRUCTION = {
    "log_loss_ratio": {
        "mean": [0.154, -0.77, -0.84, -0.99, -0.87, -0.77, -0.73, -0.51, -1.43, -0.36],
        "sd": [0, 5e-6, 5e-6, 0.001, 0.008, 0.025, 0.035, 0.05, 0.08, 0.1],
    },
    "origin_spread": [0, 0, *[0.5] * 8],
    "development": [-3, 0],
    "variance_step": [1, 7],
    "correlation": [-1, 1],
}
# The target and the distance allowed from it.
TARGET = {
    "Mean": (352_000, 0.02 * 352_000),
    "s.d.": (98_100, 0.04 * 98_100),
    "99.5%": (629_000, 0.04 * 629_000),
    "Mean rho": (0.345, 0.03),
    "DIC": (1123.3, 1.5),
    "One-year s.d.": (55_500, 0.10 * 55_500),
    "One-year 99.5%": (495_000, 0.05 * 495_000),
}

# Accident years, development years and priors. Between them: every way to fix or free a level, bounds that bind, a
# Beta law for rho, a trapezoid and a missing year.
CASES = {
    "triangle": (
        [1, 2, 3, 4, 5],
        5,
        {
            "log_loss_ratio": {"mean": [-0.3] * 5, "sd": [0, 5e-6, 0.1, 0, 0.3]},
            "origin_spread": [0, 0.5, 0.2, 0.3, 0.1],
            "development": [-1, 0],
            "variance_step": [1, 7],
            "correlation": {"beta": [1, 1], "between": [-1, 1]},
        },
    ),
    "trapezoid with a gap": (
        [1, 2, 3, 4, 6, 7],
        5,
        {
            "log_loss_ratio": {"mean": [-0.3] * 6, "sd": [0.1, 0.1, 0.2, 5e-6, 0, 0.1]},
            "origin_spread": [0.5, 0.5, 0, 0, 1e-6, 0.5],
            "development": [-3, 0],
            "variance_step": [2, 100],
            "correlation": {"beta": [3, 2], "between": [-0.5, 0.9]},
        },
    ),
}
# One draw from each chain, so that they are independent: 20 possible ranks.
CHAINS, ITERATIONS, BINS = 19, 20, 10
FALSE_ALARMS = 0.01  # over all the quantities of a case


def meets_target():
    cells, premiums = (
        np.genfromtxt(DATA / f"construction_line_{name}.csv", delimiter=",", skip_header=1)
        for name in ("paid", "premium")
    )
    data = Triangle(cells[:, 0], cells[:, 1:], 2020), Series(premiums[:, 0], premiums[:, 1])
    print(f"| | {' | '.join(TARGET)} |\n|{'---|' * (len(TARGET) + 1)}")
    print(f"| Target | {' | '.join(f'{value:,g}' for value, _ in TARGET.values())} |")
    met = True
    for seed in (1, 2, 3):
        result = correlated_chain_ladder(*data, priors=CONSTRUCTION, seed=seed, sensitivities=False)
        posterior, one_year = result.posterior, result.posterior.one_year
        figures = result.reserve, result.standard_error, result.quantile_995, round(posterior.mean_correlation, 3)
        figures += round(posterior.dic, 1), one_year.standard_deviation, one_year.quantile_995
        hits = [abs(figure - value) <= room for figure, (value, room) in zip(figures, TARGET.values(), strict=True)]
        shown = (f"{figure:,g}{'' if hit else ' MISS'}" for figure, hit in zip(figures, hits, strict=True))
        print(f"| Seed {seed} | {' | '.join(shown)} |")
        met &= all(hits)
    return met


def drawn_from_priors(origins, width, priors, rng):
    """The true parameters, and the square that they give for premiums of 1."""
    ratio, spreads, law = priors["log_loss_ratio"], np.array(priors["origin_spread"]), priors["correlation"]
    alphas = rng.uniform(-spreads, spreads)
    levels = alphas + rng.normal(0, ratio["sd"])
    betas = np.append(rng.uniform(*priors["development"], width - 1), 0)
    taus = rng.beta(*priors["variance_step"], width)
    rho = np.interp(rng.beta(*law["beta"]), (0, 1), law["between"])
    logs, means = np.zeros((2, len(origins), width))
    for i, origin in enumerate(origins):
        for j in range(width):
            means[i, j] = ratio["mean"][i] + levels[i] + betas[j]
            if origin - 1 in origins:
                means[i, j] += rho * (logs[i - 1, j] - means[i - 1, j])
            logs[i, j] = rng.normal(means[i, j], np.sqrt(taus[j:].sum()))
    return Draws(*(np.array([each]) for each in (levels, alphas, betas, taus, rho))), np.exp(logs)


def ranks(origins, width, priors, rng):
    """Of each parameter, each free alpha, the reserve and next year's payments."""
    truth, square = drawn_from_priors(origins, width, priors, rng)
    ages = origins[-1] - np.array(origins)
    paid = Triangle(origins, np.where(np.arange(width) <= ages[:, None], square, np.nan), origins[-1])
    model = Model.of(paid, taken_priors(paid, Series(origins, np.ones(len(origins))), priors, None))
    chains = Chains(model, CHAINS, rng)
    chains.warm_up(WARM_UP)
    for _ in range(ITERATIONS):
        chains.advance()
    draws = Draws.of(model, chains.state())
    future = Future.of(model, draws)
    coming = np.exp(rng.normal(future.next_means, np.sqrt(future.next_variances))) @ future.centres
    true_coming = sum(square[row, age + 1] for row, age in enumerate(ages) if age < width - 1)

    def quantities(each, reserves, diagonals):
        return np.column_stack([free_parameters(model, each), each.alphas[:, model.spreads > 0], reserves, diagonals])

    true = quantities(truth, [(square[:, -1] - paid.latest).sum()], [true_coming])
    return (quantities(draws, simulated_reserves(future, rng), coming) < true).sum(axis=0)


def is_calibrated(name, triangles):
    rng = np.random.default_rng(1)
    bins = np.array([ranks(*CASES[name], rng) for _ in range(triangles)]) * BINS // (CHAINS + 1)
    counts = np.array([np.bincount(each, minlength=BINS) for each in bins.T])
    least, limit = chisquare(counts, axis=1).pvalue.min(), FALSE_ALARMS / len(counts)
    shares = " ".join(f"{share:.1%}" for share in counts.sum(axis=0) / counts.sum())
    print(f"{name}: {triangles} triangles, {len(counts)} quantities; least p-value {least:.4f}, limit {limit:.4f}")
    print(f"  all ranks by tenth: {shares}", flush=True)
    return least > limit


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--triangles", type=int, default=300, help="for each case of the calibration")
    triangles = parser.parse_args().triangles
    outcomes = [meets_target(), *(is_calibrated(name, triangles) for name in CASES)]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
