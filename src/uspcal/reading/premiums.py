"""A year's premium that stands on several rows, as it does beside a long triangle."""

import numpy as np

from uspcal.data import Flags, Floats, Integers
from uspcal.findings import Finding, InputError, Message
from uspcal.reading.tables.mixtures import title_kind
from uspcal.reading.tables.table import Table
from uspcal.reading.values.headers import Naming

_FIRST_ONLY = "Pick the rows of the first development period with 'where'."


def repeats_of_premium(table: Table, years: Integers, premiums: Floats, others: Floats, repeated: str | None) -> Flags:
    """The rows whose premium an earlier row has already given. `others` has a row for each other amount read."""
    none, is_read = np.zeros(len(years), dtype=bool), ~np.isnan(premiums)
    _, counts = np.unique(years[is_read], return_counts=True)
    if 2 * np.sum(counts > 1) <= len(counts):
        return none
    varying = [
        column
        for column in range(len(table.header))
        if not table.taken.get(column) and np.any(_is_first(years, table.distinct(column)[0]) & ~_is_first(years))
    ]
    developments = [
        column for column in Naming("triangle", {}).matches("development", table.header) if column in varying
    ]
    if not developments and any(title_kind(table.header[column]) == "instalment" for column in varying):
        return none  # a year's premium may well be earned evenly

    is_repeat = is_read & ~_is_first(years, premiums)
    is_constant = np.sum(is_read & ~is_repeat) == len(counts)
    if developments and table.naming.kind != "accounts" and (len(others) or not is_constant):
        if not len(others) and not premiums[is_read & ~_is_first(years)].any():
            return none  # it is given once, and the other rows hold 0
        cause = f"Each year has rows for several values of '{table.header[developments[0]]}', which do not add up."
        raise InputError.at(table.name, cause, _FIRST_ONLY)
    if len(others) and np.all(_is_first(years, premiums, *others)[is_read] == ~is_repeat[is_read]):
        return none  # whole rows are alike, as equal shares are
    if is_constant:
        is_sure = bool(developments) or repeated != "add"
        message = Message("Every row of a year gives the same premium, which is counted once.")
        if not is_sure:
            message = Message(
                "Every row of a year gives the same premium, which is counted once. It is understated if the rows "
                "are equal shares of it."
            )
        table.findings.append(Finding("note" if is_sure else "warning", "premium_counted_once", message))
        return is_repeat
    if 2 * np.sum(is_repeat & (premiums != 0)) > np.sum(is_read & (premiums != 0)):
        cause = "Most rows repeat the premium of another row of their year, so the rows do not add up."
        raise InputError.at(table.name, cause, "Pick one row for each year and part of the portfolio with 'where'.")
    return none


def _is_first(*columns: np.ndarray) -> Flags:
    """Whether each row is the first to hold its values."""
    is_first = np.zeros(len(columns[0]), dtype=bool)
    is_first[np.unique(columns, axis=1, return_index=True)[1]] = True
    return is_first
