"""The adjustment log of a method, and the data that a segment's methods share."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from uspcal.data import Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.methods.case import Case, Purpose
from uspcal.pipeline.preparing.recipe import RawData, Recipe, RecipeStep
from uspcal.pipeline.preparing.steps import REBUILT
from uspcal.preparation.book import Book
from uspcal.preparation.rebuilding import closing_best_estimate
from uspcal.preparation.thresholds import threshold_plots
from uspcal.results import Adjustment, PreparedData, Totals, TriangleCells
from uspcal.study.preparation import Preparation


def adjustment_log(recipe: Recipe, window: Callable[[Case], Case]) -> Iterator[Adjustment]:
    """Each line's estimate is what the method would give if the preparation stopped there."""
    raw = recipe.raw
    reading = RecipeStep(
        key="data", title=Message("Source data"), description=raw.description, because=raw.because, apply=replace
    )
    last: Adjustment | None = None
    for count, step in enumerate([reading, *recipe.steps]):
        book = raw.after(recipe.steps[:count])
        outcome = window(recipe.finish(book)).estimate()
        estimate = None if isinstance(outcome, NotApplicable) else outcome
        last = Adjustment(
            step=step.key,
            title=step.title,
            description=step.described(book),
            because=step.because,
            before=last.after if last else None,
            after=_totals(book, recipe.purpose),
            estimate=estimate,
            effect=None if last is None or last.estimate is None or estimate is None else estimate - last.estimate,
        )
        yield last


def _totals(book: Book, purpose: Purpose) -> Totals:
    if purpose == "claims":
        claims = book.claims.claims() if book.claims is not None else None
        if claims is None:
            return Totals()
        return Totals(claim_count=int(np.count_nonzero(claims.amounts)), claim_amount=float(claims.amounts.sum()))
    totals = book.totals
    if purpose in ("gross_premium", "net_premium"):
        totals = replace(totals, premium=book.total_premium)
    if purpose in REBUILT:
        totals = replace(totals, best_estimate=closing_best_estimate(book))
    return totals


def prepared_data(section: Preparation, raw: RawData, indexed: Book) -> PreparedData:
    """`indexed` is the book in which claims are picked by size."""
    book = raw.book
    triangles: list[tuple[str, Message, Triangle | None]] = [
        ("paid", Message("Cumulative payments"), book.paid),
        ("incurred", Message("Incurred amounts"), book.incurred),
    ]
    if book.claims is not None:
        triangles += [
            ("recoveries", Message("Cumulative recoveries"), book.claims.recoveries()),
            ("counts", Message("Claims reported"), book.claims.counts()),
        ]
    picks = section.catastrophes or section.large_claims
    return PreparedData(
        triangles=tuple(_cells(name, title, triangle) for name, title, triangle in triangles if triangle),
        thresholds=threshold_plots(indexed.claims.sizes) if picks and indexed.claims is not None else None,
        catastrophe_threshold=section.catastrophes and section.catastrophes.threshold,
        large_claim_threshold=section.large_claims and section.large_claims.threshold,
    )


def _cells(name: str, title: Message, triangle: Triangle) -> TriangleCells:
    cells = tuple(tuple(None if np.isnan(cell) else cell for cell in row) for row in triangle.values.tolist())
    return TriangleCells(name=name, title=title, origins=tuple(triangle.origins.tolist()), cells=cells)
