"""Benktander (1976): Bornhuetter-Ferguson, with its own ultimate as the prior."""

from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.priors import Ratios, from_prior, given_ratios, premiums_for
from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.shared.tails import Tail
from uspcal.data import Series, Triangle
from uspcal.findings import Message

TITLE = Message("Benktander")


@cross_check(TITLE)
def benktander(
    paid: Triangle, premiums: Series, *, loss_ratios: Ratios, tail: Tail = None, tail_horizon: int | None = None
) -> CrossCheck:
    """Needs the chain ladder's factors, and a positive premium for each year with a prior ratio.

    Years before the first one named keep the chain ladder.
    """
    ratios = given_ratios("loss_ratios", loss_ratios, paid)
    volumes = premiums_for(paid, premiums, ratios)
    text = Message("The share that the chain ladder has still to come is applied to the Bornhuetter-Ferguson ultimate.")
    return from_prior(TITLE, text, develop(paid, tail=tail, tail_horizon=tail_horizon), tail, volumes, ratios, rounds=2)
