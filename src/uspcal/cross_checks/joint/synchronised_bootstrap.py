"""A bootstrap of payments and recoveries that draws the residuals of the same cell for both, and reserves again."""

from dataclasses import replace

import numpy as np

from uspcal.cross_checks.joint.braun import Growth, Pair
from uspcal.cross_checks.shared.blocks import in_blocks
from uspcal.cross_checks.shared.distributions import simulated_distribution
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, by_origin, projected
from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

TITLE = Message("Recoveries, synchronised bootstrap")

_FEWEST_CELLS = 10
_ROUNDING = 1e-6  # of standardised residuals


@cross_check(TITLE)
def synchronised_bootstrap(net: Triangle, pair: Pair, simulations: int, seed: int) -> CrossCheck:
    pool = _pool(pair)

    def block(size: int, generator: np.random.Generator) -> tuple[Floats, Floats, Floats, int]:
        ultimates, a_year_on, went_negative = _draw(pair, pool, generator, size)
        reserves = ultimates - net.latest
        return (
            reserves.sum(axis=1),
            a_year_on - net.latest.sum(),
            np.array([reserves.sum(axis=0), (reserves**2).sum(axis=0)]),
            int(went_negative.sum()),
        )

    rows = 4 * len(net.origins)  # two triangles at two horizons
    totals, one_year_totals, moments, negatives = zip(*in_blocks(block, simulations, rows, seed), strict=True)
    means, squares = np.sum(moments, axis=0) / simulations
    law, negative = simulated_distribution(np.concatenate(totals)), sum(negatives)
    one_year = simulated_distribution(np.concatenate(one_year_totals))
    description = Message(
        "Mack's residuals are resampled {count:num0} times, from the same cell for payments and for recoveries, and "
        "each step keeps its estimated correlation. Over one year, both triangles are projected again after each "
        "simulated diagonal.",
        count=simulations,
    )
    message = Message(
        "In {share:pct2} of the draws a cumulative amount falls below 0, and these draws are kept.",
        share=negative / simulations,
    )
    findings = [Finding("warning" if negative > 0.01 * simulations else "note", "negative_draws", message)]
    return replace(
        projected(TITLE, description, net, net.latest + means, None, findings if negative else ()),
        standard_error=law.standard_deviation,
        standard_errors=by_origin(net, np.sqrt((squares - means**2).clip(min=0))),
        quantile_995=law.quantile_995,
        distribution=law,
        one_year_standard_error=one_year.standard_deviation,
        one_year_distribution=one_year,
    )


def _pool(pair: Pair) -> Floats:
    """The residuals of payments, and the part of the recoveries' that these leave unexplained in the cell's own step.

    The two rows are uncorrelated, with a variance of 1, so that any step can draw from them with its own correlation.
    """
    shared = pair.payments.scattered & pair.recoveries.scattered
    shared &= shared.sum(axis=0) > 1
    if shared.sum() < _FEWEST_CELLS:
        raise NotApplicable(Message("fewer than {count} cells have a residual in both triangles", count=_FEWEST_CELLS))
    paid, recovered = (_standardised(each.residuals, shared) for each in (pair.payments, pair.recoveries))
    rest = _standardised(recovered - paid * _step_means(paid * recovered, shared), shared)
    if (has_rest := shared & rest.any(axis=0) & paid.any(axis=0)).sum() >= _FEWEST_CELLS:
        return np.stack([paid[has_rest], rest[has_rest]])
    # The triangles move as one, so the payments lend their residuals, with either sign.
    lent = paid[shared & paid.any(axis=0)]
    return np.block([[lent, lent], [lent, -lent]])


def _step_means(values: Floats, cells: Flags) -> Floats:
    return quotient((values * cells).sum(axis=0), cells.sum(axis=0).astype(float), undefined=0.0)


def _standardised(residuals: Floats, cells: Flags) -> Floats:
    """A mean of 0 and a variance of 1 in each step, or 0 throughout one whose cells do not differ."""
    centred = (residuals - _step_means(residuals, cells)) * cells
    spread = np.sqrt(_step_means(centred**2, cells))
    return quotient(centred, np.where(spread > _ROUNDING, spread, 0.0), undefined=0.0)


def _draw(pair: Pair, pool: Floats, generator: np.random.Generator, count: int) -> tuple[Floats, Floats, Flags]:
    """The net ultimates, by draw and accident year; their total estimated a year on; the draws that fell below 0.

    In each step, the past cells' residuals move the rate and the future cells' are the process error.
    """
    growths, reached = (pair.payments, pair.recoveries), pair.payments.triangle.latest_development
    outcome = np.stack([np.tile(growth.triangle.latest[:, None], count) for growth in growths])
    estimate, went_negative = outcome.copy(), np.zeros(count, bool)
    for step, correlation in enumerate(np.nan_to_num(pair.estimated_correlations)):
        made, is_next = int((reached > step).sum()), bool((reached == step).any())
        of_paid, rest = pool[:, generator.integers(pool.shape[1], size=outcome.shape[1:])]
        residuals = of_paid, correlation * of_paid + (1 - correlation**2) ** 0.5 * rest
        for kind in (1, 0):  # recoveries first, as they may grow with the payments at the start of the step
            growth, base = growths[kind], 0 if pair.on_payments[step] else kind
            increments = _increments(growth, step, outcome[base, made:], residuals[kind])
            rate = growth.rates[step]
            if is_next:
                volume = float(growths[base].triangle.latest[made])
                weight = growth.volumes[:, step].sum() + volume
                rate = rate + (increments[0] - rate * volume) / weight if weight else rate
                estimate[kind, made] += increments[0]
            estimate[kind, made + is_next :] += rate * estimate[base, made + is_next :]
            outcome[kind, made:] += increments
        went_negative |= (outcome[:, made:] < 0).any(axis=(0, 1))
    return (outcome[0] - outcome[1]).T, (estimate[0] - estimate[1]).sum(axis=0), went_negative


def _increments(growth: Growth, step: int, volumes: Floats, residuals: Floats) -> Floats:
    made, past, deviation = len(residuals) - len(volumes), growth.volumes[:, step], growth.deviations[step]
    weights = quotient(np.sqrt(past[:made, None]), past.sum(), undefined=0.0)
    rates = growth.rates[step] + deviation * (weights * residuals[:made]).sum(axis=0)
    return np.asarray(rates * volumes + deviation * np.sqrt(volumes.clip(min=0)) * residuals[made:])
