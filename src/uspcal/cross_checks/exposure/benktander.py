"""Benktander (1976): Bornhuetter-Ferguson, with its own ultimate as the prior."""

from uspcal.cross_checks.shared.development import Alpha, develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.priors import Ratios, from_prior, given_ratios, premiums_for
from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.shared.selected_factors import Factors
from uspcal.cross_checks.shared.tails import Tail
from uspcal.data import Series, Triangle
from uspcal.findings import Message

TITLE = Message("Benktander")


@cross_check(TITLE)
def benktander(
    paid: Triangle,
    premiums: Series,
    *,
    loss_ratios: Ratios,
    alpha: Alpha = 1,
    factors: Factors = None,
    tail: Tail = None,
    tail_horizon: int | None = None,
) -> CrossCheck:
    """Run Bornhuetter-Ferguson again with its own ultimate as the prior, which comes nearer to the chain ladder.

    It needs the chain ladder's factors, and a positive premium for each year with a prior ratio.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    premiums : Series
        Earned premiums by accident year, from `premiums`.
    loss_ratios : float or mapping
        Prior loss ratios, one for all or by accident year. Years before the first one named keep the chain ladder.
    alpha : {1, 0, 2}
        The factors weight each ratio by the amount that it starts from, to this power.
    factors : sequence or mapping of float, optional
        Selected factors from one development year to the next: all, or some by the year from 0 that they start in.
    tail : float or {"exponential", "sherman"}, optional
        A factor beyond the last column, or the curve to fit to the factors.
    tail_horizon : int, optional
        The last step of a fitted tail: 40 by default, or ten steps on in a longer triangle.

    Returns
    -------
    CrossCheck
        The reserve, with the chain ladder's weights in `details`.

    Examples
    --------
    >>> from uspcal.cross_checks import benktander, premiums, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> earned = premiums({"year": [1, 2, 3, 4], "premium": [1200, 1250, 1400, 1450]})
    >>> round(benktander(paid, earned, loss_ratios=0.75).reserve)
    781
    """
    ratios = given_ratios("loss_ratios", loss_ratios, paid)
    volumes = premiums_for(paid, premiums, ratios)
    text = Message("The undeveloped share under the chain ladder is applied to the Bornhuetter-Ferguson ultimate.")
    development = develop(paid, alpha, tail=tail, tail_horizon=tail_horizon, selected=factors)
    return from_prior(TITLE, text, development, tail, volumes, ratios, rounds=2)
