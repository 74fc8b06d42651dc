"""Prior against posterior, parameter by parameter."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

from uspcal.cross_checks.bayesian.report import PARAMETER_LEVELS, Parameter
from uspcal.cross_checks.bayesian.sampler import Fit
from uspcal.data import Floats, values_of
from uspcal.findings import Message

_LEVELS = np.array(PARAMETER_LEVELS)
# A flat law has its mean 1.73 deviations from a bound, and a normal law cut at its mode 1.32.
_FLAT, _PRESSING = 3**0.5, 1.5

_Side = Literal["lower", "upper"] | None
_Law = tuple[float, float, Floats]  # the mean, the deviation and the quantiles


def parameters_of(fit: Fit) -> tuple[Parameter, ...]:
    return tuple(
        Parameter(
            name=name,
            index=index,
            label=label,
            prior_mean=float(prior[0]),
            prior_sd=float(prior[1]),
            prior_quantiles=values_of(prior[2]),
            mean=float(draws.mean()),
            sd=float(draws.std()),
            quantiles=values_of(np.quantile(draws, _LEVELS)),
            r_hat=r_hat,
            bulk_ess=bulk,
            tail_ess=tail,
            presses_on=side,
        )
        for (name, index, label, prior, draws, side), (r_hat, bulk, tail) in zip(
            _described(fit), fit.diagnostics.T.tolist(), strict=True
        )
    )


def _described(fit: Fit) -> Iterator[tuple[Any, int | None, Message, _Law, Floats, _Side]]:
    """In the order of `free_parameters`."""
    model, draws, priors = fit.model, fit.draws.pooled(), fit.model.priors
    for row in np.flatnonzero(model.free_years):
        year, sd, spread = priors.years[row], model.sds[row], model.spreads[row]
        prior = year.mean, float(np.hypot(sd, spread / _FLAT)), year.mean + _level_quantiles(sd, spread)
        side = _pressed(draws.alphas[:, row], -spread, spread, (1, 1)) if spread else None
        label = Message("Level of {year}", year=year.origin)
        yield "level", year.origin, label, prior, year.mean + draws.levels[:, row], side
    for column, betas in enumerate(draws.betas.T[:-1]):
        label = Message("Effect of development year {column}", column=column)
        side = _pressed(betas, *priors.development, (1, 1))
        yield "beta", column, label, _beta_law(*priors.development, (1, 1)), betas, side
    for column, taus in enumerate(draws.taus.T):
        # A step near 0 only says that two development years are as variable as each other.
        side = "upper" if _pressed(taus, 0, 1, priors.variance_step) == "upper" else None
        label = Message("Variance step of development year {column}", column=column)
        yield "tau", column, label, _beta_law(0, 1, priors.variance_step), taus, side
    if model.has_free_rho:
        law = (*priors.correlation, priors.correlation_shapes)
        yield (
            "rho",
            None,
            Message("Correlation between accident years"),
            _beta_law(*law),
            draws.rho,
            _pressed(draws.rho, *law),
        )


def _beta_law(low: float, high: float, shapes: tuple[float, float]) -> _Law:
    mean, width = shapes[0] / sum(shapes), high - low
    deviation = (mean * (1 - mean) / (sum(shapes) + 1)) ** 0.5
    return low + width * mean, width * deviation, low + width * betaincinv(*shapes, _LEVELS)


def _level_quantiles(sd: float, spread: float) -> Floats:
    """Of a centred normal plus a centred uniform."""
    if min(sd, spread) < 1e-4 * max(sd, spread):
        return np.asarray(sd * ndtri(_LEVELS) + spread * (2 * _LEVELS - 1))
    points = np.linspace(-1, 1, 2001) * (spread + 3 * sd)
    ends = (points + np.array([[spread], [-spread]])) / sd
    upper, lower = ends * ndtr(ends) + np.exp(-(ends**2) / 2) / np.sqrt(2 * np.pi)
    return np.asarray(np.interp(_LEVELS, (upper - lower) * sd / (2 * spread), points))


def _pressed(draws: Floats, low: float, high: float, shapes: tuple[float, float]) -> _Side:
    """The bound that the posterior piles up against: near it in deviations, and nearer than the prior was."""
    prior_mean, prior_sd, _ = _beta_law(low, high, shapes)
    mean = float(draws.mean())
    bound = low if mean - low < high - mean else high
    limit = _PRESSING * min(abs(prior_mean - bound) / prior_sd / _FLAT, 1)
    if abs(mean - bound) >= limit * draws.std():
        return None
    return "lower" if bound == low else "upper"
