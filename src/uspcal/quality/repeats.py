"""Checks that nothing was entered twice."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from uspcal.data import Claims, Floats, History, Ledger, Triangle
from uspcal.findings import FEWEST_CLAIMS, Message
from uspcal.quality.outcome import Check, Named, QualityCheck, first_few

REPEATED_YEARS = Check("accurate", "repeated_years", Message("Repeated years"))
IDENTICAL_CLAIMS = Check("accurate", "identical_claims", Message("Identical claims"))
DUPLICATE_ROWS = Check("accurate", "duplicate_rows", Message("Duplicate ledger entries"))

# Fewer figures than these agree by chance once amounts are rounded.
FEWEST_EQUAL_FIGURES = 3
FEWEST_IDENTICAL_CLAIMS = 10
HEAP_SHARE = 0.1


def check_repeated_years(histories: Named[History], triangles: Named[Triangle], claims: Named[Claims]) -> QualityCheck:
    found = [
        *((name, _equal_pairs(history)) for name, history in histories),
        *((name, _equal_rows(triangle)) for name, triangle in triangles),
        *((name, _equal_lists(listed)) for name, listed in claims),
    ]
    repeats = [
        Message("{later} repeats {earlier} in {name}", later=later, earlier=earlier, name=name)
        for name, pairs in found
        for earlier, later in pairs
    ]
    if repeats:
        return REPEATED_YEARS.flagged(
            Message("The same figures appear in more than one year ({repeats}).", repeats=first_few(repeats))
        )
    return REPEATED_YEARS.passed(Message("No year of a table holds the same figures as another."))


def check_identical_claims(claims: Named[Claims]) -> QualityCheck:
    found = [message for name, listed in claims for message in _identical(name, listed)]
    if found:
        return IDENTICAL_CLAIMS.flagged(
            Message(
                "Many claims are identical ({found}), which distorts the fitted distribution of claim amounts, "
                "whether the cause is duplication, standard opening reserves or policy limits.",
                found=first_few(found),
            )
        )
    return IDENTICAL_CLAIMS.passed(
        Message(
            "No year lists all its claims twice, and no one amount is shared by {count} claims or more that make up "
            "{share:pct0} of a list.",
            count=FEWEST_IDENTICAL_CLAIMS,
            share=HEAP_SHARE,
        )
    )


def check_duplicate_rows(ledger: Ledger) -> QualityCheck:
    rows = len(ledger.paid)
    if 0 < ledger.duplicate_rows < FEWEST_CLAIMS:
        return DUPLICATE_ROWS.flagged(
            Message(
                "Of the ledger's {rows:num0} entries, {duplicates:# repeats an earlier one exactly and is|# "
                "repeat an earlier one exactly and are} retained, since two equal payments on one day can be "
                "genuine.",
                duplicates=ledger.duplicate_rows,
                rows=rows,
            )
        )
    if ledger.duplicate_rows:
        return DUPLICATE_ROWS.flagged(
            Message(
                "Of the ledger's {rows:num0} entries, {duplicates:num0} with payments of {amount:amount} repeat "
                "an earlier one exactly and are retained, since two equal payments on one day can be genuine.",
                duplicates=ledger.duplicate_rows,
                rows=rows,
                amount=ledger.duplicate_amount,
            )
        )
    return DUPLICATE_ROWS.passed(
        Message("None of the ledger's {rows:num0} entries repeats another exactly.", rows=rows)
    )


def _equal_pairs(history: History) -> Iterator[tuple[int, int]]:
    first_seen: dict[tuple[float, float], int] = {}
    for year, exposure, outcome in zip(history.years.tolist(), history.exposure, history.outcome, strict=True):
        if outcome and (earlier := first_seen.setdefault((exposure, outcome), year)) != year:
            yield earlier, year


def _equal_rows(triangle: Triangle) -> Iterator[tuple[int, int]]:
    """Over the cells that both accident years have."""
    for (earlier, upper), (later, lower) in combinations(
        zip(triangle.origins.tolist(), triangle.values, strict=True), 2
    ):
        shared = ~np.isnan(upper + lower)
        if _same_figures(upper[shared], lower[shared]):
            yield earlier, later


def _equal_lists(claims: Claims) -> Iterator[tuple[int, int]]:
    for (earlier, first), (later, second) in combinations(_by_year(claims), 2):
        if _same_figures(first, second):
            yield earlier, later


def _same_figures(first: Floats, second: Floats) -> bool:
    return np.array_equal(first, second) and len(np.unique(first[first != 0])) >= FEWEST_EQUAL_FIGURES


def _identical(name: Message, claims: Claims) -> Iterator[Message]:
    for year, amounts in _by_year(claims):
        counts = np.unique(amounts, return_counts=True)[1]
        if len(amounts) >= FEWEST_IDENTICAL_CLAIMS and len(counts) >= FEWEST_EQUAL_FIGURES and not np.any(counts % 2):
            yield Message("every claim of {year} appears twice in {name}", year=year, name=name)
    amounts, counts = np.unique(claims.amounts, return_counts=True)
    if counts.max(initial=0) >= max(FEWEST_IDENTICAL_CLAIMS, HEAP_SHARE * len(claims)):
        yield Message(
            "{count:num0} of the {total:num0} claims in {name} are for {amount:amount}",
            count=int(counts.max()),
            total=len(claims),
            name=name,
            amount=float(amounts[counts.argmax()]),
        )


def _by_year(claims: Claims) -> list[tuple[int, Floats]]:
    years, starts = np.unique(claims.years, return_index=True)
    return list(zip(years.tolist(), np.split(claims.amounts, starts)[1:], strict=True))
