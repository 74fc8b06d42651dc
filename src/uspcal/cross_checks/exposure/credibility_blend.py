"""The blend of the chain ladder and a prior loss ratio that has the least variance."""

from dataclasses import replace

import numpy as np

from uspcal.cross_checks.analytic.mack_errors import Steps, ultimate_errors
from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.priors import (
    Ratios,
    below_latest,
    given_ratios,
    pattern_findings,
    premiums_for,
    ratio_details,
    weight_details,
    with_older_years,
)
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.variances import step_variances
from uspcal.data import Series, Triangle
from uspcal.findings import Finding, InputError, Message

TITLE = Message("Credibility blend")


@cross_check(TITLE)
def credibility_blend(paid: Triangle, premiums: Series, *, loss_ratios: Ratios, deviations: Ratios) -> CrossCheck:
    """Blend the chain ladder and a prior loss ratio, with the weights that give the least variance.

    It needs Mack's variances, and a positive premium for each year with a prior ratio.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    premiums : Series
        Earned premiums by accident year, from `premiums`.
    loss_ratios : float or mapping
        Prior loss ratios, one for all or by accident year. Years before the first one named keep the chain ladder.
    deviations : float or mapping
        The standard deviations of the ultimate loss ratios about `loss_ratios`, as shares of premium.

    Returns
    -------
    CrossCheck
        The reserve, with the chain ladder's weights in `details`.

    Examples
    --------
    >>> from uspcal.cross_checks import credibility_blend, premiums, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> earned = premiums({"year": [1, 2, 3, 4], "premium": [1200, 1250, 1400, 1450]})
    >>> round(credibility_blend(paid, earned, loss_ratios=0.75, deviations=0.05).reserve)
    781
    """
    ratios = given_ratios("loss_ratios", loss_ratios, paid)
    spreads, older = given_ratios("deviations", deviations, paid), np.isnan(ratios)
    if (lacking := ~older & np.isnan(spreads)).any():
        cause = f"Nothing is given for {', '.join(map(str, paid.origins[lacking].tolist()))}."
        raise InputError.at("deviations", cause, "Give one for each year that has a loss ratio.")
    volumes, development = premiums_for(paid, premiums, ratios), develop(paid)
    process, parameter = ultimate_errors(development, Steps.of(development, step_variances(development)))
    own, prior = (process + parameter).by_origin, (spreads * volumes) ** 2
    findings = pattern_findings(development, older)
    # Mack's model is certain that 0 stays 0, which would leave the prior no weight where it alone knows anything.
    if (blank := ~older & (paid.latest == 0) & paid.future[:, -1]).any():
        message = Message(
            "The amount to date is 0 for {years}, so the prior has all the weight there.",
            years=tuple(paid.origins[blank].tolist()),
        )
        findings.append(Finding("note", "prior_alone", message))
    weights = np.select([older, blank], [1.0, 0.0], prior / (prior + own))
    ultimates = weights * development.ultimates + (1 - weights) * np.nan_to_num(ratios * volumes)
    blended = weights**2 * own + (1 - weights) ** 2 * np.nan_to_num(prior)
    # Where the chain ladder itself expects a fall, the prior is not to blame.
    findings += below_latest(paid, np.where(development.ultimates < paid.latest, np.nan, ultimates))
    text = Message(
        "The chain ladder and the prior loss ratio are each weighted by the inverse of their variance, which is "
        "Mack's for the chain ladder. Their errors are taken as independent. No tail factor is applied."
    )
    errors = {
        "chain_ladder_errors": (Message("Standard error of the chain ladder"), np.where(blank, np.nan, own)),
        "prior_errors": (Message("Standard error of the prior"), prior),
        "blend_errors": (Message("Standard error of the blend"), blended),
    }
    return replace(
        projected(TITLE, with_older_years(text, paid, ratios), paid, ultimates, None, findings),
        details=weight_details(ratios, weights)
        | {name: Detail.each("origin", label, np.sqrt(each), "amount") for name, (label, each) in errors.items()}
        | ratio_details(ultimates, volumes),
    )
