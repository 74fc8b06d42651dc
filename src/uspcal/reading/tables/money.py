"""From the unit that a table's amounts are in to the study's. Only the source's key `unit` converts them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from uspcal.data import Floats
from uspcal.findings import InputError, Message
from uspcal.reading.values.units import is_in_percent, unit_of_header, unit_of_title
from uspcal.study.fields import LARGEST_AMOUNT, SMALLEST_AMOUNT

# The two columns of a history are within this factor of each other, and two units are at least 1,000 apart.
_LIKE_SIZE = 10


@dataclass(frozen=True)
class AmountColumn:
    name: str  # ours
    header: str
    unit: str  # as a row under the header states it
    marked_cell: tuple[int, str] | None  # the scale that its cells carry, and one of them


@dataclass(frozen=True)
class _Stated:
    size: int
    text: str


@dataclass
class Money:
    """The conversion of a table's amounts. It remembers what the table stated and what was done about it."""

    study_unit: float | None = None  # None without a study
    given: float | Mapping[str, float] | None = None  # the source's key `unit`
    is_history: bool = False
    currencies: set[str] = field(default_factory=set)  # that headers and titles state
    conversions: list[Message] = field(default_factory=list)
    contradiction: Message | None = None

    def convert(self, values: Floats, columns: Sequence[AmountColumn], captions: Sequence[str], place: str) -> None:
        """Converts `values`, which has a row for each of `columns`, in place."""
        stated = [self._stated(column, captions) for column in columns]
        if len(sizes := {each.size: each.text for each in stated if each}) > 1 and not isinstance(self.given, Mapping):
            cause = "'{}' and '{}' are in different units.".format(*sizes.values())
            each_own = ", ".join(f"{c.name}: {s.size}" for c, s in zip(columns, stated, strict=True) if s and c.name)
            remedy = f"Add 'unit: {{{each_own}}}' to the source." if each_own and self.study_unit else ""
            raise InputError.at(place, cause, remedy or "Convert all amounts to one unit, and correct the headers.")
        if (target := self.study_unit) is None:
            return
        units = self._units(values, columns, stated, target)
        for row, column, said, unit in zip(values, columns, stated, units, strict=True):
            if said and said.size != unit and not self.contradiction:
                self.contradiction = self._contradiction(said, unit)
            if unit != target:
                row *= unit
                row /= target
                if np.any((np.abs(row) > LARGEST_AMOUNT) | ((np.abs(row) < SMALLEST_AMOUNT) & (row != 0))):
                    cause = f"In the study's unit, the amounts under '{column.header}' are too large or too small."
                    raise InputError.at(place, cause, "Correct the source's key 'unit'.")
        if len(set(units)) > 1:
            self.conversions += [
                Message("'{title}' converted from units of {unit:num0}", title=column.header, unit=unit)
                for column, unit in zip(columns, units, strict=True)
                if unit != target
            ]
        elif units and units[0] != target:
            self.conversions.append(Message("amounts converted from units of {unit:num0}", unit=units[0]))

    def _stated(self, column: AmountColumn, captions: Sequence[str]) -> _Stated | None:
        """The unit that is stated. A scale outranks a bare currency, and then the nearest to the figures counts."""
        marks = [(unit_of_title(column.unit), f"{column.header} {column.unit}")]
        marks += [(unit_of_header(column.header), column.header), *((unit_of_title(text), text) for text in captions)]
        self.currencies.update([unit.currency for unit, _ in marks if unit and unit.currency][:1])
        stated = [_Stated(*column.marked_cell)] if column.marked_cell else []
        stated += [_Stated(unit.size, text) for unit, text in marks if unit]
        return min(stated, key=lambda each: each.size == 1, default=None)

    def _units(
        self, values: Floats, columns: Sequence[AmountColumn], stated: Sequence[_Stated | None], target: float
    ) -> list[float]:
        if isinstance(self.given, Mapping):
            return [self.given.get(column.name or "amount", target) for column in columns]
        # Where one column of a history states a unit, `unit` may speak of either column alone. Their sizes tell.
        own = [each.size if each else target for each in stated]
        if self.is_history and stated.count(None) == 1 and self.given in own:
            first, second = np.nansum(np.abs(values), axis=1) * own
            if second / _LIKE_SIZE < first < second * _LIKE_SIZE:
                return own
        return [self.given or target] * len(columns)

    def _contradiction(self, said: _Stated, unit: float) -> Message:
        if self.given is None:
            return Message(
                "'{text}' states units of {stated:num0}, whereas the calibration is in units of {unit:num0}",
                text=said.text,
                stated=said.size,
                unit=unit,
            )
        return Message(
            "'{text}' states units of {stated:num0}, whereas the table is declared in units of {unit:num0}",
            text=said.text,
            stated=said.size,
            unit=unit,
        )


def refuse_percentages(headers: Sequence[str], place: str) -> None:
    for header in filter(is_in_percent, headers):
        cause = f"The column '{header}' holds percentages, where amounts are needed."
        raise InputError.at(place, cause, "Give the amounts themselves, and name them with 'columns'.")
