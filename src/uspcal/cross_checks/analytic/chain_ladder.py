"""The chain ladder and its variants."""

from dataclasses import replace

from uspcal.cross_checks.shared.development import Alpha, Development, Exclusions, develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.tails import Tail, tail_words
from uspcal.data import Triangle
from uspcal.findings import Message

TITLE = Message("Chain ladder")


@cross_check(TITLE)
def chain_ladder(
    paid: Triangle,
    *,
    alpha: Alpha = 1,
    last_years: int | None = None,
    exclude: Exclusions = (),
    tail: Tail = None,
    tail_horizon: int | None = None,
) -> CrossCheck:
    """Project each accident year with the average development factors of the older ones.

    It needs amounts that add up to more than 0 at both ends of every step.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    alpha : {1, 0, 2}
        Each ratio is weighted by the amount that it starts from, to this power.
    last_years : int, optional
        Use only so many of the latest ratios of each step.
    exclude : sequence of (int, int)
        Ratios to leave out: the accident year, and the development year from 0 that the ratio starts in.
    tail : float or {"exponential", "sherman"}, optional
        A factor beyond the last column, or the curve to fit to the factors.
    tail_horizon : int, optional
        The last step of a fitted tail: 40 by default, or ten steps on in a longer triangle.

    Returns
    -------
    CrossCheck
        The reserve, with the factors in `details`.

    Examples
    --------
    >>> from uspcal.cross_checks import chain_ladder, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> round(chain_ladder(paid).reserve)
    777
    >>> round(chain_ladder(paid, tail=1.02).reserve)
    855
    """
    development = develop(paid, alpha, last_years, exclude, tail, tail_horizon)
    description = factor_words(development).then(tail_words(tail, development.tail))
    result = projected(
        TITLE, description, paid, development.ultimates, paid.latest * development.next_factors, development.findings
    )
    return replace(result, details=factor_details(development))


def factor_words(development: Development) -> Message:
    words = (
        Message("The development factors are simple averages of the individual ratios."),
        Message("The development factors are weighted by volume."),
        Message("The development factors are weighted by squared volume."),
    )[development.alpha]
    if left_out := int((development.triangle.observed[:, 1:] & ~development.used).sum()):
        return Message(
            "{text} The factors exclude {count:# individual ratio|# individual ratios}.", text=words, count=left_out
        )
    return words


def factor_details(development: Development) -> dict[str, Detail]:
    details = {"factors": Detail.each("step", Message("Factor"), development.factors)}
    return details | ({"tail": Detail(Message("Tail factor"), development.tail)} if len(development.tail_steps) else {})
