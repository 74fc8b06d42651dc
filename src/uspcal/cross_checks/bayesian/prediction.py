"""The last column and the next diagonal under each draw, and the reserve that follows."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from uspcal.cross_checks.bayesian.convergence import bulk_ess
from uspcal.cross_checks.bayesian.model import Draws, Model, residuals
from uspcal.cross_checks.bayesian.priors import is_open
from uspcal.cross_checks.shared.distributions import simulated_distribution
from uspcal.cross_checks.shared.result import Distribution
from uspcal.data import Flags, Floats

_OUTCOMES = 100_000  # at least; each draw gives several


@dataclass(frozen=True, eq=False)
class Future:
    """By draw and open accident year. Logarithms are of amounts over the year's centre."""

    centres: Floats
    paid: float  # to date, on these years
    last_means: Floats  # of the logarithm in the last column, given the cells observed
    last_variance: Floats  # by draw: of that column's own noise
    carries: Floats  # rho where the cell above in the last column is still to come, else 0
    next_means: Floats
    next_variances: Floats
    closes: Flags  # the year whose next cell is its last: the first, if any

    @classmethod
    def of(cls, model: Model, draws: Draws) -> "Future":
        opened, variances = is_open(model.paid), draws.variances
        following = model.paid.latest_development + 1
        last, coming = [], []
        for row, (carried, _) in enumerate(residuals(model, draws)):
            if opened[row]:
                last.append(draws.levels[:, row] + carried[:, -1])
                coming.append(draws.levels[:, row] + draws.betas[:, following[row]] + carried[:, following[row]])
        return cls(
            centres=model.centres[opened],
            paid=float(model.paid.latest[opened].sum()),
            last_means=np.column_stack(last),
            last_variance=variances[:, -1:].copy(),
            carries=draws.rho[:, None] * (model.follows & np.roll(opened, 1))[opened],
            next_means=np.column_stack(coming),
            next_variances=variances[:, following[opened]],
            closes=following[opened] == variances.shape[1] - 1,
        )

    @property
    def log_variances(self) -> Floats:
        return self.last_variance * (1 + self.carries**2)

    @property
    def ultimates(self) -> Floats:
        """Expected, given the draw."""
        return self.centres * np.exp(self.last_means + self.log_variances / 2)

    @property
    def forecasts(self) -> Floats:
        forecasts: Floats = self.centres * np.exp(self.next_means + self.next_variances / 2).mean(axis=0)
        return forecasts


@dataclass(frozen=True, eq=False)
class Reserve:
    ultimates: Floats  # by open year
    errors: Floats
    process_error: float
    parameter_error: float
    distribution: Distribution


def reserve_of(future: Future, chains: int, rng: Generator) -> Reserve:
    """Given a draw the moments are in closed form, so only the quantiles need the last column to be simulated."""
    ultimates = future.ultimates
    process = ultimates**2 * np.expm1(future.log_variances)
    neighbours = ultimates[:, 1:] * ultimates[:, :-1] * np.expm1(future.carries[:, 1:] * future.last_variance)
    process_variance = float((process.sum(axis=1) + 2 * neighbours.sum(axis=1)).mean())
    totals = ultimates.sum(axis=1)
    outcomes = np.array([simulated_reserves(future, rng) for _ in range(-(-_OUTCOMES // len(totals)))])
    # The Monte Carlo errors count one outcome for each draw, so they err on the high side.
    law = simulated_distribution(outcomes.ravel(), float(bulk_ess(outcomes[0].reshape(chains, -1, 1))[0]))
    return Reserve(
        ultimates=ultimates.mean(axis=0),
        errors=np.sqrt(process.mean(axis=0) + ultimates.var(axis=0)),
        process_error=process_variance**0.5,
        parameter_error=float(totals.std()),
        distribution=replace(
            law,
            mean=float(totals.mean()) - future.paid,
            standard_deviation=float(np.sqrt(process_variance + totals.var())),
        ),
    )


def simulated_reserves(future: Future, rng: Generator) -> Floats:
    """One for each draw."""
    noise = np.sqrt(future.last_variance) * rng.standard_normal(future.last_means.shape)
    return np.exp(future.last_means + noise + future.carries * np.roll(noise, 1, axis=1)) @ future.centres - future.paid
