"""A run-off triangle as a table."""

from collections.abc import Sequence

from uspcal.language import _, format_value
from uspcal.reporting.document import Column, Document


def write_triangle(
    doc: Document, caption: str, origins: Sequence[int], cells: Sequence[Sequence[float | None]]
) -> None:
    columns = [Column(_("Year")), *(Column(format_value(j), "amount") for j in range(len(cells[0])))]
    rows = ([year, *("" if cell is None else cell for cell in row)] for year, row in zip(origins, cells, strict=True))
    doc.table(caption, columns, rows, compact=True)
