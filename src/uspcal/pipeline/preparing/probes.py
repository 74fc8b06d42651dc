"""Sensitivities to the preparation: the same method on data that were prepared in another way."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from uspcal.data import Series
from uspcal.findings import InputError, Message, NotApplicable
from uspcal.methods.case import Alternative, Case, Probe
from uspcal.pipeline.preparing.recipe import Recipe, RecipeStep
from uspcal.pipeline.preparing.reinsurance import programme_step
from uspcal.pipeline.preparing.steps import REBUILT
from uspcal.preparation.book import Book, Projection
from uspcal.preparation.steps import apply_net_ratios
from uspcal.reading.sources import Tables
from uspcal.reserving.chain_ladder import quotient
from uspcal.study.preparation import Preparation, Reinsurance
from uspcal.study.treaties import Layer, Treaty

_LAYER_SCALES = (0.5, 2.0)


@dataclass(frozen=True)
class Varying:
    """A recipe, with the method's window of years."""

    recipe: Recipe
    window: Callable[[Case], Case]

    def with_step(self, label: Message, key: str, step: RecipeStep | None) -> Alternative:
        """The step of this key replaced by another, or left out."""
        steps = [kept for each in self.recipe.steps if (kept := step if each.key == key else each)]
        try:
            return Alternative.of(label, self.window(self.recipe.varied(steps)))
        except InputError:
            # Its cause is English, and is about a study that the user did not write.
            return Alternative(label, NotApplicable(Message("the data cannot be prepared with that change")))

    def step(self, key: str) -> RecipeStep | None:
        return next((step for step in self.recipe.steps if step.key == key), None)


def preparation_probes(varying: Varying, section: Preparation, tables: Tables) -> Iterator[Probe]:
    # The plain chain ladder is what is left when rebuilding has no options, so that step cannot be off.
    has_options = Projection(section.rebuilding.triangle, section.rebuilding.tail) != Projection()
    if steps := [step for step in varying.recipe.steps if step.key != "rebuilding" or has_options]:
        yield each_step_omitted(varying.with_step(step.title, step.key, None) for step in steps)
    booking = varying.recipe.raw.book.booking
    if varying.recipe.purpose in REBUILT and not booking:
        yield _paid_against_incurred(varying, section)
    if section.discounting and not (booking and booking.discounted) and (discounting := varying.step("discounting")):
        yield _curve_moves(varying, discounting, tables.curves(section.discounting.sources))
    step = varying.step("reinsurance")
    if step and section.reinsurance and varying.recipe.purpose != "claims":
        yield _ratios_against_claims(varying, section.reinsurance, step)
        if section.reinsurance.by_accident_year:
            yield _next_years_treaties(varying, section.reinsurance, step, tables)
        elif any(treaty.excess_of_loss for treaty in section.reinsurance.programme):
            yield _layers(varying, section.reinsurance, tables)


def each_step_omitted(alternatives: Iterable[Alternative]) -> Probe:
    return Probe(
        id="step_off",
        title=Message("Each adjustment omitted in turn"),
        description=Message("The estimate is recalculated with every adjustment but one."),
        alternatives=tuple(alternatives),
    )


def _paid_against_incurred(varying: Varying, section: Preparation) -> Probe:
    probe = Probe(
        id="paid_against_incurred",
        title=Message("Paid against incurred"),
        description=Message("The best estimates are rebuilt on each triangle in turn, with the same choice of tail."),
    )
    if varying.recipe.raw.book.incurred is None or (step := varying.step("rebuilding")) is None:
        return replace(probe, reason=Message("the study gives no incurred amounts"))
    tail = section.rebuilding.tail
    projections = [(Message("Paid"), Projection("paid", tail)), (Message("Incurred"), Projection("incurred", tail))]
    alternatives = (
        varying.with_step(label, step.key, replace(step, apply=partial(replace, projection=projection)))
        for label, projection in projections
    )
    return replace(probe, alternatives=tuple(alternatives))


def _curve_moves(varying: Varying, step: RecipeStep, curves: dict[int, Series]) -> Probe:
    closing = varying.recipe.raw.book.paid.closing_year
    latest = max((year for year in curves if year <= closing), default=min(curves))
    held = replace(step, apply=partial(replace, curves=dict.fromkeys(curves, curves[latest])))
    return Probe(
        id="curve_moves",
        title=Message("Moves of the discount curve"),
        description=Message(
            "A move of the curve between valuation dates enters the history as if it were claims experience. Holding "
            "one curve throughout shows its effect."
        ),
        alternatives=(
            varying.with_step(Message("The curve of each date"), step.key, step),
            varying.with_step(Message("The curve of {year} throughout", year=latest), step.key, held),
        ),
    )


def _ratios_against_claims(varying: Varying, section: Reinsurance, step: RecipeStep) -> Probe:
    probe = Probe(
        id="ratios_against_claims",
        title=Message("Reinsurance by ratios or claim by claim"),
        description=Message(
            "Each accident year's gross amounts are scaled by the ratio of net to gross that the programme "
            "gives for that year at the valuation date."
        ),
    )
    if section.ratios:
        return replace(probe, reason=Message("reinsurance is allowed for by ratios, without the terms of the treaties"))

    def by_ratios(gross: Book) -> Book:
        net = step.apply(gross)
        latest = [(book.incurred or book.paid).latest for book in (net, gross)]
        claims = Series(gross.paid.origins, quotient(latest[0], latest[1], undefined=1.0))
        return replace(apply_net_ratios(gross, claims, None), premiums=net.premiums)

    alternatives = (
        varying.with_step(Message("Claim by claim"), step.key, step),
        varying.with_step(Message("By ratios"), step.key, replace(step, apply=by_ratios)),
    )
    return replace(probe, alternatives=alternatives)


def _next_years_treaties(varying: Varying, section: Reinsurance, step: RecipeStep, tables: Tables) -> Probe:
    throughout = programme_step(section.programme, section, tables, "varied")
    return Probe(
        id="next_years_treaties",
        title=Message("Past treaties against next year's"),
        description=Message("Next year's cover is applied to every accident year, as Annex XVII requires."),
        alternatives=(
            varying.with_step(Message("Each year's own treaties"), step.key, step),
            varying.with_step(Message("Next year's cover throughout"), step.key, throughout),
        ),
    )


def _layers(varying: Varying, section: Reinsurance, tables: Tables) -> Probe:
    def with_layers(label: Message, change: Callable[[Layer], Layer]) -> Alternative:
        programme = [_changed(treaty, change) for treaty in section.programme]
        return varying.with_step(label, "reinsurance", programme_step(programme, section, tables, "varied"))

    def scaled(layer: Layer, scale: float) -> Layer:
        return layer.model_copy(
            update={"retention": scale * layer.retention, "cover": layer.cover and scale * layer.cover}
        )

    def unplaced(layer: Layer, dropped: Layer) -> Layer:
        return layer.model_copy(update={"share": 0.0}) if layer is dropped else layer

    layers = [layer for treaty in section.programme if treaty.excess_of_loss for layer in treaty.excess_of_loss.layers]
    alternatives = [
        with_layers(Message("Layers at {scale:pct0}", scale=scale), partial(scaled, scale=scale))
        for scale in _LAYER_SCALES
    ]
    alternatives += [
        with_layers(
            Message("Without the layer above {retention:amount}", retention=layer.retention),
            partial(unplaced, dropped=layer),
        )
        for layer in layers
    ]
    return Probe(
        id="retention_and_layers",
        title=Message("Retention and layers"),
        description=Message(
            "The programme's retentions and limits are scaled together, and then each layer is omitted in turn. "
            "The reinsurance premium is unchanged."
        ),
        alternatives=tuple(alternatives),
    )


def _changed(treaty: Treaty, change: Callable[[Layer], Layer]) -> Treaty:
    if treaty.excess_of_loss is None:
        return treaty
    layers = tuple(map(change, treaty.excess_of_loss.layers))
    return Treaty(excess_of_loss=treaty.excess_of_loss.model_copy(update={"layers": layers}))


def booked_against_rebuilt(booked: Case, rebuilt: Case | None) -> Probe:
    probe = Probe(
        id="booked_against_rebuilt",
        title=Message("History as supplied and as rebuilt"),
        description=Message(
            "The history as supplied is compared with one rebuilt by the chain ladder, over the years that they "
            "have in common."
        ),
    )
    if rebuilt is None:
        return replace(
            probe,
            reason=Message("the history was supplied ready-made, and no triangle has been designated as its source"),
        )
    if isinstance(refusal := rebuilt.estimate(), NotApplicable) and not len(rebuilt.years):
        return replace(probe, reason=refusal.reason)
    if not len(common := np.intersect1d(booked.years, rebuilt.years)):
        return replace(probe, reason=Message("the two histories have no year in common"))
    cases = [(Message("As supplied"), booked), (Message("Rebuilt"), rebuilt)]
    return replace(
        probe,
        alternatives=tuple(Alternative.of(label, case.between(*common[[0, -1]].tolist())) for label, case in cases),
    )
