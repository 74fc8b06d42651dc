"""Cape Cod: Bornhuetter-Ferguson, with a loss ratio that comes from the triangle."""

from collections.abc import Sequence

import numpy as np

from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.priors import all_premiums, from_prior
from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.shared.tails import Tail
from uspcal.data import Flags, Series, Triangle
from uspcal.findings import InputError, Message, NotApplicable

TITLE = Message("Cape Cod")


@cross_check(TITLE)
def cape_cod(
    paid: Triangle,
    premiums: Series,
    *,
    groups: Sequence[tuple[int, int]] | None = None,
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
    groups : sequence of (int, int), optional
        The first and last accident year of each group that shares a loss ratio. By default there is one.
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
    memberships = _memberships(paid, [(int(paid.origins[0]), paid.closing_year)] if groups is None else groups)
    volumes, development = all_premiums(paid, premiums), develop(paid, tail=tail, tail_horizon=tail_horizon)
    used_up, ratios, spans = volumes / development.factors_to_go, np.empty(len(volumes)), []
    for members in memberships:
        first, last = paid.origins[members][[0, -1]].tolist()
        if not (ratio := float(paid.latest[members].sum() / used_up[members].sum())) > 0:
            raise NotApplicable(
                Message("the amounts to date of {first} to {last} add up to 0 or less", first=first, last=last)
            )
        ratios[members] = ratio
        spans.append(
            Message("{ratio:pct1} for {year}", ratio=ratio, year=first)
            if first == last
            else Message("{ratio:pct1} for {first} to {last}", ratio=ratio, first=first, last=last)
        )
    text = Message(
        "The Bornhuetter-Ferguson method is applied with a prior loss ratio equal to the amounts to date over the "
        "used-up premium ({ratios}).",
        ratios=tuple(spans),
    )
    return from_prior(TITLE, text, development, tail, volumes, ratios)


def _memberships(triangle: Triangle, groups: Sequence[tuple[int, int]]) -> list[Flags]:
    origins, memberships = triangle.origins, []
    for group in groups:
        if np.shape(group) != (2,):
            raise InputError.at("groups", f"{group!r} is not a group.", "Give its first and last year: (2003, 2012).")
        first, last = group
        if (members := (origins >= first) & (origins <= last)).any():
            memberships.append(members)
        elif first != triangle.closing_year + 1:  # the stability test cuts the youngest year off
            raise InputError.at("groups", f"No accident year lies from {first} to {last}.", "Correct or remove it.")
    times = sum(memberships, np.zeros(len(origins), int))
    for faulty, fault in ((times == 0, "No group holds"), (times > 1, "More than one group holds")):
        if faulty.any():
            cause = f"{fault} {', '.join(map(str, origins[faulty].tolist()))}."
            raise InputError.at("groups", cause, "Put each accident year in exactly one group.")
    return memberships
