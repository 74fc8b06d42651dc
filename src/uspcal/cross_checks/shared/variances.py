"""Mack's variances under the actuary's choices: a ratio that starts from C has the variance s² / C^alpha."""

from typing import Literal, get_args

import numpy as np

from uspcal.cross_checks.shared.development import Development
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Flags, Floats
from uspcal.findings import InputError, Message, NotApplicable
from uspcal.reserving.mack import minimum_rule

LastVariance = Literal["mack", "log_linear", "estimated"]

# Ratios that differ by less than this share differ by rounding alone.
_ROUNDING = 1e-13


def informative(development: Development) -> Flags:
    """The ratios behind the variances. From 0 to 0 is no ratio, and adds no degree of freedom."""
    return development.used & (development.triangle.values[:, :-1] > 0)


def step_variances(development: Development, last_variance: LastVariance = "mack") -> Floats:
    """s² of each step; 0 where nothing stands.

    A step with one ratio takes Mack's minimum rule, or the `log_linear` trend of the others. As in the law, so does the
    last step of a trapezoid with four columns or more, unless `last_variance` is `estimated`.
    """
    if last_variance not in get_args(LastVariance):
        raise InputError.at("last_variance", f"{last_variance!r} is not a rule.", "Give mack, log_linear or estimated.")
    _require_mack_data(development)
    ratios = informative(development)
    counts = ratios.sum(axis=0)
    values = development.triangle.values
    before = np.where(ratios, values[:, :-1], 1.0)
    gaps = np.where(ratios, values[:, 1:] / before - development.factors, 0.0)
    gaps[np.abs(gaps) < _ROUNDING * development.factors] = 0.0
    variances: Floats = (before**development.alpha * gaps**2).sum(axis=0) / np.maximum(counts - 1, 1)
    by_rule = counts == 1
    by_rule[-1] |= last_variance != "estimated" and len(counts) > 2 and counts[-1] > 0
    if last_variance == "log_linear" and by_rule.any():
        return np.where(by_rule, _log_linear(variances, ~by_rule & (variances > 0)), variances)
    for step in np.flatnonzero(by_rule).tolist():
        if step < 2:
            raise NotApplicable(
                Message(
                    "there is one ratio after development year {year}, and Mack's rule for its variance needs two "
                    "earlier steps",
                    year=step,
                )
            )
        variances[step] = minimum_rule(variances[:step])
    return variances


def _log_linear(variances: Floats, known: Flags) -> Floats:
    if known.sum() < 2:
        raise NotApplicable(Message("fewer than two steps have ratios that differ, so their variances show no trend"))
    line = np.polyfit(np.flatnonzero(known), np.log(variances[known]), 1)
    return np.asarray(np.exp(np.polyval(line, np.arange(len(variances)))))


def _require_mack_data(development: Development) -> None:
    triangle, used = development.triangle, development.used
    values = triangle.values
    read = np.pad(used, ((0, 0), (0, 1))) | np.pad(used, ((0, 0), (1, 0)))
    read[np.arange(len(values)), triangle.latest_development] = True
    if (negative := read & (values < 0)).any():
        raise NotApplicable(
            Message(
                "{cell} is negative, which gives it no variance in Mack's model", cell=first_cell(triangle, negative)
            )
        )
    if (revived := used & (values[:, :-1] == 0) & (values[:, 1:] != 0)).any():
        raise NotApplicable(
            Message("{cell} is 0 and the next is not, which Mack's model rules out", cell=first_cell(triangle, revived))
        )
