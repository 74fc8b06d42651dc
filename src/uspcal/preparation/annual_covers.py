"""Stop losses and aggregate terms, applied to what each closing projects.

A chain ladder run through payments that a cover has capped would develop a year that can cost no more, and
would pass the cap on to years that never reach it. So the claims are projected first, and the cover comes after.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from uspcal.data import Floats, Integers
from uspcal.findings import NotApplicable
from uspcal.preparation import treaties
from uspcal.preparation.book import AnnualCovers, AnnualTerms, AnnualTreaty, Book, Portfolio
from uspcal.preparation.claim_years import ClaimYears
from uspcal.reserving.chain_ladder import quotient


def covers_after(book: Book, claims: ClaimYears, treaty: treaties.Treaty, net: ClaimYears) -> AnnualCovers | None:
    """The book's covers, followed by a treaty that takes its `claims` to `net`."""
    if book.covers is None and not treaties.is_annual(treaty):
        return None
    match treaty:
        case treaties.QuotaShare():
            added = AnnualTreaty((AnnualTerms(share=treaty.ceded),))
        case treaties.StopLoss():
            added = AnnualTreaty((AnnualTerms(treaty.retention, treaty.cover, treaty.share, treaty.premiums),))
        case treaties.ExcessOfLoss() if treaties.is_annual(treaty):
            added = _layer_by_layer(book, claims, treaty)
        case _:
            added = AnnualTreaty((AnnualTerms(),), (book.portfolio, Portfolio.of(net)))
    covers = book.covers or AnnualCovers(book.portfolio)
    return replace(covers, treaties=(*covers.treaties, added))


def _layer_by_layer(book: Book, claims: ClaimYears, treaty: treaties.ExcessOfLoss) -> AnnualTreaty:
    """A layer has too few losses for a chain ladder, so they are projected as the claims with it less those without."""
    layers = sorted(treaty.layers, key=lambda layer: -layer.retention)
    plain = [replace(layer, aggregate_deductible=0.0, aggregate_limit=None) for layer in layers]
    stages = (
        Portfolio.of(treaties.net_of(claims, replace(treaty, layers=tuple(plain[: count + 1]))))
        for count in range(len(layers))
    )
    # The stages differ by the placed share of a layer's losses, and its aggregates are for 100%.
    terms = (
        AnnualTerms(each.share * each.aggregate_deductible, each.aggregate_limit and each.share * each.aggregate_limit)
        for each in layers
    )
    return AnnualTreaty(tuple(terms), (book.portfolio, *stages))


def net_of_covers(
    covers: AnnualCovers, project: Callable[[Portfolio], Floats | NotApplicable]
) -> Floats | NotApplicable:
    """`project` gives cumulative payments by closing, accident year and year ahead; so does the result."""
    net, origins = project(covers.subject), covers.subject.amounts.paid.origins
    if isinstance(net, NotApplicable):
        return net
    for treaty in covers.treaties:
        stages = []
        for stage in map(project, treaty.stages):
            if isinstance(stage, NotApplicable):
                return stage
            stages.append(stage)
        # After an earlier cover, a treaty on single claims takes its projected share of what that cover leaves.
        losses = -np.diff(stages, axis=0) * quotient(net, stages[0], undefined=1.0) if stages else [net]
        for terms, amounts in zip(treaty.terms, losses, strict=True):
            net = net - _recovered(terms, amounts, origins)
    for (first, last), of_period in covers.periods:
        own = net_of_covers(of_period, project)
        if isinstance(own, NotApplicable):
            return own
        net = np.where(((first <= origins) & (origins <= last))[:, None], own, net)
    return net


def _recovered(terms: AnnualTerms, losses: Floats, origins: Integers) -> Floats:
    unit = 1.0 if terms.premiums is None else terms.premiums.at(origins)[:, None]
    # Without a deductible, the cover shares a projected saving too, as it does when it has no annual terms.
    floor = 0.0 if terms.deductible else -np.inf
    limit = np.inf if terms.limit is None else terms.limit * unit
    return np.asarray(terms.share * np.clip(losses - terms.deductible * unit, floor, limit))
