"""Risk-free curves: a row for each date and term, or a column for each date."""

from collections.abc import Iterable

import numpy as np

from uspcal.data import Floats, Integers, Series
from uspcal.findings import InputError, Message
from uspcal.reading.series import yearly_rows
from uspcal.reading.tables.framing import dated_columns
from uspcal.reading.tables.readout import Readout
from uspcal.reading.tables.repeats import added_up, check_repeats
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.years import closing_findings
from uspcal.study.sources import HIGHEST_RISK_FREE_RATE

Curves = dict[int, Series]  # by the year of the closing, the rate of each term


def read_curves(table: Table, closing_year: int | None) -> Readout[Curves]:
    if dated_columns(table.header, table.naming):
        curves, layout = _by_column(table, closing_year), Message("a column for each valuation date")
    else:
        curves, layout = _by_row(table, closing_year), Message("a row for each valuation date and term")
    rows, totals = sum(map(len, curves.values())), ((Message("Curves"), float(len(curves))),)
    return Readout(curves, Message("Risk-free rates"), layout, rows, min(curves), max(curves), totals, ())


def joined_curves(files: Iterable[tuple[str, Curves]]) -> Curves:
    """The curves of several tables, each with its file's name."""
    given: dict[int, tuple[str, Series]] = {}
    for name, curves in files:
        for year, curve in curves.items():
            if year in given:
                cause = f"The curve of {year} is given here and in {given[year][0]}."
                raise InputError.at(name, cause, "List one file for each valuation date. The date is read in the file.")
            given[year] = name, curve
    return {year: given[year][1] for year in sorted(given)}


def _by_row(table: Table, closing_year: int | None) -> Curves:
    term_column = table.columns("year", "term", "rate")[1]
    years, (column,), (rates,) = yearly_rows(table, closing_year, ["rate"], percentages=True)
    terms = _terms(table, term_column)
    _refuse_large(table, rates, column)
    check_repeats(table, years * 10_000 + terms, lambda row: f"The term {terms[row]} of {years[row]}", None)
    closings = np.unique(years[~np.isnan(rates)]).tolist()
    return {year: Series(*added_up(terms[years == year], rates[years == year])) for year in closings}


def _by_column(table: Table, closing_year: int | None) -> Curves:
    terms = _terms(table, table.columns("term")[0])
    check_repeats(table, terms, lambda row: f"The term {terms[row]}", None)
    columns: dict[int, int] = {}
    for column, period in dated_columns(table.header, table.naming).items():
        title = table.header[column]
        if period.months < 12 and (period.last_month != table.closing_month or period.day in range(1, 25)):
            cause = f"The curve is dated {title}, which is not the end of one of the study's years."
            raise InputError.at(table.name, cause, "Give the curve of each year's valuation date, and no other.")
        if columns.setdefault(period.year, column) != column:
            raise InputError.at(table.name, f"Two columns hold a curve of {period.year}.", "Keep one of them.")
        table.taken[column] = ""
    if closing_year and max(columns) > closing_year:  # an earlier end is usual: each date may have its own file
        table.findings += closing_findings(table.name, np.array(list(columns)), closing_year)
        columns = {year: column for year, column in columns.items() if year <= closing_year}
    curves = {}
    rates = table.numbers(list(columns.values()), blanks=True, percentages=True)
    for (year, column), own in zip(columns.items(), rates, strict=True):
        _refuse_large(table, own, column)
        if not (is_given := ~np.isnan(own)).any():
            raise InputError.at(table.place(0, column), "The curve has no rate.", "Fill it in, or remove its column.")
        curves[year] = Series(*added_up(terms[is_given], own[is_given]))
    return curves


def _terms(table: Table, column: int) -> Integers:
    terms = table.labels(column, what="a term in whole years")
    table.refuse_cells(column, terms < 1, "is not a term.", "Start the curve at 1 year.")
    return terms


def _refuse_large(table: Table, rates: Floats, column: int) -> None:
    remedy = "Write a fraction or a percentage: 0.025 or 2.5%."
    table.refuse_cells(column, np.abs(rates) > HIGHEST_RISK_FREE_RATE, "is too large for a risk-free rate.", remedy)
