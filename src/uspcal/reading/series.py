"""Tables with a row for each year, or for each claim."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from uspcal.data import Claims, Floats, History, Integers, Series
from uspcal.findings import Finding, InputError, Message
from uspcal.reading.premiums import repeats_of_premium
from uspcal.reading.tables.mixtures import check_mixture
from uspcal.reading.tables.readout import Readout
from uspcal.reading.tables.repeats import added_up, check_repeats
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.unknown_years import UNKNOWN_YEAR_REMEDY, rows_left_out
from uspcal.reading.tables.years import calendar_years, closing_findings

Data = TypeVar("Data")

# Net can exceed gross by a little.
_HIGHEST_RATIO = 2.0
_LARGEST_INDEX_STEP = 1.5
_CUT_BY_YEARS = ("premium_history", "runoff_history", "premiums", "claims")


def read_premium_history(table: Table, closing_year: int | None, repeated: str = "refuse") -> Readout[History]:
    series = _yearly(table, closing_year, ["premium", "loss"], repeated)
    history = History(series["premium"].years, series["premium"].values, series["loss"].values)
    return _understood(history, Message("Premium history"), series)


def read_runoff_history(table: Table, closing_year: int | None, repeated: str = "refuse") -> Readout[History]:
    series = _yearly(table, closing_year, ["opening", "closing_plus_paid"], repeated)
    history = History(series["opening"].years, series["opening"].values, series["closing_plus_paid"].values)
    return _understood(history, Message("Run-off history"), series)


def read_premiums(table: Table, closing_year: int | None, repeated: str = "refuse") -> Readout[Series]:
    series = _yearly(table, closing_year, ["premium"], repeated)
    return _understood(series["premium"], Message("Premiums"), series)


def read_expenses(table: Table, closing_year: int | None, repeated: str = "refuse") -> Readout[Series]:
    series = _yearly(table, closing_year, ["amount"], repeated)
    return _understood(series["amount"], Message("Expenses"), series)


def read_accounts(table: Table, closing_year: int | None, repeated: str = "refuse") -> Readout[dict[str, Series]]:
    """Reads the totals of the accounts. A year may be blank in one column and given in another."""
    choices = ["paid", "premium", "case_reserve"]
    names = [name for name in choices if table.optional(name) is not None]
    series = _yearly(table, closing_year, names, repeated, blanks=repeated != "add") if names else {}
    if not series:
        cause = f"The accounts give none of {', '.join(choices)}."
        raise InputError.at(table.name, cause, "Add such a column, or name it with 'columns'.")
    return _understood(series, Message("Accounts"), series)


def read_index(table: Table, closing_year: int | None) -> Readout[Series]:
    year_column, column = table.columns("year", "index")
    years, (levels,) = calendar_years(table, year_column, None), table.numbers([column], percentages=True)
    remedy = "Give levels above 0, such as 103, not yearly rates."
    table.refuse_cells(column, levels <= 0, "is not a price level.", remedy)
    check_repeats(table, years, lambda row: f"The year {years[row]}", None)
    index = Series(*added_up(years, levels))
    if closing_year is not None and index.years[-1] < closing_year:
        table.findings += closing_findings(table.name, years, closing_year)
    steps = np.abs(np.diff(np.log(index.values))) / np.diff(index.years)
    if len(jumps := index.years[1:][steps > np.log(_LARGEST_INDEX_STEP)]):
        message = Message(
            "The price index jumps in {years}, as it would after a change of base or if it held yearly rates "
            "instead of price levels.",
            years=jumps.tolist(),
        )
        table.findings.append(Finding("warning", "index_jumps", message))
    totals = ((Message("First level"), float(index.values[0])), (Message("Last level"), float(index.values[-1])))
    first, last = index.years[[0, -1]].tolist()
    return Readout(index, Message("Index"), Message("a row for each year"), len(index), first, last, totals, ())


def read_ratios(table: Table, closing_year: int | None) -> Readout[dict[str, Series]]:
    names = ["claims"] + ["premium"] * (table.optional("premium") is not None)
    years, columns, values = yearly_rows(table, closing_year, names, percentages=True)
    for column, ratios in zip(columns, values, strict=True):
        remedy = "Write a fraction or a percentage: 0.85 or 85%."
        table.refuse_cells(column, (ratios < 0) | (ratios > _HIGHEST_RATIO), "is not a ratio of net to gross.", remedy)
    series = _by_name(table, years, dict(zip(names, values, strict=True)), None)
    return _understood(series, Message("Net to gross ratios"), series)


def read_claims(table: Table, closing_year: int | None) -> Readout[Claims]:
    years, _, (amounts,) = yearly_rows(table, closing_year, ["amount"])
    check_mixture(table, years, amounts)
    claims = Claims(years, amounts)
    claims = claims.select(~np.isnan(claims.amounts))
    totals = ((Message("Amount"), float(claims.amounts.sum())),)
    first, last = claims.years[[0, -1]].tolist()
    is_yearly = len(claims) > 1 and len(np.unique(claims.years)) == len(claims)  # as a stop loss's totals are
    layout = Message("a row for each year") if is_yearly else Message("a row for each claim")
    return Readout(claims, Message("Claims"), layout, len(claims), first, last, totals, ())


def yearly_rows(
    table: Table, closing_year: int | None, names: Sequence[str], *, blanks: bool = False, percentages: bool = False
) -> tuple[Integers, list[int], Floats]:
    """Each row's year, the columns, and their figures: NaN in the years that are not read."""
    year_column, *columns = table.columns("year", *names)
    years = calendar_years(table, year_column, closing_year)
    closing_year = closing_year or int(years.max())
    table.findings += closing_findings(table.name, years, closing_year)
    unread = np.tile((years > closing_year) | rows_left_out(table, years, columns, closing_year), (len(columns), 1))
    remedy = UNKNOWN_YEAR_REMEDY if table.naming.kind in _CUT_BY_YEARS else ""
    values = table.numbers(columns, blanks=blanks, percentages=percentages, unread=unread, if_unknown=remedy)
    return years, columns, values


def _yearly(
    table: Table, closing_year: int | None, names: Sequence[str], repeated: str, *, blanks: bool = False
) -> dict[str, Series]:
    years, _, values = yearly_rows(table, closing_year, names, blanks=blanks)
    columns, sizes = dict(zip(names, values, strict=True)), np.nansum(values, axis=0)
    if "premium" in columns:
        others = np.delete(values, names.index("premium"), axis=0)
        is_repeat = repeats_of_premium(table, years, columns["premium"], others, repeated)
        columns["premium"] = np.where(is_repeat, np.nan, columns["premium"])
        if is_repeat.any() and not len(others):  # no rows are left to add up
            check_mixture(table, np.arange(len(years)), sizes)
            return _summed(years, columns)
    series = _by_name(table, years, columns, repeated)
    check_mixture(table, years, sizes)
    return series


def _by_name(table: Table, years: Integers, columns: dict[str, Floats], repeated: str | None) -> dict[str, Series]:
    check_repeats(table, years, lambda row: f"The year {years[row]}", repeated)
    return _summed(years, columns)


def _summed(years: Integers, columns: dict[str, Floats]) -> dict[str, Series]:
    given = {name: ~np.isnan(values) for name, values in columns.items()}
    return {name: Series(*added_up(years[rows], columns[name][rows])) for name, rows in given.items() if rows.any()}


def _understood(data: Data, kind: Message, series: dict[str, Series]) -> Readout[Data]:
    titles = {
        "premium": Message("Premium"),
        "loss": Message("Loss"),
        "opening": Message("Opening"),
        "closing_plus_paid": Message("Year-end estimate plus payments"),
        "amount": Message("Amount"),
        "claims": Message("Claims"),
        "paid": Message("Paid"),
        "case_reserve": Message("Case reserve"),
    }
    years = np.unique(np.concatenate([column.years for column in series.values()])).tolist()
    totals = tuple((titles[name], float(column.values.sum())) for name, column in series.items())
    return Readout(data, kind, Message("a row for each year"), len(years), years[0], years[-1], totals, ())
