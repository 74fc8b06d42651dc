"""A bootstrap of payments and recoveries that draws the residuals of the same cell for both."""

from dataclasses import replace

import numpy as np

from uspcal.cross_checks.joint.braun import Growth, Pair
from uspcal.cross_checks.shared.blocks import in_blocks
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, by_origin, projected, simulated_distribution
from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

TITLE = Message("Recoveries, synchronised bootstrap")

_FEWEST_CELLS = 10


@cross_check(TITLE)
def synchronised_bootstrap(net: Triangle, pair: Pair, simulations: int, seed: int) -> CrossCheck:
    pool = _pool(pair)

    def block(size: int, generator: np.random.Generator) -> tuple[Floats, Floats, int]:
        ultimates, went_negative = _draw(pair, pool, generator, size)
        reserves = ultimates - net.latest
        return (
            reserves.sum(axis=1),
            np.array([reserves.sum(axis=0), (reserves**2).sum(axis=0)]),
            int(went_negative.sum()),
        )

    totals, moments, negatives = zip(*in_blocks(block, simulations, len(net.origins), seed), strict=True)
    means, squares = np.sum(moments, axis=0) / simulations
    law, negative = simulated_distribution(np.concatenate(totals)), sum(negatives)
    description = Message(
        "Mack's residuals are resampled {count:num0} times, from the same cell for payments and for recoveries.",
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
    )


def _pool(pair: Pair) -> Floats:
    """One row for each triangle, centred in each step, with a variance of 1."""
    shared = pair.payments.scattered & pair.recoveries.scattered
    if shared.sum() < _FEWEST_CELLS:
        raise NotApplicable(Message("fewer than {count} cells have a residual in both triangles", count=_FEWEST_CELLS))
    residuals = np.stack([pair.payments.residuals, pair.recoveries.residuals]) * shared
    counts = np.maximum(shared.sum(axis=0), 2)
    centred = (residuals - residuals.sum(axis=1, keepdims=True) / counts) * np.sqrt(counts / (counts - 1))
    pool: Floats = centred[:, shared]
    return np.asarray(pool / np.sqrt((pool**2).mean(axis=1, keepdims=True)))


def _draw(pair: Pair, pool: Floats, generator: np.random.Generator, count: int) -> tuple[Floats, Flags]:
    """In each step, the past cells' residuals move the rate and the future cells' are the process error."""
    reached = pair.payments.triangle.latest_development
    paid, recovered = (np.tile(each.triangle.latest[:, None], count) for each in (pair.payments, pair.recoveries))
    went_negative = np.zeros(count, bool)
    for step, with_case_reserves in enumerate(pair.with_case_reserves):
        made = int((reached > step).sum())
        cells = generator.integers(pool.shape[1], size=paid.shape)
        volumes = (paid if with_case_reserves else recovered)[made:]
        recovered[made:] += _increments(pair.recoveries, step, volumes, pool[1][cells])
        paid[made:] += _increments(pair.payments, step, paid[made:], pool[0][cells])
        went_negative |= (np.minimum(paid[made:], recovered[made:]) < 0).any(axis=0)
    return (paid - recovered).T, went_negative


def _increments(growth: Growth, step: int, volumes: Floats, residuals: Floats) -> Floats:
    made, past, deviation = len(residuals) - len(volumes), growth.volumes[:, step], growth.deviations[step]
    weights = quotient(np.sqrt(past[:made, None]), past.sum(), undefined=0.0)
    rates = growth.rates[step] + deviation * (weights * residuals[:made]).sum(axis=0)
    return np.asarray(rates * volumes + deviation * np.sqrt(volumes.clip(min=0)) * residuals[made:])
