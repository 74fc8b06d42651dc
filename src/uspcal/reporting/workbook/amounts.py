"""Single claims, or increases of annuities, which the results do not hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from uspcal.language import _
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.sheet import AMOUNT, COUNT, LARGE, YEAR, Formula, Sheet, SheetColumn

# Far below Excel's 1,048,576 rows: a longer list makes the workbook slow to write and to open.
LONGEST_LIST = 50_000


@dataclass(frozen=True)
class Listed:
    """Each amount with its year, and nothing that identifies it."""

    years: Sequence[int]  # distinct, and with any in which there is no amount
    year_of_each: Sequence[int]
    amounts: Sequence[float]


@dataclass(frozen=True)
class Summed:
    """By year, for a list longer than `LONGEST_LIST`."""

    years: Sequence[int]
    counts: Sequence[int]
    sums: Sequence[float]
    sums_of_squares: Sequence[float]


Amounts = Listed | Summed


@dataclass(frozen=True)
class SingleAmounts:
    claims: Mapping[tuple[str, str], Sequence[Amounts]]  # by segment and method, then in the order of its risk groups
    increases: Mapping[str, Amounts]  # by module


def write_by_year(book: FormulaWorkbook, sheet: Sheet, amounts: Amounts, list_name: str) -> None:
    """The columns `year`, `count`, `sum` and `squares`. A list goes on a sheet of its own."""
    sheet.heading(_("Amounts by year"))
    year = SheetColumn("year", _("Year"), amounts.years, YEAR, "label")
    headings = _("Number"), _("Sum"), _("Sum of squares")
    if isinstance(amounts, Summed):
        sheet.line(
            _(
                "There are more than {limit:num0} amounts, too many to list. The calculation starts from uspcal's "
                "yearly counts, sums and sums of squares.",
                limit=LONGEST_LIST,
            )
        )
        columns = [
            SheetColumn("count", headings[0], amounts.counts, COUNT, "input"),
            SheetColumn("sum", headings[1], amounts.sums, AMOUNT, "input"),
            SheetColumn("squares", headings[2], amounts.sums_of_squares, LARGE, "input"),
        ]
    else:
        listed = _write_list(book, list_name, sheet.title, amounts)
        sheet.line(_("From the list on the sheet “{name}”.", name=listed.name))
        years, each = listed.ref("year"), listed.ref("amount")
        columns = [
            SheetColumn("count", headings[0], Formula(f"COUNTIF({years},[year])"), COUNT),
            SheetColumn("sum", headings[1], Formula(f"SUMIF({years},[year],{each})"), AMOUNT),
            SheetColumn("squares", headings[2], Formula(f"SUMPRODUCT(({years}=[year])*{each}^2)"), LARGE),
        ]
    sheet.table([year, *columns])


def _write_list(book: FormulaWorkbook, name: str, title: str, amounts: Listed) -> Sheet:
    sheet = book.sheet(name, title, order.LISTS)
    sheet.line(_("The amounts as prepared, sorted by year and size, without identifiers."))
    sheet.frozen_rows = sheet.row + 1
    sheet.table(
        [
            SheetColumn("year", _("Year"), amounts.year_of_each, YEAR, "label"),
            SheetColumn("amount", _("Amount"), amounts.amounts, AMOUNT, "input"),
        ]
    )
    return sheet
