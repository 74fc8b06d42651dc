"""Checks that the data leave nothing out."""

import numpy as np

from uspcal.data import Integers, Ledger, Series, Triangle
from uspcal.findings import Message
from uspcal.quality.outcome import Check, Named, QualityCheck, first_few, spans, years_in

GAPS = Check("complete", "gaps", Message("Gaps"))
LAST_YEAR = Check("complete", "last_year", Message("Last year of data"))
MATCHED_YEARS = Check("complete", "matched_years", Message("Years of premiums and claims"))
LEDGER_START = Check("complete", "ledger_start", Message("Start of the ledger"))


def check_gaps(years: Named[Integers], triangles: Named[Triangle]) -> QualityCheck:
    """Checks that no year is missing. `years` are those for which each table holds something; a year may repeat."""
    gaps = [years_in(name, absent) for name, held in years if len(absent := _absent(held))]
    for name, triangle in triangles:
        gaps += [
            Message(
                "accident year {year} at development year {development} in {name}",
                year=int(triangle.origins[row]),
                development=column,
                name=name,
            )
            for row, column in np.argwhere(triangle.gaps).tolist()
        ]
    if gaps:
        return GAPS.flagged(Message("There are no data for {gaps}.", gaps=first_few(gaps)))
    if triangles:
        return GAPS.passed(Message("No year is missing from any table, and every triangle is complete."))
    return GAPS.passed(Message("No year is missing from any table."))


def check_last_year(last_years: Named[int], reference_year: int) -> QualityCheck:
    early = [Message("{name} in {year}", name=name, year=last) for name, last in last_years if last < reference_year]
    if early:
        return LAST_YEAR.flagged(
            Message(
                "Some data end before the reference year {year} ({ends}).", year=reference_year, ends=first_few(early)
            )
        )
    return LAST_YEAR.passed(Message("Every table reaches the reference year {year}.", year=reference_year))


def check_matched_years(pairs: Named[tuple[Series, Triangle]]) -> QualityCheck:
    """Checks that premiums and claims cover the same years.

    Each pair of premiums and claims goes by the name of its premiums.
    """
    unmatched = []
    for name, (premiums, triangle) in pairs:
        if len(years := np.setdiff1d(triangle.origins, premiums.years)):
            unmatched.append(Message("{name} has no premium for {years}", name=name, years=spans(years)))
        if len(years := np.setdiff1d(premiums.years, triangle.origins)):
            unmatched.append(Message("{name} has premium but no claims for {years}", name=name, years=spans(years)))
    if unmatched:
        return MATCHED_YEARS.flagged(
            Message("Premiums and claims cover different years, since {unmatched}.", unmatched=first_few(unmatched))
        )
    return MATCHED_YEARS.passed(Message("The premiums cover the same years as the accident years of the claims."))


def check_ledger_start(ledger: Ledger) -> QualityCheck:
    """Checks that old claims come with their earlier payments, which an extract of recent movements lacks."""
    start = int(ledger.years.min())
    earlier = np.unique(ledger.accident_years[ledger.accident_years < start])
    if len(earlier):
        return LEDGER_START.flagged(
            Message(
                "The ledger's first entry is dated {start}, although it includes claims of {years}, which may "
                "therefore lack their earlier payments and the claims settled before then.",
                start=start,
                years=first_few(spans(earlier)),
            )
        )
    return LEDGER_START.passed(
        Message(
            "The ledger's first entry is dated {start}, and no claim belongs to an earlier accident year.", start=start
        )
    )


def _absent(years: Integers) -> Integers:
    return np.setdiff1d(np.arange(years.min(), years.max() + 1), years)
