"""A sheet of the workbook, laid out from top to bottom.

Formulas name what they use, so that a result can stand above its workings. `{x}` is the step or the column called x on
the same sheet, `[x]` is column x in the formula's own row, and `Sheet.ref` gives the same to another sheet.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Literal

from xlsxwriter.utility import xl_col_to_name

from uspcal.language import _

TOLERANCE = 1e-9
LABEL_WIDTH, FIGURE_WIDTH = 60, 18
DIFFERENCES, VERDICTS = 3, 4  # the columns of a step, after its label, its formula and uspcal's figure

AMOUNT, COUNT, NUMBER, PERCENT, LARGE, YEAR = "#,##0.00", "#,##0", "0.000000", "0.0000%", "0.000000E+00", "0"
DIFFERENCE = "0.0E+00"

Look = Literal["title", "heading", "note", "header", "label", "plain", "result", "input", "given", "ours", "verdict"]

_OWN_ROW = re.compile(r"\[(\w+)\]")


@dataclass(frozen=True)
class Formula:
    text: str


Value = Formula | str | float | None


@dataclass(frozen=True)
class SheetColumn:
    """One formula for every row, or a value for each."""

    name: str
    heading: str
    content: Formula | Sequence[Value]
    number_format: str = "General"
    look: Look = "plain"


@dataclass(frozen=True)
class Area:
    row: int
    column: int
    rows: int = 1

    @property
    def address(self) -> str:
        letters = xl_col_to_name(self.column)
        first = f"${letters}${self.row + 1}"
        return first if self.rows == 1 else f"{first}:${letters}${self.row + self.rows}"


def agrees() -> str:
    return _("agrees")


def quoted(text: str) -> str:
    """As a formula writes it."""
    return '"' + text.replace('"', '""') + '"'


def verdict(condition: str) -> Formula:
    """An error in the condition counts as a difference."""
    return Formula(f"IF(IFERROR({condition},FALSE),{quoted(agrees())},{quoted(_('DIFFERS'))})")


@dataclass
class Sheet:
    number: int
    name: str
    title: str
    rank: int  # sheets stand in this order, then in that of their making
    widths: Sequence[int] = (LABEL_WIDTH, *[FIGURE_WIDTH] * 5)  # a note spans these; further columns are figures
    frozen_rows: int = 1
    row: int = 0  # the next free one
    cells: list[tuple[int, int, Value, Look, str]] = field(default_factory=list)
    areas: dict[str, Area] = field(default_factory=dict)
    heights: dict[int, int] = field(default_factory=dict)  # in lines
    spanning: list[int] = field(default_factory=list)
    links: list[tuple[int, "Sheet"]] = field(default_factory=list)
    checks: list[int] = field(default_factory=list)  # the rows that have a verdict

    def ref(self, name: str) -> str:
        return f"{{{self.number}.{name}}}"

    def put(self, column: int, value: Value, look: Look = "plain", number_format: str = "General") -> None:
        """In the next free row, which stays free."""
        self.cells.append((self.row, column, value, look, number_format))
        if isinstance(value, str) and self.row not in self.spanning[-1:]:
            self._make_room(value, self.widths[column] if column < len(self.widths) else FIGURE_WIDTH)

    def line(self, text: str, look: Look = "note") -> None:
        self.spanning.append(self.row)
        self.put(0, text, look)
        self._make_room(text, sum(self.widths) * 2 // 3 if look == "title" else sum(self.widths))
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        self.line(text, "heading")

    def header(self, *headings: str) -> None:
        for column, heading in enumerate(headings):
            self.put(column, heading, "header")
        self.row += 1

    def steps(self, heading: str) -> None:
        self.heading(heading)
        self.header(_("Step"), _("This workbook"), "uspcal", _("Relative difference"), _("Check"))

    def given(self, name: str, label: str, value: float, number_format: str, look: Look = "input") -> None:
        self._open_step(name, label, value, look, number_format)
        self.row += 1

    def step(
        self,
        name: str,
        label: str,
        formula: str,
        number_format: str,
        ours: float | None = None,
        *,
        scale: float = 0.0,
        result: bool = False,
    ) -> None:
        """A formula, checked against `ours` if there is one.

        `scale` is for a figure that can lie near 0 by cancellation: the least that its difference is set against.
        """
        self._open_step(name, label, Formula(formula), "result" if result else "plain", number_format)
        if ours is not None:
            here, there = f"B{self.row + 1}", f"C{self.row + 1}"
            size = f"MAX(ABS({there}),{scale!r})" if scale else f"IF({there}=0,1,ABS({there}))"
            self.put(2, ours, "ours", number_format)
            self.put(DIFFERENCES, Formula(f"ABS({here}-{there})/{size}"), "plain", DIFFERENCE)
            self._verdict(f"D{self.row + 1}<={TOLERANCE:.0E}")
        self.row += 1

    def require(self, name: str, label: str, formula: str, number_format: str, condition: str) -> None:
        """A check that is no comparison with uspcal."""
        self._open_step(name, label, Formula(formula), "plain", number_format)
        self._verdict(condition)
        self.row += 1

    def table(self, columns: Sequence[SheetColumn]) -> None:
        self.header(*(column.heading for column in columns))
        length = next(len(column.content) for column in columns if not isinstance(column.content, Formula))
        letters = {column.name: xl_col_to_name(place) for place, column in enumerate(columns)}
        for place, column in enumerate(columns):
            self.areas[column.name] = Area(self.row, place, length)
        for index in range(length):
            for place, column in enumerate(columns):
                value = column.content if isinstance(column.content, Formula) else column.content[index]
                if isinstance(value, Formula):
                    value = Formula(_OWN_ROW.sub(lambda own: f"{letters[own[1]]}{self.row + 1}", value.text))
                if value is not None:
                    self.put(place, value, column.look, column.number_format)
            self.row += 1

    def part(self, column: str, first: int, rows: int = 1) -> str:
        """Some rows of a column, for a formula on this sheet. Its table may come later."""
        return f"{{{column}:{first}:{rows}}}"

    def over_checks(self, column: int) -> str:
        """A column from the first check to the last, for another sheet. No table may stand between two checks."""
        self.areas[f"checks_{column}"] = Area(self.checks[0], column, self.checks[-1] - self.checks[0] + 1)
        return self.ref(f"checks_{column}")

    def _open_step(self, name: str, label: str, value: Value, look: Look, number_format: str) -> None:
        if name in self.areas:
            raise ValueError(f"{self.name} has two steps called {name}")
        self.areas[name] = Area(self.row, 1)
        self.put(0, label, "result" if look == "result" else "label")
        self.put(1, value, look, number_format)

    def _verdict(self, condition: str) -> None:
        self.put(VERDICTS, verdict(condition), "verdict")
        self.checks.append(self.row)

    def _make_room(self, text: str, width: int) -> None:
        """Excel does not fit a row to wrapped text when it opens a file."""
        lines = sum(1 if len(line) <= 1.1 * width else ceil(1.05 * len(line) / width) for line in text.split("\n"))
        if lines > self.heights.get(self.row, 1):
            self.heights[self.row] = lines
