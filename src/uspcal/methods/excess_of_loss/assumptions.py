"""Whether claim amounts are lognormal, tail included, as Annex XVII F(2) requires."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uspcal.data import Claims
from uspcal.findings import Finding, Message
from uspcal.methods.excess_of_loss.departures import DEPARTURES
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate
from uspcal.methods.treaty.assumptions import assess_amounts, simulate_null, with_departure
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics, diagnose_amounts
from uspcal.statistics.verdicts import AssumptionTest, judge

SIMULATED_CLAIMS_BUDGET = 30_000_000
FEWEST_DRAWS = 79  # p-values then reach 1/80, half of what Holm's rule asks of the smaller of two
_ENVELOPE_DRAWS = 2_000

TESTS = (
    AssumptionTest(
        id="lognormality",
        hypothesis=Message("Claim amounts are lognormal."),
        procedure=Message(
            "Kolmogorov-Smirnov distance between the logarithms of the claims and the normal distribution fitted to "
            "them; p-value from lognormal samples of the same size, each refitted."
        ),
    ),
    AssumptionTest(
        id="tail_fit",
        hypothesis=Message("The lognormal distribution also holds for the largest claims."),
        procedure=Message(
            "Upper-tail Anderson-Darling statistic, which weighs a gap the more, the rarer the claim; p-value from "
            "lognormal samples of the same size, each refitted."
        ),
    ),
)


def examine_claims(
    claims: Claims, fit: ExcessOfLossEstimate, *, draws: int, rng: np.random.Generator
) -> tuple[tuple[AssumptionTest, ...], ClaimsDiagnostics]:
    """Test the claims from which `fit` was estimated, with at most `draws` simulated samples."""
    logs, used = np.sort(np.log(claims.amounts)), affordable_draws(len(claims), draws)
    null = simulate_null(len(claims), used, rng, _ENVELOPE_DRAWS)

    def with_power(test: AssumptionTest) -> AssumptionTest:
        departure = DEPARTURES[test.id]
        return with_departure(test, null, departure.words, lambda shape: departure.law(departure.size, shape, rng))

    tests = judge([with_power(test) for test in assess_amounts(TESTS, logs, null)])
    plot = diagnose_amounts(logs, null.envelope, theta=fit.theta, eta=fit.eta, retention=fit.b1)
    return tests, replace(plot, findings=tuple(_findings(len(claims), used, draws)))


def affordable_draws(claim_count: int, draws: int) -> int:
    """`draws`, or as many as the budget allows; then one short of a multiple of 40, so that 2.5% is attainable."""
    within_budget = (SIMULATED_CLAIMS_BUDGET // claim_count + 1) // 40 * 40 - 1
    return min(draws, max(within_budget, FEWEST_DRAWS))


def _findings(claim_count: int, draws: int, draws_asked: int) -> Iterator[Finding]:
    if draws < draws_asked:
        message = Message(
            "With {claims:num0} claims, the tests use {draws:num0} simulated samples instead of {asked:num0}, so the "
            "smallest p-value that they can give is 1 in {odds:num0}.",
            claims=claim_count,
            draws=draws,
            asked=draws_asked,
            odds=draws + 1,
        )
        yield Finding("note", "fewer_draws", message)
