"""Craighead (1979): each year's loss ratio climbs to its own level along a Weibull curve."""

from dataclasses import dataclass, replace

import numpy as np

from uspcal.cross_checks.curves.grid_search import least_on_grids
from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.options import is_number, is_whole
from uspcal.cross_checks.shared.priors import premiums_for
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.runaway import require_no_runaway
from uspcal.data import Flags, Floats, Series, Triangle
from uspcal.findings import Finding, InputError, Message, NotApplicable

TITLE = Message("Craighead")

_LOWEST, _HIGHEST = (0.05, 0.1), (200.0, 10.0)  # the scale in years, and the shape
_LEAST_SEEN = 0.5  # of the curve's limit, by the last column, for that limit to mean anything
_POOR_FIT = 0.8
_UNSETTLED = 0.05  # the development that the chain ladder may still expect of a settled year
_STILL_MOVING = 0.02  # of the settled years' amounts, in their last development year


@dataclass(frozen=True, eq=False)
class _Fit:
    scale: float
    shape: float
    pattern: Floats  # by development year: the share of the last column, or of a settled amount
    levels: Floats  # by accident year, the loss ratio where the pattern is 1
    explained: float
    settled: Flags  # the accident years that alone gave the curve, if any

    def developed(self, paid: Triangle) -> Floats:
        return np.where(self.settled, 1.0, self.pattern[paid.latest_development])


@cross_check(TITLE)
def craighead(
    paid: Triangle, premiums: Series, *, min_developed: float = 0.25, settled_until: int | None = None
) -> CrossCheck:
    """Let each year's loss ratio climb to its own level along one Weibull curve (Craighead, 1979).

    It needs three development years and a positive premium for every accident year.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    premiums : Series
        Earned premiums by accident year, from `premiums`.
    min_developed : float
        A year that the curve puts below this share of the last column takes the other years' level.
    settled_until : int, optional
        The last accident year that is settled. The curve then comes from the settled years alone, and each later
        year's ultimate is its amount to date over the curve's share.

    Returns
    -------
    CrossCheck
        The reserve to the last column. The variant `to_limit` adds the curve's tail, unless years are settled.

    Examples
    --------
    >>> from uspcal.cross_checks import craighead, premiums, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> earned = premiums({"year": [1, 2, 3, 4], "premium": [1200, 1250, 1400, 1450]})
    >>> round(craighead(paid, earned).reserve)
    742
    """
    if not (is_number(min_developed) and 0 <= min_developed <= 1):
        raise InputError.at("min_developed", f"{min_developed} is not a share.", "Give 0 to 1.")
    if paid.values.shape[1] < 3:
        raise NotApplicable(Message("it needs three development years at least"))
    volumes = premiums_for(paid, premiums)
    fit = _fit(paid, volumes) if settled_until is None else _fit_to_settled(paid, volumes, settled_until)
    result = _project(paid, volumes, fit, min_developed, False)
    if result.reason:
        return result
    variants = {}
    if settled_until is None:
        with_tail = _project(paid, volumes, fit, min_developed, True)
        variants["to_limit"] = replace(with_tail, title=Message("Craighead, to the curve's limit"))
    if (fit.developed(paid) < min_developed).any():
        own = _project(paid, volumes, fit, 0.0, False)
        variants["own_levels"] = replace(own, title=Message("Craighead, each year at its own level"))
    return replace(result, variants=variants)


def _weibull(scale: Floats | float, shape: Floats | float, columns: int) -> Floats:
    """One row for each development year, taken at its end, and one column for each curve."""
    return np.asarray(-np.expm1(-((np.arange(1.0, columns + 1)[:, None] / scale) ** shape)))


def _fit(paid: Triangle, volumes: Floats) -> _Fit:
    ratios, seen = np.nan_to_num(paid.values) / volumes[:, None], paid.observed.astype(float)
    columns = ratios.shape[1]

    def cost(points: Floats) -> Floats:
        # Given the curve each level is a regression through 0, which leaves two parameters to search for.
        curves = _weibull(np.exp(points[0]), np.exp(points[1]), columns)
        return np.asarray(-((ratios @ curves) ** 2 / (seen @ curves**2)).sum(axis=0))

    scale, shape = np.exp(least_on_grids(cost, np.log(_LOWEST).tolist(), np.log(_HIGHEST).tolist())).tolist()
    curve = _weibull(scale, shape, columns)[:, 0]
    pattern = curve / curve[-1]
    levels = ratios @ pattern / (seen @ pattern**2)
    left = float(((ratios - seen * np.outer(levels, pattern)) ** 2).sum())
    # Against no development at all: the levels alone explain much, and say nothing of the curve.
    flat = float(np.nansum((paid.values / volumes[:, None] - (ratios.sum(axis=1) / seen.sum(axis=1))[:, None]) ** 2))
    moves = np.nan_to_num(paid.increments[:, 1:]).any()
    return _Fit(scale, shape, pattern, levels, 1 - left / flat if moves and flat else 1.0, np.zeros(len(levels), bool))


def _fit_to_settled(paid: Triangle, volumes: Floats, last_year: int) -> _Fit:
    """On a Weibull curve, ln(-ln(1 - share paid)) is a line in ln t."""
    first, youngest = paid.origins[[0, -1]].tolist()
    if not is_whole(last_year) or not first <= last_year < youngest:
        remedy = f"Give the last accident year that is settled, from {first} to {youngest - 1}."
        raise InputError.at("settled_until", f"The settled years cannot end in {last_year!r}.", remedy)
    settled = paid.origins <= last_year
    if (still_open := settled & (np.abs(develop(paid).factors_to_go - 1) > _UNSETTLED)).any():
        raise NotApplicable(
            Message(
                "the chain ladder expects the amounts of {years} to move by more than {share:pct0}, so they cannot be "
                "taken as settled",
                years=tuple(paid.origins[still_open].tolist()),
                share=_UNSETTLED,
            )
        )
    totals = np.where(paid.observed, paid.values, paid.latest[:, None])[settled].sum(axis=0)
    columns = np.flatnonzero((totals > 0) & (totals < totals[-1]))
    if len(columns) < 2:
        raise NotApplicable(Message("the settled years are partly developed in fewer than two development years"))
    shares = totals / totals[-1]
    shape, intercept = np.polyfit(np.log(columns + 1.0), np.log(-np.log1p(-shares[columns])), 1).tolist()
    if not (_LOWEST[1] <= shape <= _HIGHEST[1] and -intercept / shape <= np.log(_HIGHEST[0])):
        raise NotApplicable(Message("the amounts of the settled years do not rise along a Weibull curve"))
    scale = float(np.exp(-intercept / shape))
    curve = _weibull(scale, shape, len(shares))[:, 0]
    levels = paid.latest / volumes / np.where(settled, 1.0, curve[paid.latest_development])
    explained = 1 - float(((shares - curve) ** 2).sum() / ((shares - shares.mean()) ** 2).sum())
    return _Fit(scale, shape, curve, levels, explained, settled)


def _still_moving(paid: Triangle, settled: Flags) -> list[Finding]:
    """The chain ladder cannot see past the last column, but a large last step tells of more to come."""
    last_steps = paid.increments[settled, paid.latest_development[settled]]
    if not (share := float(np.abs(last_steps).sum() / paid.latest[settled].sum())) > _STILL_MOVING:
        return []
    message = Message(
        "The accident years taken as settled moved by {share:pct1} in their last development year, so the reserve may "
        "omit later development.",
        share=share,
    )
    return [Finding("warning", "settled_years_moving", message)]


@cross_check(TITLE)
def _project(paid: Triangle, volumes: Floats, fit: _Fit, min_developed: float, to_limit: bool) -> CrossCheck:
    developed, findings = fit.developed(paid), []
    young = developed < min_developed
    pooled = float(np.average(fit.levels[~young], weights=volumes[~young]))
    levels = np.where(young, pooled, fit.levels)
    if young.any():
        message = Message(
            "The accident years {years} are less than {share:pct0} developed, which is too little to estimate their "
            "level, so they take the other years' loss ratio of {ratio:pct1}.",
            years=tuple(paid.origins[young].tolist()),
            share=float(min_developed),
            ratio=pooled,
        )
        findings.append(Finding("note", "young_years_pooled", message))
    if fit.explained < _POOR_FIT:
        message = Message(
            "The curve explains only {share:pct0} of the movement in the loss ratios.", share=max(fit.explained, 0.0)
        )
        findings.append(Finding("warning", "poor_curve", message))
    seen = float(_weibull(fit.scale, fit.shape, len(fit.pattern))[-1, 0])
    if to_limit and (seen < _LEAST_SEEN or np.isclose(fit.scale, _HIGHEST[0])):
        raise NotApplicable(
            Message("the curve does not level off within the triangle, so the data do not set its limit")
        )
    ultimates = paid.latest + volumes * levels * ((1 / seen if to_limit else 1) - developed)
    require_no_runaway(paid, ultimates)
    steps = np.where(fit.settled, 0.0, np.diff(fit.pattern, append=fit.pattern[-1])[paid.latest_development])
    forecasts = paid.latest + volumes * levels * steps
    words = Message("One Weibull curve is fitted to the loss ratios of all years, each with its own level.")
    end = (
        Message("The curve is extrapolated to its limit, beyond the last development year.")
        if to_limit
        else Message("No tail factor is applied.")
    )
    if fit.settled.any():
        words = Message(
            "A Weibull curve is fitted to the development of the accident years up to {year}, which the undertaking "
            "takes as settled.",
            year=int(paid.origins[fit.settled][-1]),
        )
        end = Message("The later years are projected to the curve's limit.")
        findings += _still_moving(paid, fit.settled)
    description = words.then(end)
    pattern = fit.pattern * seen if to_limit else fit.pattern
    details = {
        "scale": Detail(Message("Scale, in years"), fit.scale),
        "shape": Detail(Message("Shape"), fit.shape),
        "share_of_limit": Detail(Message("Share of the curve's limit in the last development year"), seen, "pct1"),
        "pattern": Detail.each("development", Message("Share developed"), pattern, "pct1"),
        "loss_ratios": Detail.each("origin", Message("Ultimate loss ratio"), ultimates / volumes, "pct1"),
    }
    return replace(projected(TITLE, description, paid, ultimates, forecasts, findings), details=details)
