"""Cells that cannot be used. Those with one remedy share one message."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from uspcal.data import Integers
from uspcal.findings import InputError, Problem
from uspcal.reading.cells import Cell, Codes, UnreadableCell

_MOST_CELLS_NAMED = 5
_MOST_TEXTS_TRIED = 100  # a column of millions may be wrong throughout


@dataclass
class _Fault:
    cause: str  # that of its first cell
    count: int = 0
    cells: list[tuple[int, int]] = field(default_factory=list)  # the row and column of the first few


class Faults:
    def __init__(self, place: Callable[[int, int], str], row_name: Callable[[int], str]) -> None:
        self._place, self._row_name = place, row_name
        self._by_remedy: dict[str, _Fault] = {}

    def add(self, rows: Integers, column: int, cause: str, remedy: str) -> "Faults":
        if len(rows):
            fault = self._by_remedy.setdefault(remedy, _Fault(cause))
            fault.count += len(rows)
            fault.cells += [(row, column) for row in rows[: _MOST_CELLS_NAMED + 1].tolist()]
        return self

    def convert(
        self,
        read: Callable[[Cell], Any],
        codes: Codes,
        cells: Sequence[Cell],
        column: int,
        stand_in: Any,
        rows: Integers | None = None,
    ) -> list[Any]:
        """Each of the distinct `cells` as `read` gives it. `rows` are those of `codes`, if they are not all."""
        converted, failures = [], 0
        for code, cell in enumerate(cells):
            try:
                converted.append(read(cell))
            except UnreadableCell as fault:
                converted.append(stand_in)
                found = np.flatnonzero(codes == code)
                self.add(found if rows is None else rows[found], column, *fault.args)
                if (failures := failures + 1) == _MOST_TEXTS_TRIED:
                    raise self._error(is_cut_short=True) from None
        return converted

    def raise_if_any(self) -> None:
        if self._by_remedy:
            raise self._error()

    def _error(self, *, is_cut_short: bool = False) -> InputError:
        problems = []
        for remedy, fault in self._by_remedy.items():
            cause, (first, *others) = fault.cause, fault.cells
            if others:
                rows = sorted({row for row, _ in others})
                is_whole = len(rows) <= _MOST_CELLS_NAMED and fault.count == len(fault.cells)
                listed = ", ".join(map(self._row_name, rows[:_MOST_CELLS_NAMED]))
                more = "1 more cell" if fault.count == 2 else f"{fault.count - 1:,} more cells"
                more = f"at least {more}" if is_cut_short else more
                cause += f" Likewise {more}, on {listed}." if is_whole else f" Likewise {more}, such as on {listed}."
            problems.append(Problem(self._place(*first), cause, remedy))
        return InputError(*problems)
