"""Tables, and how their numbers are written."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from uspcal.language import format_value
from uspcal.reporting.document.text import Align, Inline, PlaceTitle, Text, without_grey_parts

Cell = Text | float | None


@dataclass(frozen=True)
class Column:
    """A column of numbers if it has a `spec` for `format_value`, set flush right; otherwise of text."""

    title: Text
    spec: str = ""
    align: Align | None = None

    @property
    def alignment(self) -> Align:
        return self.align or ("right" if self.spec else "left")


PLACES = Column(PlaceTitle(), align="right")  # for cells that are a `PlaceOf`


@dataclass(frozen=True)
class Total:
    """A row in bold under a rule: a total, or the result of the rows above."""

    cells: Sequence[Cell]


Row = Sequence[Cell] | Total


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    frozen: int = 1  # the columns that label the rows
    compact: bool = False
    anchor: str | None = None
    number: str = ""

    def __post_init__(self) -> None:
        if any(len(_cells(row)) != len(self.columns) for row in self.rows):
            raise ValueError(f"every row of the table {self.caption!r} needs {len(self.columns)} cells")

    @property
    def totals(self) -> list[bool]:
        """For each row, whether it is a total."""
        return [isinstance(row, Total) for row in self.rows]

    @property
    def is_triangle(self) -> bool:
        """Whether it holds only figures, in rows that grow shorter. It is then read as one picture."""
        if not self.rows or not all(column.spec for column in self.columns[self.frozen :]):
            return False
        blanks = [sum(cell == "" for cell in _cells(row)) for row in self.rows]
        return blanks == sorted(blanks) and len(set(blanks)) > 2

    def written_columns(self) -> list[list[Text]]:
        """The cells of each column, with their numbers as the active language writes them."""
        columns = [[_cells(row)[i] for row in self.rows] for i in range(len(self.columns))]
        triangle = [cell for cells in columns[self.frozen :] for cell in cells] if self.is_triangle else None
        return [
            _written(cells, _shared_spec(column.spec, triangle or cells))
            for column, cells in zip(self.columns, columns, strict=True)
        ]


def _cells(row: Row) -> Sequence[Cell]:
    return row.cells if isinstance(row, Total) else row


def _written(values: Sequence[Cell], spec: str) -> list[Text]:
    return [
        without_grey_parts(value) if isinstance(value, Inline | Sequence) else format_value(value, spec)
        for value in values
    ]


def _shared_spec(spec: str, values: Sequence[Cell]) -> str:
    """The amounts of one column, or of a whole triangle, take the same decimals, so that their digits line up."""
    if spec.removeprefix("+") != "amount":
        return spec
    return spec.replace("amount", amount_spec(value for value in values if isinstance(value, int | float)))


def amount_spec(amounts: Iterable[float]) -> str:
    """The decimals for amounts that are read together."""
    numbers = list(amounts)
    whole = any(abs(number) >= 1000 for number in numbers) or all(number == round(number) for number in numbers)
    return "num0" if whole else "num2"
