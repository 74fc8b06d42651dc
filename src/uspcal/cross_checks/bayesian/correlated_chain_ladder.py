"""The Bayesian correlated chain ladder, to ultimate and over one year."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from uspcal.cross_checks.bayesian import wording
from uspcal.cross_checks.bayesian.model import Model, deviance_information
from uspcal.cross_checks.bayesian.one_year import DIAGONALS, Reweighted, reweighted
from uspcal.cross_checks.bayesian.parameters import parameters_of
from uspcal.cross_checks.bayesian.prediction import Future, reserve_of
from uspcal.cross_checks.bayesian.priors import (
    Experts,
    Priors,
    a_year_earlier,
    is_open,
    levelled,
    taken_priors,
    widened,
)
from uspcal.cross_checks.bayesian.report import OneYear, Posterior, Sensitivity
from uspcal.cross_checks.bayesian.sampler import BUDGET, CHAINS, MOST_KEPT, Sampler
from uspcal.cross_checks.shared.distributions import simulated_distribution
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.options import is_whole, require_seed
from uspcal.cross_checks.shared.priors import below_latest
from uspcal.cross_checks.shared.result import CrossCheck, Detail, Distribution, by_origin, projected
from uspcal.data import Series, Triangle
from uspcal.findings import InputError, Message, NotApplicable

TITLE = Message("Correlated chain ladder")
LEVELLED = Message("Levelled chain ladder")

NOISE = 0.01  # the relative deviation put on each payment, in the sensitivity to the data
# Shares by which degenerate weights overstate the one-year deviation: more is drawn, then no figure is given.
TOLERATED_EXCESS, MISLEADING_EXCESS = 0.03, 0.10

_FEWEST_ITERATIONS, _MOST_ITERATIONS = 100, 1_000_000
_TRIAL_DIAGONALS = 1000


@dataclass(frozen=True)
class _Run:
    seed: int
    budget: int
    progress: Callable[[str], None]
    stream: int = 0

    def aside(self, stream: int, name: str) -> "_Run":
        return replace(self, stream=stream, progress=lambda text: self.progress(f"{name}, {text}"))

    def generator(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.stream, purpose, self.seed])

    def sampler(self, model: Model) -> Sampler:
        return Sampler(model, self.generator(0), self.budget, self.progress)


@cross_check(TITLE)
def correlated_chain_ladder(
    paid: Triangle,
    premiums: Series | None = None,
    *,
    priors: Priors | None = None,
    experts: Experts | None = None,
    seed: int = 1,
    sensitivities: bool = True,
    max_iterations: int = BUDGET,
    progress: Callable[[str], None] = lambda text: None,
) -> CrossCheck:
    """Sample a Bayesian lognormal model of the payments, in which each accident year leans on the one before.

    It needs an open year, a positive amount in the last column, and chains that converge within `max_iterations`. Cells
    of 0 or less are left out. It takes seconds or minutes.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    premiums : Series, optional
        Earned premiums by accident year, from `premiums`.
    priors : mapping, optional
        Any of `log_loss_ratio`, `origin_spread`, `development`, `variance_step` and `correlation`, as in
        docs/methods/correlated-chain-ladder.md.
    experts : mapping, optional
        Experts' reserves by accident year, on which the priors are centred.
    seed : int
        The same seed gives the same figures.
    sensitivities : bool
        Add three more fits, and the variant `levelled`.
    max_iterations : int
        The budget of each chain, from 100 to 1,000,000.
    progress : callable
        Called with news of the sampling, as text.

    Returns
    -------
    CrossCheck
        The reserve and its distributions, with the priors and the convergence in `posterior`.

    Examples
    --------
    >>> from uspcal.cross_checks import correlated_chain_ladder, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> result = correlated_chain_ladder(paid, sensitivities=False)
    >>> result.status, result.reserve < result.quantile_995
    ('ok', True)
    """
    require_seed(seed)
    if not is_whole(max_iterations) or not _FEWEST_ITERATIONS <= max_iterations <= _MOST_ITERATIONS:
        remedy = f"Give a whole number from {_FEWEST_ITERATIONS} to {_MOST_ITERATIONS}."
        raise InputError.at("max_iterations", f"{max_iterations!r} is not a budget that can be used.", remedy)
    model, run = _model(paid, premiums, priors, experts), _Run(int(seed), int(max_iterations), progress)
    # A sum split over threads is added in another order, and a chain magnifies the difference.
    with threadpool_limits(1, "blas"):
        result = _fitted(model, run)
        result = replace(result, findings=(*wording.data_findings(model, experts), *result.findings))
        return _with_other_fits(result, model, run) if sensitivities else result


def _with_other_fits(result: CrossCheck, model: Model, run: _Run) -> CrossCheck:
    if result.posterior is None or result.distribution is None:
        return result
    others = tuple(_sensitivities(model, run, result.distribution))
    result = replace(result, posterior=replace(result.posterior, sensitivities=others))
    if model.priors.correlation == (0, 0):
        return result
    flat = levelled(model.priors)
    variant = cross_check(LEVELLED)(lambda: _fitted(Model.of(model.paid, flat), run.aside(4, "levelled")))
    return replace(result, variants={"levelled": variant()})


@cross_check(TITLE)
def trial(
    paid: Triangle,
    premiums: Series | None = None,
    *,
    priors: Priors | None = None,
    experts: Experts | None = None,
    **_sampling: object,
) -> CrossCheck:
    """Checks the data and the priors without sampling, and so gives no figure."""
    _model(paid, premiums, priors, experts)
    return CrossCheck(title=TITLE)


def options_a_year_earlier(paid: Triangle, options: Mapping[str, Any]) -> dict[str, Any]:
    return {"sensitivities": False, **a_year_earlier(paid, options.get("priors"), options.get("experts"))}


def _model(paid: Triangle, premiums: Series | None, priors: Priors | None, experts: Experts | None) -> Model:
    taken = taken_priors(paid, premiums, priors, experts)
    if not is_open(paid).any():
        raise NotApplicable(Message("every accident year has reached the last development year"))
    return Model.of(paid, taken)


def _fitted(model: Model, run: _Run) -> CrossCheck:
    sampler = run.sampler(model)
    fit = sampler.converge()
    future = Future.of(model, draws := fit.draws.pooled())
    while sampler.iterations < min(MOST_KEPT, run.budget):
        if (excess := reweighted(future, _TRIAL_DIAGONALS, run.generator(1)).excess) <= TOLERATED_EXCESS:
            break
        # The excess falls more slowly than the draws grow.
        fit = sampler.converge(min(round(1.5 * sampler.iterations * (excess / TOLERATED_EXCESS) ** 1.5), MOST_KEPT))
        future = Future.of(model, draws := fit.draws.pooled())
    reserve = reserve_of(future, CHAINS, run.generator(2))
    run.progress("one year")
    law, next_year = reserve.distribution, reweighted(future, DIAGONALS, run.generator(3))
    one_year, one_year_law = _one_year(next_year, law.mean, fit.convergence.draws, fit.convergence.bulk_ess)
    dic, effective_parameters = deviance_information(model, draws)
    posterior = Posterior(
        priors=model.priors,
        convergence=fit.convergence,
        dic=dic,
        effective_parameters=effective_parameters,
        cells=int(model.used.sum()),
        cells_left_out=int((model.paid.observed & ~model.used).sum()),
        mean_correlation=float(draws.rho.mean()),
        parameters=parameters_of(fit),
        one_year=one_year,
    )
    paid, opened = model.paid, is_open(model.paid)
    ultimates, forecasts, errors = paid.latest.copy(), paid.latest.copy(), np.zeros(len(opened))
    ultimates[opened], forecasts[opened], errors[opened] = reserve.ultimates, future.forecasts, reserve.errors
    overstated = next_year.excess if next_year.excess > TOLERATED_EXCESS else None
    findings = *wording.fit_findings(posterior, overstated, one_year_law), *below_latest(paid, ultimates)
    title = LEVELLED if model.priors.correlation == (0, 0) else TITLE
    return replace(
        projected(title, wording.description(model.priors), paid, ultimates, forecasts, findings),
        standard_error=law.standard_deviation,
        standard_errors=by_origin(paid, errors),
        process_error=reserve.process_error,
        parameter_error=reserve.parameter_error,
        quantile_995=law.quantile_995,
        distribution=law,
        one_year_standard_error=one_year.standard_deviation,
        one_year_distribution=one_year_law,
        details={"prior_ultimates": Detail.each("origin", Message("Centre of the prior"), model.centres, "amount")},
        posterior=posterior,
    )


def _one_year(
    next_year: Reweighted, best_estimate: float, draws: int, ess: float
) -> tuple[OneYear, Distribution | None]:
    least, low, median = np.quantile(next_year.effective, [0, 0.01, 0.5]).tolist()
    weights = OneYear(
        diagonals=len(next_year.outcomes),
        draws=draws,
        median_effective=median,
        low_effective=low,
        least_effective=least,
    )
    if next_year.excess > MISLEADING_EXCESS:
        reason = Message(
            "a typical diagonal puts its weight on {effective:num0} of the {draws:num0} draws, which would overstate "
            "the standard deviation by over {limit:pct1}",
            effective=median,
            draws=draws,
            limit=MISLEADING_EXCESS,
        )
        return replace(weights, reason=reason), None
    # The posterior's own sampling error adds to that of the diagonals.
    law = simulated_distribution(next_year.outcomes, 1 / (1 / weights.diagonals + 1 / ess))
    figures = replace(
        weights,
        best_estimate=best_estimate,
        standard_deviation=law.standard_deviation,
        quantile_995=law.quantile_995,
        scr=law.quantile_995 - best_estimate,
    )
    return figures, law


def _sensitivities(model: Model, run: _Run, main: Distribution) -> Iterator[Sensitivity]:
    paid, priors = model.paid, model.priors
    payments = paid.increments * (1 + NOISE * run.generator(4).standard_normal(paid.values.shape))
    # The same cells stay out of the likelihood.
    noisy = Triangle(paid.origins, np.where(model.used, payments.cumsum(axis=1), paid.values), paid.closing_year)
    cases = (
        (Sensitivity(name="seed", label=Message("Other random numbers")), paid, priors),
        (Sensitivity(name="noise", label=Message("Noise of {noise:pct1} on each payment", noise=NOISE)), noisy, priors),
        (Sensitivity(name="wider_priors", label=Message("Priors twice as wide")), paid, widened(priors)),
    )
    for stream, (case, triangle, taken) in enumerate(cases, 1):
        aside = run.aside(stream, case.name.replace("_", " "))
        try:
            fit = aside.sampler(Model.of(triangle, taken)).converge()
        except NotApplicable as refusal:
            yield replace(case, reason=refusal.reason)
            continue
        law = reserve_of(Future.of(fit.model, fit.draws.pooled()), CHAINS, aside.generator(2)).distribution
        yield replace(
            case,
            reserve=law.mean,
            standard_error=law.standard_deviation,
            quantile_995=law.quantile_995,
            reserve_change=_change(law.mean, main.mean),
            standard_error_change=_change(law.standard_deviation, main.standard_deviation),
            quantile_995_change=_change(law.quantile_995, main.quantile_995),
        )


def _change(figure: float, main: float) -> float | None:
    return figure / main - 1 if main > 0 else None
