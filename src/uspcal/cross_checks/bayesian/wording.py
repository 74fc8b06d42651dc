"""What the reader is told about a fit."""

from collections.abc import Iterator

from uspcal.cross_checks.bayesian.model import Model
from uspcal.cross_checks.bayesian.priors import Experts, is_open
from uspcal.cross_checks.bayesian.report import Posterior, TakenPriors
from uspcal.cross_checks.shared.result import Distribution
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.findings import Finding, Message

_LARGE_NOISE = 0.05  # of the one-year deviation; it is about 1% under a law with light tails


def description(priors: TakenPriors) -> Message:
    model = (
        Message(
            "The cumulative amounts follow a Bayesian lognormal model, with independent accident years and no tail."
        )
        if priors.correlation == (0, 0)
        else Message(
            "The cumulative amounts follow a Bayesian lognormal model, with each accident year correlated to the one "
            "before and no tail."
        )
    )
    centre = {
        "given": Message("The priors are centred on the loss ratios given."),
        "experts": Message("The priors are centred on the experts' reserves."),
        "chain_ladder": Message("The priors are centred on the chain ladder."),
    }[priors.sources["mean"]]
    return model.then(centre)


def data_findings(model: Model, experts: Experts | None) -> Iterator[Finding]:
    paid, priors = model.paid, model.priors
    if (left_out := paid.observed & ~model.used).any():
        message = Message(
            "The likelihood leaves out {count:# cell|# cells} of 0 or less, starting with {cell}, so the cell of the "
            "next accident year has no correlation term.",
            count=int(left_out.sum()),
            cell=first_cell(paid, left_out),
        )
        yield Finding("warning", "cells_left_out", message)
    if (blind := is_open(paid) & ~model.used.any(axis=1)).any():
        message = Message(
            "No amount is positive for {years}, so the reserve there rests on the prior alone.",
            years=tuple(paid.origins[blind].tolist()),
        )
        yield Finding("warning", "prior_alone", message)
    by_default = [year.source == "chain_ladder" for year in priors.years] & is_open(paid)
    if (pooled := by_default & (paid.latest <= 0)).any():
        message = Message(
            "The chain ladder cannot project {years}, so the prior there is centred on the other years' loss ratio.",
            years=tuple(paid.origins[pooled].tolist()),
        )
        yield Finding("warning", "pooled_prior", message)
    if by_default.any():
        message = Message(
            "The priors of {years} are centred on the chain ladder, so the data are used twice there.",
            years=tuple(paid.origins[by_default].tolist()),
        )
        yield Finding("note", "priors_from_data", message)
    if closed := tuple(year for year in paid.origins[~is_open(paid)].tolist() if (experts or {}).get(year)):
        message = Message(
            "The experts' reserves for {years} are not used, because the model closes a year at the last development "
            "year.",
            years=closed,
        )
        yield Finding("warning", "experts_beyond_triangle", message)


def fit_findings(posterior: Posterior, excess: float | None, one_year: Distribution | None) -> Iterator[Finding]:
    """`excess` is the share by which the one-year deviation is overstated, if that is worth saying."""
    if pressing := tuple(each.label for each in posterior.parameters if each.presses_on):
        message = Message(
            "The posterior of {parameters} is constrained by a bound of the prior, which therefore shapes the result.",
            parameters=pressing,
        )
        yield Finding("warning", "prior_bound", message)
    if reason := posterior.one_year.reason:
        message = Message("There is no one-year figure, because {reason}.", reason=reason)
        yield Finding("warning", "degenerate_weights", message)
    elif excess:
        message = Message(
            "The one-year weights rest on few draws, {effective:num0} for a typical diagonal, which may overstate the "
            "one-year standard deviation by about {excess:pct1}.",
            effective=posterior.one_year.median_effective,
            excess=excess,
        )
        yield Finding("warning", "degenerate_weights", message)
    if one_year and (noise := (one_year.standard_deviation_error or 0) / one_year.standard_deviation) > _LARGE_NOISE:
        message = Message(
            "The one-year distribution has a heavy tail, so its standard deviation has a Monte Carlo error of "
            "{noise:pct1} or more.",
            noise=noise,
        )
        yield Finding("warning", "extreme_draws", message)
