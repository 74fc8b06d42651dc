"""Numbers as people write them."""

import math
import re
from dataclasses import dataclass, field

from uspcal.reading.cells import Cell, Percentage, UnreadableCell, quoted, require_usable
from uspcal.reading.values.units import Unit, split_cell
from uspcal.study.fields import LARGEST_AMOUNT, SMALLEST_AMOUNT

_VARIANT_SIGNS = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009\u2007", " ") | dict.fromkeys("−–—‑", "-") | {"’": "'"})
_SIGNED = re.compile(r"\((?P<bracketed>[^-+()]+)\)|(?P<trailed>[^-+]+)-|(?P<sign>[-+]?) *(?P<led>.+)")


def _digits(decimal: str, groupers: str) -> re.Pattern[str]:
    mark = re.escape(decimal)
    grouped = rf"[1-9]\d{{0,2}}(?P<grouper>[{groupers}])\d{{3}}(?:(?P=grouper)\d{{3}})*(?:{mark}\d*)?"
    return re.compile(rf"(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d{{1,3}})?|{grouped}", re.ASCII)


_DIGITS = {".": _digits(".", ", '"), ",": _digits(",", ". '")}
MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Written:
    """A number taken apart. `readings` has its value under each decimal mark that it allows."""

    readings: dict[str, float]
    unit: Unit = field(default_factory=Unit)
    is_percentage: bool = False


def take_apart(text: str) -> Written:
    text = text.translate(_VARIANT_SIGNS).removeprefix("'")
    if text.startswith('="') and text.endswith('"'):  # how exports keep Excel from reformatting a cell
        text = text[2:-1]
    text, unit = split_cell(text)
    is_percentage = text.endswith(("%", "%)"))
    parts = _SIGNED.fullmatch(re.sub(r" ?%(?=\)?$)", "", text))
    if parts is None:
        return Written({})
    digits = (parts["bracketed"] or parts["trailed"] or parts["led"]).strip()
    sign = 1 if parts["sign"] in ("", "+") else -1
    readings = {}
    for mark, pattern in _DIGITS.items():
        # No percentage runs into the thousands, so 1.234% is not ambiguous.
        if (number := pattern.fullmatch(digits)) and not (is_percentage and re.search("[e' ]", digits, re.I)):
            if number["grouper"] and is_percentage:
                continue
            plain = digits.replace(number["grouper"] or " ", "").replace(mark, ".")
            readings[mark] = sign * float(plain + "e-2" * is_percentage) + 0.0
    return Written(readings, unit, is_percentage)


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"-+", split_cell(cell.translate(_VARIANT_SIGNS))[0].strip()))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(take_apart(cell).readings))


@dataclass
class NumberStyle:
    """A table's one decimal mark and one currency: the first cell that shows either binds the others."""

    decimal: str | None = None
    settled_by: str = "the study's key 'decimal'"
    currency: str = field(default="", init=False)
    scaled: dict[int, str] = field(default_factory=dict, init=False)  # a cell for each scale met, such as "9.9 €m"

    def learn_from(self, cell: Cell) -> bool:
        """Learns the decimal mark from the cells, and returns whether it is now known."""
        shows_mark = self.decimal is None and isinstance(cell, str) and ("." in cell or "," in cell)
        if shows_mark and len(readings := take_apart(str(cell)).readings) == 1:
            self.decimal, self.settled_by = next(iter(readings)), f"the cell {quoted(cell)}"
        return self.decimal is not None

    def read(self, cell: Cell, *, percentages: bool) -> float:
        require_usable(cell)
        if isinstance(cell, Percentage) and not percentages:
            cause = f"'{100 * cell:g}%' is a percentage, where an amount is needed."
            raise UnreadableCell(cause, "Give the amount itself, in a cell that is not formatted as a percentage.")
        value = cell if isinstance(cell, float) else self._from_text(str(cell), percentages)
        if not (math.isfinite(value) and abs(value) <= LARGEST_AMOUNT):
            raise UnreadableCell(f"{quoted(cell)} is too large to be an amount.", "Correct the cell.")
        if 0 < abs(value) < SMALLEST_AMOUNT:
            raise UnreadableCell(f"{quoted(cell)} is too close to 0 to calculate with.", "Write 0, or the figure.")
        return value

    def _from_text(self, text: str, percentages: bool) -> float:
        written, shown = take_apart(text), quoted(text)
        if is_dash(text):
            raise UnreadableCell(
                "A dash may mean 0, or that the figure is missing.", "Give the figure, and 0 only if it was nil."
            )
        if not written.readings:
            raise UnreadableCell(f"{shown} is not a number.", "Write a number, such as 1234.5, with no unit or remark.")
        if written.is_percentage and not percentages:
            raise UnreadableCell(f"{shown} is a percentage, where an amount is needed.", "Give the amount itself.")
        self.currency = self.currency or written.unit.currency
        if written.unit.currency not in ("", self.currency):
            cause = f"{shown} is in {written.unit.currency}, and other cells are in {self.currency}."
            raise UnreadableCell(cause, "Convert all amounts to the study's currency.")
        if written.unit.size > 1:
            self.scaled.setdefault(written.unit.size, text)
        if self.decimal is None:
            if len(values := set(written.readings.values())) > 1:
                cause = f"{shown} can be read as {min(values, key=abs):g} or as {max(values, key=abs):.0f}."
                raise UnreadableCell(cause, "Add 'decimal: point' or 'decimal: comma' to the source.")
            return values.pop()
        if self.decimal not in written.readings:
            cause = f"{shown} does not fit the decimal {MARK_NAMES[self.decimal]} that {self.settled_by} shows."
            raise UnreadableCell(cause, "Write all numbers one way; the source's key 'decimal' says which.")
        return written.readings[self.decimal]
