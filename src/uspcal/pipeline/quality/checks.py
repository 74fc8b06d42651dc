"""The data quality checks of a segment, and the findings that they raise."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

import numpy as np

from uspcal.data import Claims, History, Series
from uspcal.findings import Finding, Message
from uspcal.methods.case import Case
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.plausibility.volumes import compare_volume
from uspcal.pipeline.quality.tables import SegmentTables, segment_tables
from uspcal.quality import accounts, completeness, consistency, outliers, repeats
from uspcal.quality.consistency import Yardstick, typical_largest_claim
from uspcal.quality.outcome import QualityCheck
from uspcal.results import Risk


def check_quality(key: str, loaded: LoadedStudy) -> tuple[QualityCheck, ...]:
    """In the order complete, accurate, appropriate. A check on a kind of table that the segment lacks is left out."""
    checks = _checks(key, loaded, *get_args(Risk))
    if not _flagged(checks):
        return checks
    raised = {risk: _flagged(_checks(key, loaded, risk)) for risk in get_args(Risk)}

    def placed(check: QualityCheck) -> QualityCheck:
        risks = [risk for risk, ids in raised.items() if check.id in ids]
        return replace(check, only_risk=risks[0]) if check.status == "flagged" and len(risks) == 1 else check

    return tuple(map(placed, checks))


def _flagged(checks: Iterable[QualityCheck]) -> set[str]:
    return {check.id for check in checks if check.status == "flagged"}


def _checks(key: str, loaded: LoadedStudy, *risks: Risk) -> tuple[QualityCheck, ...]:
    """On the tables of these risks. One risk alone answers for the preparation only if a method of its own uses it."""
    whole = loaded.study.segments[key]
    requests = [request for risk in risks for request in loaded.requests[key, risk]]
    others: dict[str, object] = {risk: type(each)() for risk, each in whole.choices.items() if risk not in risks}
    if others and not any(request.recipe for request in requests):
        others["preparation"] = None
    section = whole.model_copy(update=others)
    tables = segment_tables(key, section, loaded)
    cases = {request.name: request.case for request in requests}
    # Whichever table holds them, premiums are the volume of premium risk alone.
    premiums = segment_tables(key, whole, loaded).premiums if "premium" in risks else []
    if not (tables.last_years or premiums):
        return ()
    volumes = [*premiums, *((name, Series(each.years, each.exposure)) for name, each in tables.histories)]
    yardsticks = [*_premium_yardsticks(tables), *_retention_yardsticks(key, loaded, cases)]
    compared = [(each.name, each.warning) for request in requests if (each := compare_volume(request, section.volume))]
    return (
        *_complete(tables, loaded.study.reference_date.year),
        *_accurate(tables, cases),
        *_reconciled(key, loaded),
        outliers.check_volume_breaks(volumes),
        consistency.check_scale(yardsticks, compared),
    )


def quality_findings(checks: Iterable[QualityCheck]) -> Iterable[Finding]:
    """One for each flagged check. The caller names the segment."""
    for check in checks:
        # Reading has already warned of each table that ends early.
        if check.severity and check.id != completeness.LAST_YEAR.id:
            yield Finding(check.severity, f"quality_{check.id}", check.message)


def _complete(tables: SegmentTables, reference_year: int) -> Iterator[QualityCheck]:
    yearly: list[tuple[Message, History | Series | Claims]] = [*tables.histories, *tables.premiums, *tables.claims]
    years = [(name, table.years) for name, table in yearly]
    years += [(name, triangle.origins) for name, triangle in tables.triangles]
    if tables.ledger:
        name, ledger = tables.ledger
        years = [(other, held) for other, held in years if other != name]
        years.append((name, np.unique(ledger.accident_years)))
    yield completeness.check_gaps([(name, held) for name, held in years if len(held)], tables.triangles)
    yield completeness.check_last_year(tables.last_years, reference_year)
    if tables.premiums_and_paid:
        yield completeness.check_matched_years(tables.premiums_and_paid)
    if tables.ledger:
        yield completeness.check_ledger_start(tables.ledger[1])


def _accurate(tables: SegmentTables, cases: dict[str, Case]) -> Iterator[QualityCheck]:
    histories = {name: history for name, case in cases.items() if (history := case.ratio_history()) is not None}
    if tables.ledger:
        yield repeats.check_duplicate_rows(tables.ledger[1])
    yield repeats.check_repeated_years(tables.histories, tables.triangles, tables.claims)
    if tables.claims:
        yield repeats.check_identical_claims(tables.claims)
    if tables.triangles:
        yield outliers.check_factors(tables.triangles)
        yield consistency.check_incurred(tables.paid_and_incurred)
    if histories:
        yield outliers.check_ratios([(SEGMENT_METHODS[name].title, history) for name, history in histories.items()])
    by_parameter = {SEGMENT_METHODS[name].parameter: history for name, history in histories.items()}
    gross, net = by_parameter.get("gross_deviation"), by_parameter.get("net_deviation")
    if gross or net or tables.ratios:
        yield consistency.check_net(gross, net, tables.ratios)


def _reconciled(key: str, loaded: LoadedStudy) -> list[QualityCheck]:
    preparation = loaded.study.segments[key].preparation
    if preparation is None or preparation.reconciliation is None:
        return [accounts.no_accounts()]
    book, section = loaded.raw[key].book, preparation.reconciliation
    premiums = book.premiums if isinstance(book.premiums, Series) else None
    totals = loaded.tables[section.accounts]
    return accounts.check_accounts(totals, section.tolerance, book.paid, book.incurred, premiums)


def _premium_yardsticks(tables: SegmentTables) -> Iterator[Yardstick]:
    """Premiums and claims often come from two systems."""
    for name, (premiums, paid) in tables.premiums_and_paid:
        amounts = premiums.at(paid.origins)
        both = ~np.isnan(amounts + paid.latest)
        yield Yardstick(
            Message("the total premium in {name}", name=name),
            float(amounts[both].sum()),
            Message("the total paid for the same years"),
            float(paid.latest[both].sum()),
        )


def _retention_yardsticks(key: str, loaded: LoadedStudy, cases: dict[str, Case]) -> Iterator[Yardstick]:
    against = Message("the largest claim of a typical year")
    for case in cases.values():
        for name, retention, covered in case.claim_retentions():
            yield Yardstick(name, retention, against, typical_largest_claim(covered), is_one_claim=True)
    preparation = loaded.study.segments[key].preparation
    programme = preparation.reinsurance.programme if preparation and preparation.reinsurance else ()
    retentions = [layer.retention for each in programme if each.excess_of_loss for layer in each.excess_of_loss.layers]
    if retentions and (claims := loaded.raw[key].book.claims):
        largest = typical_largest_claim(claims.largest_by_year())
        yield Yardstick(
            Message("the programme's lowest retention"), min(retentions), against, largest, is_one_claim=True
        )
