"""The reserve net of salvage and subrogation, from the payments before them and the recoveries."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uspcal.cross_checks.analytic.mack import mack
from uspcal.cross_checks.bootstraps.resampling import DEFAULT_DRAWS
from uspcal.cross_checks.joint.braun import Pair, Projection, fit_pair, one_year_error, project, squared_errors
from uspcal.cross_checks.joint.ratios import require_no_negative
from uspcal.cross_checks.joint.synchronised_bootstrap import synchronised_bootstrap
from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.distributions import lognormal_distribution
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.options import is_number, require_draws
from uspcal.cross_checks.shared.result import CrossCheck, Detail, by_origin, projected
from uspcal.cross_checks.shared.wording import development_years
from uspcal.data import Triangle
from uspcal.findings import Finding, InputError, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

TITLE = Message("Net of recoveries (Braun)")

# Braun's error and the bootstrap's differ much when one is this many times the other.
_FAR_APART = 1.15


@cross_check(TITLE)
def recoveries(
    paid: Triangle,
    recoveries: Triangle,
    *,
    correlation: float | None = None,
    simulations: int = DEFAULT_DRAWS,
    seed: int = 1,
) -> CrossCheck:
    """Estimate the reserve net of salvage and subrogation, allowing for their correlation with the payments.

    The payments must bear Mack's model.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments before recoveries, from `triangle`.
    recoveries : Triangle
        Cumulative recoveries, with the same cells. They are positive, and may start at 0.
    correlation : float, optional
        It replaces the estimates of all steps in Braun's formula, but not in the bootstrap.
    simulations : int
        The number of draws, from 1,000 to 10,000,000.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    CrossCheck
        The net reserve, with its errors to ultimate and over one year by Braun's correlations. The variant `bootstrap`
        simulates them, and `net_mack` is Mack and Merz-Wüthrich on the payments less the recoveries.

    Examples
    --------
    >>> from uspcal.cross_checks import recoveries, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> recovered = triangle([[10, 40, 55, 60], [14, 45, 64], [12, 52], [15]])
    >>> result = recoveries(paid, recovered, simulations=1000)
    >>> round(result.reserve), round(result.standard_error), round(result.one_year_standard_error)
    (672, 42, 40)
    """
    if correlation is not None and not (is_number(correlation) and -1 <= correlation <= 1):
        raise InputError.at("correlation", f"{correlation!r} is not a correlation.", "Give a number from -1 to 1.")
    require_draws(simulations, seed)
    require_no_negative(recoveries, Message("recoveries"))
    if not (recoveries.values > 0).any():
        raise NotApplicable(Message("nothing has been recovered"))
    development = develop(paid)
    pair = fit_pair(development, recoveries, correlation)
    projection = project(pair)
    net = Triangle(paid.origins, paid.values - recoveries.values, paid.closing_year)
    square = projection.paid - projection.recovered
    forecasts = square[np.arange(len(square)), (paid.latest_development + 1).clip(max=square.shape[1] - 1)]
    findings = (*development.findings, *_findings(pair, projection))
    result = projected(TITLE, _description(correlation), net, square[:, -1], forecasts, findings)
    process, parameter, total_parameter = squared_errors(pair, projection, (1, -1))
    error = float(np.sqrt(process.sum() + total_parameter))
    law = lognormal_distribution(result.reserve or 0.0, error)
    drawn = synchronised_bootstrap(net, pair, simulations, seed)
    net_mack = replace(mack(net), title=Message("Mack on the triangle net of recoveries"), variants={})
    result = replace(
        result,
        standard_error=error,
        one_year_standard_error=one_year_error(pair, projection, (1, -1)),
        standard_errors=by_origin(net, np.sqrt(process + parameter)),
        process_error=float(np.sqrt(process.sum())),
        parameter_error=total_parameter**0.5,
        quantile_995=law.quantile_995 if law else None,
        distribution=law,
        details=_details(pair, projection) | _one_year_details(pair, projection, net_mack.one_year_standard_error),
        variants={"bootstrap": drawn, "net_mack": net_mack},
    )
    return replace(result, findings=(*result.findings, *_disagreement(result, drawn)))


def _description(correlation: float | None) -> Message:
    if correlation is None:
        return Message(
            "Payments and recoveries are projected separately. The standard error of their difference uses each "
            "step's estimated correlation, and the distribution is lognormal."
        )
    return Message(
        "Payments and recoveries are projected separately. The standard error of their difference uses a given "
        "correlation of {correlation:num2}, and the distribution is lognormal.",
        correlation=correlation,
    )


def _details(pair: Pair, projection: Projection) -> dict[str, Detail]:
    def error(sign: tuple[float, float]) -> float:
        process, _, parameter = squared_errors(pair, projection, sign)
        return float(np.sqrt(process.sum() + parameter))

    paid, recovered = projection.paid, projection.recovered
    observed = [np.nansum(each.triangle.values, axis=0) for each in (pair.payments, pair.recoveries)]
    to_pay, to_recover = (float((each[:, -1] - each[:, 0]).sum()) for each in (paid, recovered))
    return {
        "reserve_before_recoveries": Detail(Message("Reserve before recoveries"), to_pay, "amount"),
        "error_before_recoveries": Detail(Message("Standard error before recoveries"), error((1, 0)), "amount"),
        "future_recoveries": Detail(Message("Recoveries to come"), to_recover, "amount"),
        "error_of_recoveries": Detail(Message("Standard error of the recoveries"), error((0, 1)), "amount"),
        "recovery_rate": Detail(
            Message("Ultimate recovery rate"), float(recovered[:, -1].sum() / paid[:, -1].sum()), "pct1"
        ),
        "correlation": Detail(Message("Mean estimated correlation"), pair.mean_correlation, "num2"),
        "recovery_rates_to_date": Detail.each(
            "origin", Message("Recovery rate to date"), quotient(recovered[:, 0], paid[:, 0]), "pct1"
        ),
        "recovery_rates": Detail.each(
            "origin", Message("Ultimate recovery rate"), quotient(recovered[:, -1], paid[:, -1]), "pct1"
        ),
        "recovery_rates_by_development": Detail.each(
            "development", Message("Cumulative recovery rate"), quotient(observed[1], observed[0]), "pct1"
        ),
        "correlations": Detail.each("step", Message("Correlation"), pair.correlations, "num2"),
    }


def _one_year_details(pair: Pair, projection: Projection, on_net_triangle: float | None) -> dict[str, Detail]:
    gross, recovered, joint = (one_year_error(pair, projection, sign) for sign in ((1, 0), (0, 1), (1, -1)))

    def implied_by(net: float | None) -> float | None:
        if net is None or not gross * recovered:
            return None
        return (gross**2 + recovered**2 - net**2) / (2 * gross * recovered)

    ratio = on_net_triangle / gross if on_net_triangle is not None and gross else None
    return {
        "one_year_error_before_recoveries": Detail(
            Message("One-year standard error before recoveries"), gross, "amount"
        ),
        "one_year_error_of_recoveries": Detail(
            Message("One-year standard error of the recoveries"), recovered, "amount"
        ),
        "one_year_net_over_gross": Detail(
            Message("Merz-Wüthrich standard error net of recoveries, over that before them"), ratio, "num2"
        ),
        "one_year_correlation": Detail(Message("Correlation of the two one-year results"), implied_by(joint), "num2"),
        "implied_correlation": Detail(
            Message("Correlation implied by the net triangle"), implied_by(on_net_triangle), "num2"
        ),
    }


def _disagreement(braun: CrossCheck, drawn: CrossCheck) -> Iterator[Finding]:
    horizons = [
        (Message("to ultimate"), braun.standard_error, drawn.standard_error),
        (Message("over one year"), braun.one_year_standard_error, drawn.one_year_standard_error),
    ]
    rounding = 1e-9 * sum(map(abs, braun.latest.values()))
    for horizon, formula, simulated in horizons:
        if formula is None or simulated is None:
            continue
        if max(formula, simulated) > _FAR_APART * min(formula, simulated) + rounding:
            message = Message(
                "The standard error {horizon} is {formula:amount} by Braun's formula and {simulated:amount} by the "
                "synchronised bootstrap, so neither figure should be relied on alone.",
                horizon=horizon,
                formula=formula,
                simulated=simulated,
            )
            yield Finding("warning", "recovery_methods_differ", message)


def _findings(pair: Pair, projection: Projection) -> Iterator[Finding]:
    if pair.on_payments.any():
        message = Message(
            "Some accident years have recovered nothing by {years}. The next year's recoveries are "
            "there projected as a share of the payments to date, not by a factor.",
            years=development_years(np.flatnonzero(pair.on_payments)),
        )
        yield Finding("note", "recoveries_from_zero", message)
    if pair.capped.any():
        message = Message(
            "The correlation estimated after {years} is beyond 1 or -1, and is taken at that bound.",
            years=development_years(np.flatnonzero(pair.capped)),
        )
        yield Finding("note", "correlation_capped", message)
    if (beyond := projection.recovered[:, -1] > projection.paid[:, -1]).any():
        years = tuple(pair.payments.triangle.origins[beyond].tolist())
        message = Message("The ultimate recoveries of {years} exceed the payments.", years=years)
        yield Finding("warning", "recoveries_exceed_payments", message)
