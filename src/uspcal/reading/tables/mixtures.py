"""What the columns that are not read say about rows that are added up.

A finding names such a column and never quotes it, since it may hold personal data.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

import numpy as np

from uspcal.data import Flags, Floats, Integers
from uspcal.findings import Finding, InputError, Message, Severity
from uspcal.reading.cells import Cell, Codes, quoted, text_of
from uspcal.reading.tables.table import Table
from uspcal.reading.values.currencies import CURRENCY, currency_code
from uspcal.reading.values.dates import date_readings
from uspcal.reading.values.headers import simplified
from uspcal.reading.values.numbers import is_number

_POOLED = ("ledger", "claims")  # all their rows are taken together, whatever their keys
_MOST_CATEGORIES = 60  # a column with more holds identifiers, figures or free text
_ROWS_SAMPLED = 1000
_MOST_WORDS = 5
_MOST_VALUES_QUOTED = 8
_NO_VALUE = ("", "-", "na", "n/a", "null", "none")
_ROUNDING = 1e-3
_FEWEST_SUMS = 3

_OVERLAPS = {
    ("gross", "net"): "amounts before reinsurance to amounts after it",
    ("paid", "incurred"): "payments to incurred amounts, which include them",
    ("reserve", "incurred"): "reserves to incurred amounts, which include them",
    ("written", "earned"): "written premiums to earned ones",
    ("cumulative", "incremental"): "cumulative amounts to increments",
    ("actual", "planned"): "actual amounts to planned ones",
}
_DEDUCTIONS = {("gross", "ceded"): "ceded amounts", ("paid", "recovery"): "recoveries"}


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("mixtures.toml").read_text(encoding="utf-8"))


def _fitting(text: str, patterns: dict[str, str]) -> list[str]:
    words = simplified(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    return [name for name, each in patterns.items() if re.search(r"\b(?:" + each.replace("*", r"\w*") + r")\b", words)]


def title_kind(title: str) -> str | None:
    return next(iter(_fitting(title, _vocabulary()["titles"])), None)


def meanings_in(text: str, section: str) -> list[str]:
    """All that a text says on one subject, such as "basis"."""
    return _fitting(text, _vocabulary()["values"][section])


def _meanings(cell: Cell) -> set[str]:
    if len((text := text_of(cell)).split()) > _MOST_WORDS:
        return set()
    return {found[0] for section in _vocabulary()["values"].values() if len(found := _fitting(text, section)) == 1}


@dataclass(frozen=True)
class _Rows:
    """The rows that bring an amount, in the order of their keys."""

    positions: Integers
    keys: Integers
    amounts: Floats | None
    kind: str  # of their table

    @property
    def is_pooled(self) -> bool:
        return self.kind in _POOLED

    def varies(self, values: Codes | Flags) -> bool:
        """Whether the column differs among the rows of some key."""
        return bool(np.any((values[1:] != values[:-1]) & (self.keys[1:] == self.keys[:-1])))

    def meet(self, some: Flags, others: Flags) -> bool:
        return bool(
            some.any() and others.any() if self.is_pooled else np.isin(self.keys[some], self.keys[others]).any()
        )


@dataclass(frozen=True)
class _Column:
    title: str
    kind: str | None
    is_chosen: bool  # `where` lists its values, so the study means them all
    codes: Codes  # for each of the rows
    cells: dict[int, Cell]  # by code

    @cached_property
    def meanings(self) -> dict[int, set[str]]:
        return (
            {code: _meanings(cell) for code, cell in self.cells.items()} if len(self.cells) <= _MOST_CATEGORIES else {}
        )

    def meaning(self, name: str) -> list[int]:
        return [code for code, meanings in self.meanings.items() if name in meanings]

    def holding(self, codes: list[int]) -> Flags:
        return np.isin(self.codes, codes, kind="table") if codes else np.zeros(len(self.codes), dtype=bool)

    def shown(self, codes: list[int]) -> str:
        return ", ".join(quoted(self.cells[code]) for code in codes[:_MOST_VALUES_QUOTED])


def check_mixture(
    table: Table, keys: Integers, amounts: Floats | None, *, order: Integers | None = None, is_paid: bool = False
) -> None:
    """Refuses a sum that is surely wrong, and names the other columns in which its rows differ.

    Rows of one key are added up; in a ledger or a list of claims, all are taken together. Rows with no amount do not
    count. `order` is given if the keys already rise, and holds each one's row. `is_paid` is for sums of payments.
    """
    unread = (column for column in range(len(table.header)) if not table.taken.get(column))
    columns = [column for column in unread if _has_labels(table, column)]
    rows = _rows(table, keys, amounts, order) if columns or order is None else None
    if rows is None or not len(rows.keys):
        return
    named: dict[Severity, list[str]] = {"warning": [], "note": []}
    labelled = [_column(table, column, rows) for column in columns]
    for column in labelled:
        faults = [*_mixed_currencies(table, column), *_mixed_meanings(column, rows, is_paid=is_paid)]
        if faults and not (column.is_chosen or column.kind == "loose"):
            raise InputError.at(table.name, *faults[0])
        if severity := "warning" if faults else _severity(column, rows):
            named[severity].append(f"'{column.title}'")
    if not any(column.is_chosen and len(column.cells) > 1 for column in labelled):
        _refuse_hidden_totals(table, rows)
    if titles := named["warning"]:
        message = Message(
            "Rows that differ in {titles} are added up, which is right only if they are separate parts of one "
            "portfolio, on one basis and in one currency.",
            titles=titles,
        )
        table.findings.append(Finding("warning", "unlike_rows_added", message))
    if titles := named["note"]:
        message = Message("Rows are taken together whatever they hold in {titles}.", titles=titles)
        table.findings.append(Finding("note", "rows_pooled", message))


def _has_labels(table: Table, column: int) -> bool:
    """Whether a column holds labels, judged on a sample so that a large ledger's other columns cost nothing."""
    kind, is_pooled = title_kind(table.header[column]), table.naming.kind in _POOLED
    if is_pooled and kind in ("harmless", "instalment"):
        return False
    sample = np.arange(0, len(table), len(table) // _ROWS_SAMPLED + 1)
    cells = [cell for cell in table.grid.columns[column].take(sample).distinct()[1] if cell != ""]
    if is_pooled and len(cells) > _MOST_CATEGORIES:
        return False
    are_figures = 0 < len(cells) <= 2 * sum(bool(is_number(cell) or date_readings(cell)) for cell in cells)
    return kind in ("currency", "telling") or not are_figures


def _rows(table: Table, keys: Integers, amounts: Floats | None, order: Integers | None) -> _Rows:
    if order is None:
        keys = keys[order := np.argsort(keys, kind="stable")]
    if amounts is None:
        return _Rows(order, keys, None, table.naming.kind)
    amounts = amounts.take(order)
    counts = (amounts > 0) | (amounts < 0)
    kept = slice(None) if counts.all() else counts
    return _Rows(order[kept], keys[kept], amounts[kept], table.naming.kind)


def _column(table: Table, column: int, rows: _Rows) -> _Column:
    codes, cells = table.distinct(column)
    codes = codes.take(rows.positions)
    present = {code: cells[code] for code in np.flatnonzero(np.bincount(codes)).tolist()}
    title = table.header[column]
    return _Column(title or f"column {column + 1}", title_kind(title), column in table.taken, codes, present)


def _currencies(column: _Column) -> set[str]:
    texts = {text for text in map(text_of, column.cells.values()) if text.casefold() not in _NO_VALUE}
    is_currency = column.kind == "currency" or all(re.fullmatch(CURRENCY, text, re.I) for text in texts)
    return set(map(currency_code, texts)) if is_currency else set()


def _mixed_currencies(table: Table, column: _Column) -> Iterator[tuple[str, str]]:
    # The column may only record what the amounts were converted from.
    is_converted = bool((table.money and table.money.currencies) or _fitting(column.title, _vocabulary()["marks"]))
    if len(found := sorted(_currencies(column))) > 1 and not is_converted:
        listed = ", ".join(found[:_MOST_VALUES_QUOTED])
        yield (
            f"The column '{column.title}' shows amounts in several currencies: {listed}.",
            "Convert them all to the study's currency. Once they are, head that column 'Original currency'.",
        )


def _mixed_meanings(column: _Column, rows: _Rows, *, is_paid: bool) -> Iterator[tuple[str, str]]:
    """The cause and the remedy of each mixture of meanings in a column."""
    if column.kind == "harmless" or not any(column.meanings.values()):
        return
    title = column.title

    def meet(first: list[int], second: list[int]) -> bool:
        return bool(first and second) and rows.meet(column.holding(first), column.holding(second))

    def rest(codes: list[int]) -> list[int]:
        return [code for code in column.cells if code not in codes]

    def amount(codes: list[int]) -> float:
        return np.nan if rows.amounts is None else float(rows.amounts[column.holding(codes)].sum())

    for pair, what in _OVERLAPS.items():
        first, second = map(column.meaning, pair)
        if meet(first, second):
            one, other = column.shown(first), column.shown(second)
            cause = f"The column '{title}' shows {one} and {other}, which would add {what}."
            yield cause, "Pick the rows that the method needs with 'where'."
    reserves = column.meaning("reserve")
    if is_paid and meet(reserves, rest(reserves)):
        cause = f"The column '{title}' shows reserves ({column.shown(reserves)}), which would be added to the payments."
        yield cause, "Pick every kind of payment with 'where', and no reserve."
    for (whole, part), what in _DEDUCTIONS.items():
        wholes, parts = column.meaning(whole), column.meaning(part)
        if meet(wholes, parts) and amount(wholes) * amount(parts) > 0:
            one, other = column.shown(wholes), column.shown(parts)
            yield (
                f"The column '{title}' shows {one} and {other} with the same sign, so the {what} would be added, not "
                "deducted.",
                f"Write the {what} as negative amounts, or leave them out with 'where' for figures before them.",
            )
    totals = column.meaning("total")
    # Among claims, "total" may be the extent of a loss.
    if meet(totals, rest(totals)) and (
        not rows.is_pooled
        or (column.holding(totals).mean() < 0.5 and np.isclose(amount(totals), amount(rest(totals)), rtol=_ROUNDING))
    ):
        shown = column.shown(totals)
        cause = f"The column '{title}' shows rows marked as a total ({shown}), which would be added to their parts."
        yield cause, "Pick either the totals or the parts with 'where'."


def _severity(column: _Column, rows: _Rows) -> Severity | None:
    """How loudly to name a column that shows no sure fault."""
    if column.is_chosen:
        return None
    if len(found := _currencies(column)) > 1:
        return "warning"
    spellings = {simplified(text_of(cell)) for cell in column.cells.values()}
    if found or len(spellings) < 2:
        return None
    is_category = len(column.cells) <= max(len(rows.keys) // 2, 2)
    if not rows.is_pooled:
        if not rows.varies(column.codes):
            return None
        return "note" if column.kind in ("harmless", "instalment") or not is_category else "warning"
    if column.kind == "telling" and not all(meanings == {"paid"} for meanings in column.meanings.values()):
        return "warning"
    if not is_category or len(column.cells) > _MOST_CATEGORIES:
        return None
    # What describes a claim, such as its cause, is the same on all its rows. What describes a movement is not.
    is_movement = column.kind is None and rows.kind == "ledger" and rows.varies(column.codes)
    return "warning" if is_movement and not all(each == {"paid"} for each in column.meanings.values()) else "note"


def _refuse_hidden_totals(table: Table, rows: _Rows) -> None:
    """Refuses a row that, under whatever name, equals the sum of the other rows of its key."""
    if rows.is_pooled or rows.amounts is None:
        return
    _, starts, counts = np.unique(rows.keys, return_index=True, return_counts=True)
    sizes, are_several = np.abs(rows.amounts), counts > 2
    sums, largest, least = (each.reduceat(sizes, starts)[are_several] for each in (np.add, np.maximum, np.minimum))
    if len(sums) < _FEWEST_SUMS or not np.allclose(sums, 2 * largest, rtol=_ROUNDING):
        return
    if np.ptp(least / sums) > _ROUNDING:  # else they may be fixed shares, such as 50%, 30% and 20%
        start, count = starts[are_several][0], counts[are_several][0]
        row = int(rows.positions[start + np.argmax(sizes[start : start + count])])
        cause = "This row equals the sum of the others that it would be added to, and so does one row of every sum."
        raise InputError.at(table.place(row), cause, "Pick either the totals or the parts with 'where'.")
