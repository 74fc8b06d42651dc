"""From a bootstrap's draws to its result, or to the reason why they cannot be trusted."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from uspcal.cross_checks.bootstraps.resampling import Draws, Model
from uspcal.cross_checks.shared.distributions import simulated_distribution
from uspcal.cross_checks.shared.result import CrossCheck, Detail, by_origin, projected
from uspcal.cross_checks.shared.tails import Tail, tail_words
from uspcal.data import Floats
from uspcal.findings import Finding, Message, NotApplicable

# A fifth of the draws that lie beyond the 99.5% point.
MOST_DEGENERATE = 0.001
# These lie in the lower tail, and keep the model's mean and variance. More would leave the law without meaning.
MOST_WITH_NEGATIVE_FACTORS = 0.025
# Shares of the variance that the farthest draw in a thousand makes. It is 1% under a normal law, and 13% under a
# lognormal one whose deviation equals its mean.
HEAVY_SHARE, WILD_SHARE = 0.15, 0.30
# The mean lies 1% above the chain ladder on the Taylor-Ashe triangle, and 3% on the RAA one.
LARGE_BIAS = 0.05
FEW_RESIDUALS = 15


def require_sound(draws: Draws, simulations: int, cause: Callable[[], Message]) -> None:
    """`cause` points at the data."""
    if draws.degenerate > MOST_DEGENERATE * simulations:
        raise NotApplicable(
            Message(
                "in {share:pct1} of the pseudo triangles a factor rests on amounts that add up to 0 or less, most "
                "often the one after development year {year}, and a sum near 0 makes the reserve unstable ({cause})",
                share=draws.degenerate / simulations,
                year=int(draws.degenerate_by_step.argmax()),
                cause=cause(),
            )
        )
    if draws.failed_tails > MOST_DEGENERATE * simulations:
        raise NotApplicable(
            Message(
                "the tail's curve cannot be fitted again in {share:pct1} of the draws, where the factors show too "
                "little decay, and leaving those draws out would understate the risk",
                share=draws.failed_tails / simulations,
            )
        )
    if draws.with_negative_factors > MOST_WITH_NEGATIVE_FACTORS * simulations:
        raise NotApplicable(
            Message(
                "{share:pct1} of the draws have a negative factor ({cause})",
                share=draws.with_negative_factors / simulations,
                cause=cause(),
            )
        )
    if (share := _extreme_share(draws)) > WILD_SHARE:
        raise NotApplicable(
            Message(
                "one draw in a thousand makes {share:pct1} of the variance, so the standard error is unreliable "
                "({cause})",
                share=share,
                cause=cause(),
            )
        )


def _extreme_share(draws: Draws) -> float:
    def share(totals: Floats) -> float:
        if totals[0] == totals[-1]:
            return 0.0
        squares, count = np.square(totals - totals.mean()), -(-len(totals) // 1000)
        farthest = np.sort(np.append(squares[:count], squares[-count:]))[count:]
        return float(farthest.sum() / squares.sum())

    return max(share(totals) for totals in (draws.ultimate, draws.one_year) if totals is not None)


def summarised(
    title: Message, words: Message, model: Model, tail: Tail, draws: Draws, details: dict[str, Detail]
) -> CrossCheck:
    development, paid = model.development, model.development.triangle
    description = words.then(tail_words(tail, development.tail))
    findings = (*development.findings, *_model_findings(model, draws), *_draw_findings(draws))
    forecasts = paid.latest * development.next_factors
    result = projected(title, description, paid, paid.latest + draws.by_origin.means, forecasts, findings)
    details = details | {
        "chain_ladder_reserve": Detail(
            Message("Chain ladder reserve"), float((development.ultimates - paid.latest).sum()), "amount"
        ),
        "degenerate_draws": Detail(Message("Degenerate draws, left out"), float(draws.degenerate), "num0"),
        "negative_mean_share": Detail(
            Message("Draws with a negative expected payment, kept"),
            draws.with_negative_means / draws.by_origin.count,
            "pct1",
        ),
    }
    if draws.tails:
        refitted = Message(
            "The curve is fitted again in each draw, so the standard errors include its estimation error."
        )
        result = replace(result, description=description.then(refitted))
        details |= {
            "tail_mean": Detail(Message("Mean of the simulated tail factors"), float(draws.tails.means[0])),
            "tail_error": Detail(Message("Standard error of the tail factor"), float(draws.tails.deviations[0])),
            "failed_tail_fits": Detail(Message("Draws without a tail, left out"), float(draws.failed_tails), "num0"),
        }
    result = replace(result, details=details)
    if draws.ultimate is not None and draws.parts:
        law = simulated_distribution(draws.ultimate)
        parameter_error, process_error = draws.parts.deviations.tolist()
        result = replace(
            result,
            distribution=law,
            standard_error=law.standard_deviation,
            standard_errors=by_origin(paid, draws.by_origin.deviations),
            process_error=process_error,
            parameter_error=parameter_error,
            quantile_995=law.quantile_995,
        )
    if draws.one_year is not None:
        law = simulated_distribution(draws.one_year)
        result = replace(result, one_year_distribution=law, one_year_standard_error=law.standard_deviation)
    return result


def _model_findings(model: Model, draws: Draws) -> list[Finding]:
    findings = []
    if len(model.residuals) < FEW_RESIDUALS:
        message = Message(
            "There are only {count} residuals to draw from, too few to describe the tails.", count=len(model.residuals)
        )
        findings.append(Finding("warning", "few_residuals", message))
    moments = draws.by_origin
    mean, centre = float(moments.means.sum()), float(moments.centre.sum())
    noise = float(moments.deviations.sum()) / moments.count**0.5  # no less than the mean's Monte Carlo error
    if abs(mean - centre) > max(LARGE_BIAS * abs(centre), 4 * noise):
        message = Message(
            "The mean of the draws, {mean:amount}, is far from the chain ladder reserve, {reserve:amount}. The gap "
            "comes from the resampling, and is no evidence on the reserve.",
            mean=mean,
            reserve=centre,
        )
        findings.append(Finding("warning", "bootstrap_bias", message))
    return findings


def _draw_findings(draws: Draws) -> list[Finding]:
    findings = []
    if draws.degenerate:
        message = Message(
            "The simulation leaves out {count:# draw|# draws} in which a factor rests on amounts that add up to 0 or "
            "less, most often the factor after development year {year}.",
            year=int(draws.degenerate_by_step.argmax()),
            count=draws.degenerate,
        )
        findings.append(Finding("warning", "degenerate_draws", message))
    if draws.failed_tails:
        message = Message(
            "The simulation leaves out {count:# draw|# draws} in which the factors show too little decay for a tail to "
            "be fitted, so the highest quantiles may be understated.",
            count=draws.failed_tails,
        )
        findings.append(Finding("warning", "failed_tail_fits", message))
    if draws.with_negative_factors:
        message = Message(
            "The simulation keeps {count:# draw|# draws} with a negative factor, so the lowest quantiles are "
            "unreliable.",
            count=draws.with_negative_factors,
        )
        findings.append(Finding("warning", "negative_factors_drawn", message))
    if (share := _extreme_share(draws)) > HEAVY_SHARE:
        message = Message(
            "One draw in a thousand makes {share:pct1} of the variance, so the standard error is less precise than "
            "its Monte Carlo error suggests.",
            share=share,
        )
        findings.append(Finding("warning", "extreme_draws", message))
    return findings
