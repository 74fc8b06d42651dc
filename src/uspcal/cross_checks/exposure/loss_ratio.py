"""Ultimates from given loss ratios."""

from dataclasses import replace

import numpy as np

from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.priors import (
    Ratios,
    below_latest,
    given_ratios,
    pattern_findings,
    premiums_for,
    ratio_details,
    with_older_years,
)
from uspcal.cross_checks.shared.result import CrossCheck, projected
from uspcal.data import Series, Triangle
from uspcal.findings import Message

TITLE = Message("Loss ratio")


@cross_check(TITLE)
def loss_ratio(paid: Triangle, premiums: Series, *, loss_ratios: Ratios) -> CrossCheck:
    """Take each ultimate as the premium times a given loss ratio, whatever has been paid.

    It needs a positive premium for each year with a prior ratio.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    premiums : Series
        Earned premiums by accident year, from `premiums`.
    loss_ratios : float or mapping
        Prior loss ratios, one for all or by accident year. Years before the first one named keep the chain ladder.

    Returns
    -------
    CrossCheck
        The reserve, with no error.

    Examples
    --------
    >>> from uspcal.cross_checks import loss_ratio, premiums, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> earned = premiums({"year": [1, 2, 3, 4], "premium": [1200, 1250, 1400, 1450]})
    >>> round(loss_ratio(paid, earned, loss_ratios=0.75).reserve)
    845
    """
    ratios = given_ratios("loss_ratios", loss_ratios, paid)
    volumes, older = premiums_for(paid, premiums, ratios), np.isnan(ratios)
    ultimates = ratios * volumes
    findings = below_latest(paid, ultimates)
    if older.any():
        development = develop(paid)
        ultimates = np.where(older, development.ultimates, ultimates)
        findings += pattern_findings(development, older)
    text = Message("The ultimate is the premium times a given loss ratio, whatever the amount to date.")
    result = projected(TITLE, with_older_years(text, paid, ratios), paid, ultimates, None, findings)
    return replace(result, details=ratio_details(ultimates, volumes))
