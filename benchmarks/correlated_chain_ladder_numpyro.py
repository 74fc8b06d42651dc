"""The correlated chain ladder in NumPyro, on the construction line: the peer of correlated_chain_ladder.py.

python benchmarks/correlated_chain_ladder_numpyro.py DRAWS_PER_CHAIN SEED OUTPUT.npz

It imports nothing of uspcal. Loss ratios are not centred, fixed parameters are not sampled and the recursion is
unrolled. Two chains run in parallel. A dense mass matrix, single precision and one long chain were no faster.
"""

import argparse
from pathlib import Path

import numpy as np

DATA = Path(__file__).parent.parent / "configs" / "data"
CHAINS, WARM_UP = 2, 300

MEAN = np.array([0.154, -0.77, -0.84, -0.99, -0.87, -0.77, -0.73, -0.51, -1.43, -0.36])
SD = np.array([0, 5e-6, 5e-6, 0.001, 0.008, 0.025, 0.035, 0.05, 0.08, 0.1])
SPREAD = np.array([0, 0, *[0.5] * 8])
DEVELOPMENT, VARIANCE_STEP, CORRELATION = (-3.0, 0.0), (1.0, 7.0), (-1.0, 1.0)


def table(name: str) -> np.ndarray:
    return np.genfromtxt(DATA / f"{name}.csv", delimiter=",", skip_header=1)


def posterior(log_ratios: np.ndarray, draws: int, seed: int) -> dict[str, np.ndarray]:
    """Each of shape (chains, draws, ...)."""
    import numpyro

    numpyro.set_host_device_count(CHAINS)
    numpyro.enable_x64()
    import jax
    import jax.numpy as jnp
    from numpyro import distributions as laws
    from numpyro.infer import MCMC, NUTS, init_to_median

    columns = log_ratios.shape[1]

    def free(name: str, law: laws.Distribution, scales: np.ndarray) -> jax.Array:
        """The years that a scale of 0 fixes come first."""
        count = np.count_nonzero(scales)
        return scales * jnp.pad(numpyro.sample(name, law.expand([count])), (len(scales) - count, 0))

    def model() -> None:
        level = MEAN + free("score", laws.Normal(), SD) + free("alpha", laws.Uniform(-1, 1), SPREAD)
        beta = numpyro.sample("beta", laws.Uniform(*DEVELOPMENT).expand([columns - 1]))
        tau = numpyro.sample("tau", laws.Beta(*VARIANCE_STEP).expand([columns]))
        rho = numpyro.sample("rho", laws.Uniform(*CORRELATION))
        gaps = np.nan_to_num(log_ratios) - numpyro.deterministic("level", level)[:, None] - jnp.pad(beta, (0, 1))
        _, residuals = jax.lax.scan(lambda above, gap: (gap - rho * above,) * 2, jnp.zeros(columns), gaps, unroll=True)
        noise = laws.Normal(0, jnp.sqrt(jnp.cumsum(tau[::-1])[::-1]))
        numpyro.sample("residuals", noise.mask(~np.isnan(log_ratios)), obs=residuals)

    kernel = NUTS(model, init_strategy=init_to_median)
    run = MCMC(kernel, num_warmup=WARM_UP, num_samples=draws, num_chains=CHAINS, progress_bar=False)
    run.run(jax.random.PRNGKey(seed))
    samples = run.get_samples(group_by_chain=True)
    return {name: np.asarray(samples[name]) for name in ("level", "beta", "tau", "rho")}


def reserves(samples: dict[str, np.ndarray], paid: np.ndarray, premiums: np.ndarray, seed: int) -> np.ndarray:
    """One last column for each draw, less the latest payments. The oldest year is closed."""
    level, rho = samples["level"], samples["rho"]
    residuals = np.sqrt(samples["tau"][..., -1:]) * np.random.default_rng(seed).standard_normal(level.shape)
    residuals[..., 0] = np.log(paid[0, -1] / premiums[0]) - level[..., 0]
    ultimates = premiums[1:] * np.exp(level[..., 1:] + rho[..., None] * residuals[..., :-1] + residuals[..., 1:])
    return ultimates.sum(axis=-1) - np.fliplr(paid).diagonal()[1:].sum()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name, kind in {"draws": int, "seed": int, "output": Path}.items():
        parser.add_argument(name, type=kind)
    draws, seed, output = vars(parser.parse_args()).values()
    paid, premiums = table("construction_line_paid")[:, 1:], table("construction_line_premium")[:, 1]
    samples = posterior(np.log(paid / premiums[:, None]), draws, seed)
    np.savez(output, reserve=reserves(samples, paid, premiums, seed), **samples)
