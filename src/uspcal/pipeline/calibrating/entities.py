"""Each entity's own estimate beside the group's, as evidence that their risks are similar."""

from dataclasses import replace

import numpy as np

from uspcal.findings import InputError, Message, NotApplicable
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.preparing.recipe import RawData
from uspcal.preparation.book import Book
from uspcal.results.entities import EntityComparison, EntityEstimate


def compare_entities(request: Request) -> EntityComparison | None:
    recipe = request.recipe
    if recipe is None or not recipe.raw.entities:
        return None
    steps = tuple(step for step in recipe.steps if not step.needs_whole)
    total = float(np.nansum(recipe.raw.book.paid.latest))

    def estimate_of(name: str, book: Book) -> EntityEstimate:
        own = replace(recipe, raw=RawData(book, recipe.raw.description, None, recipe.raw.place), steps=steps)
        try:
            outcome = request.window(own.case()).estimate()
        except InputError:
            outcome = NotApplicable(Message("the group's preparation cannot be applied to these data alone"))
        paid = float(np.nansum(book.paid.latest))
        return EntityEstimate(
            name=name,
            paid=paid,
            weight=paid / total if total else None,
            estimate=None if isinstance(outcome, NotApplicable) else outcome,
            reason=outcome.reason if isinstance(outcome, NotApplicable) else None,
        )

    return EntityComparison(
        members=tuple(estimate_of(name, book) for name, book in recipe.raw.entities.items()),
        group=estimate_of("", recipe.raw.book),
        steps_left_out=tuple(step.title for step in recipe.steps if step.needs_whole),
    )
