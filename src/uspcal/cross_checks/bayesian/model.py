"""The model's cells and priors as arrays, and its residuals and deviance under draws of the parameters."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from uspcal.cross_checks.bayesian.report import TakenPriors
from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Message, NotApplicable

# Rounding the logarithms makes the draws the same in every currency unit. A narrower prior is a fixed value.
_DECIMALS = 10
# BLAS keeps a matrix product of this many terms on one thread. Its threads are far slower when the cores are busy.
SMALL_PRODUCT = 2**18


@dataclass(frozen=True, eq=False)
class Model:
    paid: Triangle
    priors: TakenPriors
    centres: Floats  # exposure times the prior's median loss ratio, by accident year
    sds: Floats
    spreads: Floats
    used: Flags  # the cells in the likelihood
    logs: Floats  # of each such cell over its year's centre; 0 elsewhere
    follows: Flags  # whether the row above is the accident year before, without which there is no rho term

    @classmethod
    def of(cls, paid: Triangle, priors: TakenPriors) -> "Model":
        exposures, means, sds, spreads = np.array([(y.exposure, y.mean, y.sd, y.spread) for y in priors.years]).T
        centres, used = exposures * np.exp(means), paid.values > 0
        if not used[:, -1].any():
            raise NotApplicable(Message("the last development year has no positive amount to set the ultimates by"))
        logs = np.log(np.where(used, paid.values / centres[:, None], 1.0)).round(_DECIMALS)
        follows = np.append(False, np.diff(paid.origins) == 1)
        return cls(paid, priors, centres, sds.round(_DECIMALS), spreads.round(_DECIMALS), used, logs, follows)

    @property
    def free_years(self) -> Flags:
        return (self.sds > 0) | (self.spreads > 0)

    @property
    def has_free_rho(self) -> bool:
        return self.priors.correlation[0] < self.priors.correlation[1]


@dataclass(frozen=True, eq=False)
class Draws:
    """The leading axes are chains and iterations, or draws alone."""

    levels: Floats  # alpha + ln elr, less the prior's mean, by accident year
    alphas: Floats
    betas: Floats  # by development year; the last is 0
    taus: Floats
    rho: Floats

    @classmethod
    def of(cls, model: Model, states: Floats) -> "Draws":
        """From the fields side by side along the last axis."""
        years, width = model.used.shape
        levels, alphas, betas, taus, rho = np.split(states, np.cumsum([years, years, width, width]), axis=-1)
        return cls(levels, alphas, betas, taus, rho[..., 0])

    @property
    def variances(self) -> Floats:
        return variances_of(self.taus)

    def pooled(self) -> "Draws":
        arrays = (getattr(self, field.name) for field in fields(self))
        return Draws(*(each.reshape(-1, *each.shape[2:]) for each in arrays))


def variances_of(taus: Floats) -> Floats:
    return taus[..., ::-1].cumsum(axis=-1)[..., ::-1]


def residuals(model: Model, draws: Draws) -> Iterator[tuple[Floats, Floats]]:
    """For each accident year, by draw and development year: the rho term, and ln C - mu (0 for a cell not used)."""
    above = np.zeros_like(draws.betas)
    for row, follows in enumerate(model.follows):
        carried = above * (follows * draws.rho[:, None])
        above = (model.logs[row] - draws.levels[:, row, None] - draws.betas - carried) * model.used[row]
        yield carried, above


def deviance_information(model: Model, draws: Draws) -> tuple[float, float]:
    """The DIC, with the density of the amounts, and the effective number of parameters."""
    variances, counts = draws.variances, model.used.sum(axis=0)
    at_mean = np.sqrt(variances).mean(axis=0) ** 2
    mean, plugged = float(np.log(variances).mean(axis=0) @ counts), float(np.log(at_mean) @ counts)
    for _, row in residuals(model, draws):
        mean += float((row**2 / variances).mean(axis=0).sum())
        plugged += float((row.mean(axis=0) ** 2 / at_mean).sum())
    constant = float(counts.sum() * np.log(2 * np.pi) + 2 * np.log(model.paid.values[model.used]).sum())
    return constant + 2 * mean - plugged, mean - plugged
