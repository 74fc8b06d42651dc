"""The adjustment log of a method. Each line's estimate is what the method would give if the steps stopped there."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from uspcal.findings import Message, NotApplicable
from uspcal.methods.case import Case, Purpose
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.pipeline.preparing.booked import booked_words
from uspcal.pipeline.preparing.recipe import Recipe
from uspcal.pipeline.preparing.steps import REBUILT
from uspcal.preparation.book import Book
from uspcal.preparation.rebuilding import closing_best_estimate
from uspcal.results import Adjustment, Totals

SOURCE_DATA = Message("Source data")


@dataclass(frozen=True)
class Stage:
    """A method's data as they were read, or after a step."""

    key: str
    title: Message
    description: Message
    because: str | None
    case: Case
    totals: Totals = field(default_factory=Totals)


def log_of(stages: Iterable[Stage], *, of_segment: bool = False) -> Iterator[Adjustment]:
    last: Adjustment | None = None
    for stage in stages:
        estimate = None if isinstance(outcome := stage.case.estimate(), NotApplicable) else outcome
        last = Adjustment(
            step=stage.key,
            title=stage.title,
            description=stage.description,
            because=stage.because,
            of_segment=of_segment,
            before=last.after if last else None,
            after=_with_history(stage.totals, stage.case),
            estimate=estimate,
            effect=None if last is None or last.estimate is None or estimate is None else estimate - last.estimate,
        )
        yield last


def adjustment_log(recipe: Recipe, window: Callable[[Case], Case], *, of_segment: bool = False) -> Iterator[Adjustment]:
    return log_of(_stages(recipe, window), of_segment=of_segment)


def _stages(recipe: Recipe, window: Callable[[Case], Case]) -> Iterator[Stage]:
    def figures(book: Book) -> tuple[Case, Totals]:
        return window(recipe.finish(book)), _totals(book, recipe.purpose)

    raw = recipe.raw
    description = raw.description.then(booked_words(raw.book.booking) if raw.book.booking else None)
    yield Stage("data", SOURCE_DATA, description, raw.because, *figures(raw.book))
    for count, step in enumerate(recipe.steps, 1):
        book = raw.after(recipe.steps[:count])
        yield Stage(step.key, step.title, step.description.then(step.remark(book)), step.because, *figures(book))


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


def _with_history(totals: Totals, case: Case) -> Totals:
    if not isinstance(case, LognormalCase):
        return totals
    return replace(totals, exposure=float(case.history.exposure.sum()), outcome=float(case.history.outcome.sum()))
