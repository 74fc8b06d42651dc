"""A ledger's rows, typed and grouped by claim, and the faults that show between the rows of one claim."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uspcal import threads
from uspcal.data import Floats, Integers, Labels
from uspcal.findings import Problems
from uspcal.reading.cells import ListColumn
from uspcal.reading.ledgers.grouping import Grouping
from uspcal.reading.ledgers.names import check_spellings, composed, real_events
from uspcal.reading.ledgers.running_totals import Movements
from uspcal.reading.tables.mixtures import check_mixture
from uspcal.reading.tables.table import Table
from uspcal.reading.values.blanks import is_blank
from uspcal.study.sources import LedgerSource

NO_DAY = np.iinfo(np.int64).min  # NaT

_DATES = ("accident_date", "report_date", "payment_date")


@dataclass(frozen=True, eq=False, kw_only=True)
class LedgerRows:
    """A ledger's typed columns.

    Dates are days since 1970-01-01. An optional column that is absent, or blank throughout, is None.
    """

    grouping: Grouping
    columns: dict[str, int]

    # One entry for each claim.
    ids: NDArray[Any]
    accident_days: Integers
    report_days: Integers | None
    events: Labels | None
    risk_groups: Labels | None
    sums_insured: Floats | None

    # One entry for each row, in the grouping's order.
    days: Integers
    paid: Floats
    recovered: Floats | None
    case_reserve: Floats | None

    @property
    def first_days(self) -> Integers:
        """The day before which nothing can move on each claim."""
        return self.accident_days if self.report_days is None else self.report_days


def ledger_rows(table: Table, source: LedgerSource) -> LedgerRows:
    columns = dict(zip(source.required, table.columns(*source.required), strict=True))
    columns |= {name: column for name in source.optional if (column := table.optional(name)) is not None}
    problems = Problems()
    # On two cores as well: with two threads, one core would idle through the third job.
    with ThreadPoolExecutor(1 if threads.thread_count() == 1 else 3) as pool:
        by_claim = pool.submit(_by_claim, table, columns["claim"])
        typed_dates, typed_numbers = pool.submit(_dates, table, columns), pool.submit(_numbers, table, columns)
    with problems.gathering():
        grouping, ids = by_claim.result()
    with problems.gathering():
        dates = typed_dates.result()
    with problems.gathering():
        numbers = typed_numbers.result()
    problems.raise_if_any()
    _check_cells(table, columns, dates, numbers)
    # A running total stands on the rows of reserve movements too, and adds nothing there.
    is_paid = source.amounts != "cumulative"
    check_mixture(table, grouping.claim, numbers["amount"], order=grouping.rows, is_paid=is_paid)
    first_known = dates.get("report_date", dates["accident_date"])
    np.copyto(dates["payment_date"], first_known, where=dates["payment_date"] == NO_DAY)
    optional = {name: values for name, values in numbers.items() if not np.isnan(values).all()}

    def labels(name: str) -> Labels | None:
        if name not in columns:
            return None
        texts = composed(table.texts(columns[name]))
        if name == "event":
            texts = real_events(table, columns[name], texts)
        if all(map(is_blank, texts.names.tolist())):
            return None
        check_spellings(table, columns[name], texts, problems)
        return Labels(grouping.shared(texts.codes, texts.codes >= 0, columns[name], problems), texts.names)

    def movements(name: str, values: Floats) -> Floats:
        return Movements(grouping, columns[name], days, values).amounts(source.amounts)

    insured = optional.get("sum_insured")
    if insured is not None:
        insured[insured == 0] = np.nan  # how claims systems write that there is none
        insured = grouping.shared(insured, ~np.isnan(insured), columns["sum_insured"], problems)
    claim_days, by_row = threads.side_by_side(
        lambda: {
            name: grouping.shared(dates[name], None, columns[name], problems) for name in _DATES[:2] if name in dates
        },
        lambda: (
            dates["payment_date"].take(grouping.rows),
            numbers["amount"].take(grouping.rows),
            optional["case_reserve"].take(grouping.rows) if "case_reserve" in optional else None,
        ),
        rows=len(table),
    )
    days, paid, reserves = by_row
    events, risk_groups = labels("event"), labels("risk_group")
    problems.raise_if_any()
    return LedgerRows(
        grouping=grouping,
        columns=columns,
        ids=ids,
        accident_days=claim_days["accident_date"],
        report_days=claim_days.get("report_date"),
        events=events,
        risk_groups=risk_groups,
        sums_insured=insured,
        days=days,
        paid=movements("amount", paid),
        recovered=movements("recovery", optional["recovery"].take(grouping.rows)) if "recovery" in optional else None,
        case_reserve=reserves,
    )


def _dates(table: Table, columns: dict[str, int]) -> dict[str, Integers]:
    names = [name for name in _DATES if name in columns]
    dates = dict(zip(names, table.dates([columns[name] for name in names], blanks=True).view(np.int64), strict=True))
    return {name: days for name, days in dates.items() if name != "report_date" or days.max() != NO_DAY}


def _numbers(table: Table, columns: dict[str, int]) -> dict[str, Floats]:
    names = [name for name in ("amount", "case_reserve", "recovery", "sum_insured") if name in columns]
    return dict(zip(names, table.numbers([columns[name] for name in names], blanks=True), strict=True))


def _by_claim(table: Table, column: int) -> tuple[Grouping, NDArray[Any]]:
    """The grouping, and the sorted identifiers."""
    if len(table) >= threads.MANY_ROWS and not isinstance(table.grid.columns[column], ListColumn):
        from uspcal.reading.ledgers.ids import numbered_ids  # it needs pyarrow, which only a large text file has loaded

        if numbered := numbered_ids(table.grid.columns[column]):
            grouping = Grouping.of(table, numbered.numbers)
            return grouping, numbered.texts(grouping.rows[grouping.starts])
    ids = composed(table.texts(column, blanks=False))
    return Grouping.of(table, ids.codes), ids.names


def _check_cells(table: Table, columns: dict[str, int], dates: dict[str, Integers], numbers: dict[str, Floats]) -> None:
    """Checks each row's cells. A row with neither date nor figure is a claim on which nothing has moved."""
    figures = [values for name, values in numbers.items() if name != "sum_insured"]
    is_undated, found = dates["payment_date"] == NO_DAY, table.faults()
    faults = [
        *(
            (name, dates[name] == NO_DAY, "The cell is empty.", "Give the date on every row.")
            for name in _DATES[:2]
            if name in dates
        ),
        (
            "amount",
            np.logical_and.reduce([~is_undated, *(np.isnan(values) for values in figures)]),
            "The row has a date, but no payment, case reserve or recovery.",
            "Give the figure, and 0 only if nothing moved.",
        ),
        (
            "payment_date",
            is_undated & np.logical_or.reduce([(values > 0) | (values < 0) for values in figures]),
            "The row has a figure, but no date.",
            "Give the day on which it was paid, reserved or recovered.",
        ),
    ]
    if "sum_insured" in numbers:
        faults.append(("sum_insured", numbers["sum_insured"] < 0, "The sum insured is negative.", "Correct it."))
    for name, faulty, cause, remedy in faults:
        found.add(np.flatnonzero(faulty), columns[name], cause, remedy)
    found.raise_if_any()
