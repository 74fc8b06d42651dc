"""The prepared data that a segment's methods share, as the results give them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from uspcal.data import Floats, Series, Triangle
from uspcal.findings import InputError, Message
from uspcal.pipeline.preparing.recipe import RawData, RecipeStep
from uspcal.preparation.book import Book
from uspcal.preparation.thresholds import threshold_plots
from uspcal.results import Cession, PreparedData, TriangleCells
from uspcal.study.preparation import Preparation


def prepared_data(section: Preparation, raw: RawData, steps: Sequence[RecipeStep]) -> PreparedData:
    indexation, reinsurance = ([step for step in steps if step.key == key] for key in ("indexation", "reinsurance"))
    book, indexed = raw.book, raw.after(indexation)
    cessions: tuple[Cession, ...] = ()
    if reinsurance:
        # A method that needs this step has raised its fault already.
        with suppress(InputError):
            cessions = _cessions(indexed, raw.after([*indexation, *reinsurance]))
    triangles: list[tuple[str, Message, Triangle | None]] = [
        ("paid", Message("Cumulative payments"), book.paid),
        ("incurred", Message("Incurred amounts"), book.incurred),
    ]
    if (booked := book.amounts.booked) and book.booking:
        title = Message("Case reserves") if book.booking.are_case_reserves else Message("Booked best estimates")
        triangles.append(("booked", title, replace(booked, values=booked.values - book.paid.values)))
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
        cessions=cessions,
    )


def _cessions(gross: Book, net: Book) -> tuple[Cession, ...]:
    years = gross.paid.origins

    def figures(book: Book) -> Floats:
        unknown = np.full(len(years), np.nan)
        premiums = book.premiums.at(years) if isinstance(book.premiums, Series) else unknown
        return np.column_stack([premiums, book.paid.latest, book.incurred.latest if book.incurred else unknown])

    names = [f"{side}_{name}" for side in ("gross", "ceded") for name in ("premium", "paid", "incurred")]
    rows = np.hstack([figures(gross), figures(gross) - figures(net)]).tolist()
    return tuple(
        Cession(year=year, **{name: None if np.isnan(cell) else cell for name, cell in zip(names, row, strict=True)})
        for year, row in zip(years.tolist(), rows, strict=True)
    )


def _cells(name: str, title: Message, triangle: Triangle) -> TriangleCells:
    cells = tuple(tuple(None if np.isnan(cell) else cell for cell in row) for row in triangle.values.tolist())
    return TriangleCells(name=name, title=title, origins=tuple(triangle.origins.tolist()), cells=cells)
