"""A claims ledger, cut at the reference date. Its findings go into the dossier, so they name no claim."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uspcal.data import Flags, Floats, Integers, Labels, Ledger
from uspcal.findings import FEWEST_CLAIMS, Finding, InputError, Message, Problems
from uspcal.reading.ledgers.rows import LedgerRows, ledger_rows
from uspcal.reading.tables.readout import Readout
from uspcal.reading.tables.table import Table
from uspcal.study.sources import LedgerSource
from uspcal.threads import side_by_side

# Beyond these, a date is a typing slip or a placeholder such as 1900-01-01 or 9999-12-31.
YEARS_BACK, YEARS_AHEAD = 100, 10

_EPOCH = date(1970, 1, 1)
_MOST_NEGATIVE_RESERVES = 0.25  # of those that are not 0; a column of changes has about half
_MOST_SLIPS = 0.1  # of the claims; more impossible dates than that have a common cause
_QUIET_DAYS, _QUIET_ROWS = 14, 20  # a silence before the closing is suspect if it lasts, and should hold, more


def read_ledger(table: Table, source: LedgerSource, reference_date: date) -> Readout[Ledger]:
    rows, ends = ledger_rows(table, source), _year_ends(reference_date)
    closing_day, claim = ends[-1], rows.grouping.claim
    findings = []

    impossible = _impossible_claims(table, rows, ends, refuse=source.impossible_dates == "refuse")
    is_possible = ~impossible[claim]
    if impossible.any():
        message = Message(
            "The data exclude {count:# claim|# claims} with impossible dates, on which {amount:amount} was paid.",
            count=int(impossible.sum()),
            amount=float(rows.paid[~is_possible].sum()),
        )
        if impossible.sum() < FEWEST_CLAIMS:
            message = Message(
                "The data exclude {count:# claim|# claims} with impossible dates.", count=int(impossible.sum())
            )
        findings.append(Finding("warning", "impossible_dates_left_out", message))
    is_late = is_possible & (rows.days > closing_day)
    if is_late.any():
        message = Message(
            "The data exclude {count:# entry|# entries} dated after {day}, with payments of {amount:amount}.",
            day=reference_date,
            count=int(is_late.sum()),
            amount=float(rows.paid[is_late].sum()),
        )
        if len(np.unique(claim[is_late])) < FEWEST_CLAIMS:
            message = Message(
                "The data exclude {count:# entry|# entries} dated after {day}.",
                day=reference_date,
                count=int(is_late.sum()),
            )
        findings.append(Finding("warning", "data_after_reference_date", message))

    kept_claims = ~impossible & (rows.first_days <= closing_day)
    ledger = _ledger(rows, kept_claims, is_possible & ~is_late, ends, reference_date.year)
    if not np.any(ledger.years == ledger.closing_year):
        cause = f"No row is dated in the year to {reference_date}, so the ledger would show that nothing was paid then."
        raise InputError.at(table.name, cause, "Check 'reference_date' in the study, and the dates of the extract.")
    _check_signs(table, ledger)
    return Readout(
        data=ledger,
        kind=Message("Claims ledger"),
        layout=_layout(ledger, source),
        rows=len(ledger.paid),
        first_year=int(ledger.accident_years.min()),
        last_year=int(ledger.accident_years.max()),
        totals=tuple(_totals(ledger)),
        findings=(*findings, *_coverage_findings(ledger, closing_day)),
    )


def _layout(ledger: Ledger, source: LedgerSource) -> Message:
    layout = Message("{count:num0} claims", count=len(ledger.ids))
    if source.amounts == "cumulative":
        layout = Message("{first}; {second}", first=layout, second=Message("running totals"))
    if not ledger.has_report_dates:
        layout = Message("{first}; {second}", first=layout, second=Message("no report dates"))
    return layout


def _year_ends(reference_date: date) -> Integers:
    """The last days of the financial years. The last day of February stays so in a leap year."""
    month = np.timedelta64(1, "M")
    months = np.datetime64(reference_date, "M") + 12 * month * np.arange(-YEARS_BACK, 1)
    is_month_end = (reference_date + timedelta(1)).day == 1
    first_days = np.asarray(months + month if is_month_end else months).astype("M8[D]").astype(np.int64)
    return first_days - 1 if is_month_end else first_days + reference_date.day - 1


def _impossible_claims(table: Table, rows: LedgerRows, ends: Integers, *, refuse: bool) -> Flags:
    grouping, earliest, latest = rows.grouping, ends[0] + 1, ends[-1] + 365 * YEARS_AHEAD
    accidents, reports = rows.accident_days, rows.report_days

    def on_first_rows(claims: Flags) -> Flags:
        flags = np.zeros(len(rows.days), dtype=bool)
        flags[grouping.starts[claims]] = True
        return flags

    is_far = "is too far from the reference date to be real"
    faults: list[tuple[str, Flags, str, str | None]] = [
        ("accident_date", on_first_rows((accidents < earliest) | (accidents > latest)), is_far, None),
        ("payment_date", rows.days > latest, is_far, None),
    ]
    is_early = rows.days < rows.first_days[grouping.claim]
    if reports is None:
        faults.append(("payment_date", is_early, "is before the accident", "accident_date"))
    else:
        faults += [
            ("report_date", on_first_rows(reports > latest), is_far, None),
            ("report_date", on_first_rows(reports < accidents), "is before the accident", "accident_date"),
            ("payment_date", is_early, "is before the claim's report", "report_date"),
        ]
    impossible, problems = np.zeros(len(rows.ids), dtype=bool), Problems()
    for _, faulty, _, _ in faults:
        impossible[grouping.claim[faulty]] = True
    remedy = "Correct the date, or add 'impossible_dates: leave_out' to the source to leave such claims out."
    if impossible.sum() > max(FEWEST_CLAIMS, _MOST_SLIPS * len(impossible)):
        remedy = (
            f"{impossible.sum():,} of {len(impossible):,} claims have impossible dates, too many to leave out. Check "
            "that each column holds the date that it is taken for, and the order of day and month ('dates')."
        )
    for name, faulty, fault, other in faults if refuse else []:
        found = grouping.rows[grouping.in_file_order(faulty)]
        for row in found[:1].tolist():
            beside = f" on '{table.cell(row, rows.columns[other])}'" if other else ""
            cause = f"'{table.cell(row, rows.columns[name])}' {fault}{beside}."
            with problems.gathering():
                table.faults().add(found, rows.columns[name], cause, remedy).raise_if_any()
    problems.raise_if_any()
    return impossible


def _ledger(rows: LedgerRows, kept_claims: Flags, kept_rows: Flags, ends: Integers, closing_year: int) -> Ledger:
    year_of_day = np.repeat(np.arange(closing_year - YEARS_BACK + 1, closing_year + 1), np.diff(ends))
    # A slice copies nothing, which counts on millions of rows.
    claims: Flags | slice = slice(None) if kept_claims.all() else kept_claims
    kept: Flags | slice = slice(None) if kept_rows.all() else kept_rows

    def years(days: Integers) -> Integers:
        return year_of_day.take(days - int(ends[0] + 1))

    def labels(all_claims: Labels | None) -> Labels | None:
        """The claims' labels, without the names that no claim bears any more."""
        if all_claims is None:
            return None
        codes = all_claims.codes[claims]
        is_used = np.bincount(codes + 1, minlength=len(all_claims.names) + 1)[1:] > 0
        return Labels(np.where(codes < 0, -1, np.cumsum(is_used)[codes] - 1), all_claims.names[is_used])

    claim, days, paid = rows.grouping.claim[kept], rows.days[kept], rows.paid[kept]
    recovered = None if rows.recovered is None else rows.recovered[kept]
    case_reserve = None if rows.case_reserve is None else rows.case_reserve[kept]
    repeats, in_years = side_by_side(
        lambda: _repeated_rows(claim, [each for each in (days, paid, recovered, case_reserve) if each is not None]),
        lambda: [years(each) for each in (days, rows.accident_days[claims], rows.first_days[claims])],
        rows=len(claim),
    )
    row_years, accident_years, report_years = in_years
    return Ledger(
        closing_year=closing_year,
        ids=rows.ids[claims],
        accident_years=accident_years,
        report_years=report_years,
        has_report_dates=rows.report_days is not None,
        events=labels(rows.events),
        risk_groups=labels(rows.risk_groups),
        sums_insured=None if rows.sums_insured is None else rows.sums_insured[claims],
        claim=claim if isinstance(claims, slice) else (np.cumsum(kept_claims) - 1)[claim],
        days=days,
        years=row_years,
        paid=paid,
        recovered=recovered,
        case_reserve=case_reserve,
        duplicate_rows=len(repeats),
        duplicate_amount=float(paid[repeats].sum()),
    )


def _repeated_rows(claim: Integers, columns: list[NDArray[Any]]) -> Integers:
    """The rows that equal an earlier one. A hash finds the few suspect claims, whose rows are then compared in full."""
    bits = [column.view(np.uint64) for column in (claim, *columns)]
    hashes = np.zeros(len(claim), dtype=np.uint64)
    for column in bits[1:]:
        hashes += column
        hashes *= np.uint64(0x9E3779B97F4A7C15)
    # With the claim in their upper half, the keys are nearly in order already, which a stable sort exploits.
    hashes >>= np.uint64(32)
    hashes |= bits[0] << np.uint64(32)
    hashes.sort(kind="stable")
    suspects = np.flatnonzero(np.isin(claim, claim[1:][hashes[1:] == hashes[:-1]], kind="table"))
    suspects = suspects[np.lexsort([column[suspects] for column in bits])]
    return suspects[1:][np.logical_and.reduce([np.diff(column[suspects]) == 0 for column in bits])]


def _check_signs(table: Table, ledger: Ledger) -> None:
    """Checks the signs of the amounts. The conventions of another system would pass unseen, and turn every figure."""
    problems = Problems()
    sums: list[tuple[str, Floats | None]] = [("payments", ledger.paid), ("recoveries", ledger.recovered)]
    for name, amounts in sums:
        if amounts is not None and amounts.sum() < 0:
            problems.add(table.name, f"The {name} add up to less than 0.", "Write them as positive, but for reversals.")
    if (reserves := ledger.case_reserve) is not None:
        negative, positive = np.count_nonzero(reserves < 0), np.count_nonzero(reserves > 0)
        if negative > _MOST_NEGATIVE_RESERVES * (negative + positive):
            cause = f"{negative:,} case reserves are negative and {positive:,} positive, so they look like changes."
            problems.add(table.name, cause, "Give what is outstanding after each row, as a positive amount.")
    problems.raise_if_any()


def _coverage_findings(ledger: Ledger, closing_day: int) -> Iterator[Finding]:
    """What to say of a ledger that is cut at either end, and so shows zeros where money was paid."""
    first_row_year, first_report_year = int(ledger.years.min()), int(ledger.report_years.min())
    if ledger.has_report_dates and first_report_year < first_row_year:
        message = Message(
            "The ledger's first entry is dated {first} although claims were reported from {reported}, so the "
            "accident years before {first} may lack their early payments.",
            first=first_row_year,
            reported=first_report_year,
        )
        yield Finding("warning", "ledger_starts_late", message)
    last_day = int(ledger.days.max())
    silence, rows_a_day = closing_day - last_day, np.count_nonzero(ledger.days > last_day - 365) / 365
    if silence > _QUIET_DAYS and silence * rows_a_day > _QUIET_ROWS:
        message = Message(
            "The last row is dated {day}, so the last financial year looks incomplete.",
            day=_EPOCH + timedelta(last_day),
        )
        yield Finding("warning", "data_end_early", message)


def _totals(ledger: Ledger) -> Iterator[tuple[Message, float]]:
    yield Message("Payments"), float(ledger.paid.sum())
    if ledger.recovered is not None:
        yield Message("Recoveries"), float(ledger.recovered.sum())
