"""The additive method: each development year costs the same share of premium in every accident year."""

from dataclasses import replace

import numpy as np

from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.priors import LARGEST_RATIO, premiums_for, ratio_details
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.data import Series, Triangle
from uspcal.findings import Message, NotApplicable

TITLE = Message("Complementary loss ratio")


@cross_check(TITLE)
def complementary_loss_ratio(paid: Triangle, premiums: Series) -> CrossCheck:
    """Let each development year cost the same share of premium in every accident year: the additive method.

    It needs a positive premium for every accident year. Amounts may be 0 or negative.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    premiums : Series
        Earned premiums by accident year, from `premiums`.

    Returns
    -------
    CrossCheck
        The reserve, with no error.

    Examples
    --------
    >>> from uspcal.cross_checks import complementary_loss_ratio, premiums, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> earned = premiums({"year": [1, 2, 3, 4], "premium": [1200, 1250, 1400, 1450]})
    >>> round(complementary_loss_ratio(paid, earned).reserve)
    758
    """
    volumes = premiums_for(paid, premiums)
    if (bare := ~paid.observed.any(axis=0)).any():
        raise NotApplicable(Message("no accident year has reached development year {year}", year=int(bare.argmax())))
    shares = np.nansum(paid.increments, axis=0) / (volumes @ paid.observed)
    to_come = paid.future @ shares
    if (wild := np.abs(to_come) >= LARGEST_RATIO).any():
        raise NotApplicable(
            Message(
                "the reserve of {years} would be {multiple} times the premium or more, so the premiums are no measure "
                "of these claims",
                years=tuple(paid.origins[wild].tolist()),
                multiple=LARGEST_RATIO,
            )
        )
    ultimates = paid.latest + volumes * to_come
    forecasts = paid.latest + volumes * np.append(shares[1:], 0.0)[paid.latest_development]
    description = Message(
        "Each future development year adds the share of premium observed for it in earlier accident years. No tail "
        "factor is applied."
    )
    details = {
        "pooled_ratio": Detail(Message("Pooled loss ratio"), float(shares.sum()), "pct1"),
        "shares": Detail.each("development", Message("Increment over premium"), shares, "pct2"),
    }
    result = projected(TITLE, description, paid, ultimates, forecasts)
    return replace(result, details=details | ratio_details(ultimates, volumes))
