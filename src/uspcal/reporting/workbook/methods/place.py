"""What a method's sheet is given."""

from collections.abc import Sequence
from dataclasses import dataclass

from uspcal.reporting.workbook.amounts import Amounts
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.sheet import Sheet


@dataclass(frozen=True)
class Place:
    """The method must give `sheet` two steps: `estimate`, before credibility, and `years`, which earn it."""

    book: FormulaWorkbook
    sheet: Sheet
    segment_number: str
    claims: Sequence[Amounts]  # the case's `single_amounts`, by risk group
