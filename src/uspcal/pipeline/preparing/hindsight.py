"""The sensitivity of a rebuilt history to the development factors that its past closings are allowed to know."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uspcal.findings import Message
from uspcal.methods.case import Alternative, Case, Probe
from uspcal.pipeline.preparing.probes import Varying
from uspcal.pipeline.preparing.recipe import Recipe
from uspcal.pipeline.preparing.steps import REBUILT
from uspcal.preparation.book import Book, Hindsight

_ROUNDING = 1e-4  # relative, of a history that was rebuilt elsewhere and written to a file


def hindsight_probes(varying: Varying) -> Iterator[Probe]:
    if varying.recipe.purpose not in REBUILT or (step := varying.step("rebuilding")) is None:
        return

    def rebuilt(label: Message, hindsight: Hindsight) -> Alternative:
        def apply(book: Book) -> Book:
            book = step.apply(book)
            return replace(book, projection=replace(book.projection, hindsight=hindsight))

        return varying.with_step(label, step.key, replace(step, apply=apply))

    yield Probe(
        id="hindsight",
        title=Message("Hindsight in the rebuilt history"),
        description=Message(
            "A development factor that a past valuation could not yet estimate is taken from today's triangle. It is "
            "first set to 1 instead; then today's factors are used at every valuation. Any tail factor is unchanged."
        ),
        alternatives=(
            rebuilt(Message("No later factors"), "none"),
            varying.with_step(Message("As calibrated"), step.key, step),
            rebuilt(Message("Today's factors throughout"), "all_factors"),
        ),
    )


def hindsight_in_given(given: Case, recipe: Recipe) -> Iterator[Probe]:
    """A history that comes ready has the hindsight of the rebuilt one, if it is that history."""

    def window(case: Case) -> Case:
        return case.between(*given.years[[0, -1]].tolist())

    one, other = given.ratio_history(), window(recipe.case()).ratio_history()
    if one is None or other is None or not np.array_equal(one.years, other.years):
        return
    if np.allclose([one.exposure, one.outcome], [other.exposure, other.outcome], rtol=_ROUNDING, atol=0):
        yield from hindsight_probes(Varying(recipe, window))
