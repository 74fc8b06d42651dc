"""Cape Cod: Bornhuetter-Ferguson, with a loss ratio that comes from the triangle."""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from uspcal.cross_checks.shared.development import Alpha, develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.options import is_whole
from uspcal.cross_checks.shared.priors import from_prior, premiums_for
from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.shared.selected_factors import Factors
from uspcal.cross_checks.shared.tails import Tail
from uspcal.data import Flags, Floats, Series, Triangle
from uspcal.findings import InputError, Message, NotApplicable

TITLE = Message("Cape Cod")

Groups = Sequence[tuple[int, int]] | Mapping[str, Sequence[int]]


@cross_check(TITLE)
def cape_cod(
    paid: Triangle,
    premiums: Series,
    *,
    groups: Groups | None = None,
    classes: int | None = None,
    alpha: Alpha = 1,
    factors: Factors = None,
    tail: Tail = None,
    tail_horizon: int | None = None,
) -> CrossCheck:
    """Run Bornhuetter-Ferguson with a loss ratio that is estimated from the triangle itself.

    It needs the chain ladder's factors, positive premiums, and amounts to date that add up to over 0 in each group.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    premiums : Series
        Earned premiums by accident year, from `premiums`.
    groups : sequence of (int, int), or mapping, optional
        The first and last accident year of each group that shares a loss ratio, or all its years under a name.
        By default there is one group.
    classes : int, optional
        In place of `groups`: so many groups, cut at the quantiles of the chain ladder's loss ratios.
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
    >>> from uspcal.cross_checks import cape_cod, premiums, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> earned = premiums({"year": [1, 2, 3, 4], "premium": [1200, 1250, 1400, 1450]})
    >>> round(cape_cod(paid, earned).reserve)
    767
    """
    if groups is not None and classes is not None:
        raise InputError.at("classes", "The years are already put in 'groups'.", "Keep one of the two.")
    memberships = _groups(paid, [(int(paid.origins[0]), paid.closing_year)] if groups is None else groups)
    volumes = premiums_for(paid, premiums)
    development = develop(paid, alpha, tail=tail, tail_horizon=tail_horizon, selected=factors)
    if classes is not None:
        memberships = _classes(development.ultimates / volumes, classes)
    used_up, ratios, spans = volumes / development.factors_to_go, np.empty(len(volumes)), []
    for members in memberships:
        years = _years_in_words(paid, members)
        if not (ratio := float(paid.latest[members].sum() / used_up[members].sum())) > 0:
            raise NotApplicable(Message("the amounts to date of {years} add up to 0 or less", years=years))
        ratios[members] = ratio
        spans.append(Message("{ratio:pct1} for {year}", ratio=ratio, year=years))
    text = Message(
        "The Bornhuetter-Ferguson method is applied with a prior loss ratio equal to the amounts to date over the "
        "used-up premium ({ratios}).",
        # Semicolons, since each group may be a list of years itself.
        ratios=reduce(lambda first, second: Message("{first}; {second}", first=first, second=second), spans),
    )
    if classes is not None and len(memberships) > 1:
        text = Message(
            "{text} The accident years are ranked by their chain ladder loss ratio and divided into {count} classes, "
            "so the prior loss ratios are not independent of the chain ladder.",
            text=text,
            count=len(memberships),
        )
    return from_prior(TITLE, text, development, tail, volumes, ratios)


def _years_in_words(triangle: Triangle, members: Flags) -> Message | tuple[int, ...]:
    years = triangle.origins[members].tolist()
    if len(years) > 1 and (np.diff(np.flatnonzero(members)) == 1).all():
        return Message("{first} to {last}", first=years[0], last=years[-1])
    return tuple(years)


def _classes(loss_ratios: Floats, count: int) -> list[Flags]:
    """A year on a quantile goes to the class below it. Ties can leave fewer classes than were asked for."""
    if not is_whole(count) or not 1 <= count <= len(loss_ratios):
        remedy = f"Give a whole number from 1 to {len(loss_ratios)}, the number of accident years."
        raise InputError.at("classes", f"The years cannot be put in {count!r} classes.", remedy)
    # The ratio at or below each quantile, found in whole numbers so that rounding cannot move a year.
    bounds = np.sort(loss_ratios)[np.arange(1, count) * (len(loss_ratios) - 1) // count]
    ranks = np.searchsorted(bounds, loss_ratios)
    return [ranks == rank for rank in np.unique(ranks)]


def _groups(triangle: Triangle, groups: Groups) -> list[Flags]:
    if isinstance(groups, Mapping):
        memberships = [_listed(triangle, name, years) for name, years in groups.items()]
        remedy = "Put each accident year in exactly one group. A named group lists all its years."
    else:
        memberships = [_span(triangle, group) for group in groups]
        remedy = "Put each accident year in exactly one group."
    times = sum(memberships, np.zeros(len(triangle.origins), int))
    for faulty, fault in ((times == 0, "No group holds {}."), (times > 1, "More than one group holds {}.")):
        if faulty.any():
            raise InputError.at("groups", fault.format(", ".join(map(str, triangle.origins[faulty].tolist()))), remedy)
    return [members for members in memberships if members.any()]  # the stability test cuts the youngest year off


def _span(triangle: Triangle, group: tuple[int, int]) -> Flags:
    if np.shape(group) != (2,):
        remedy = "Give its first and last year, (2003, 2012), or name each group and list its years."
        raise InputError.at("groups", f"{group!r} is not a group.", remedy)
    first, last = group
    members = (triangle.origins >= first) & (triangle.origins <= last)
    if not members.any() and first != triangle.closing_year + 1:
        raise InputError.at("groups", f"No accident year lies from {first} to {last}.", "Correct or remove it.")
    return members


def _listed(triangle: Triangle, name: str, years: Sequence[int]) -> Flags:
    if np.ndim(years) != 1 or not len(years):
        raise InputError.at("groups", f"The group {name!r} is not a list of years.", "Write it as [2003, 2007, 2008].")
    for year in years:
        if year not in (*triangle.origins.tolist(), triangle.closing_year + 1):
            raise InputError.at("groups", f"The triangle has no accident year {year!r}.", "Correct or remove it.")
    return np.isin(triangle.origins, years)
