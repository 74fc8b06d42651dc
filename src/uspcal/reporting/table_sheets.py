"""A document's numbered tables as a plain workbook: a sheet for each, values and no formulas."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from functools import cache
from io import BytesIO
from math import isfinite
from typing import Any

import xlsxwriter

from uspcal.language import _, format_value, speaking
from uspcal.reporting.document.blocks import Block, Content, Heading
from uspcal.reporting.document.charts import Figure
from uspcal.reporting.document.outline import settle, walk
from uspcal.reporting.document.plain_text import plain
from uspcal.reporting.document.tables import Cell, Column, Table, Total
from uspcal.reporting.workbook.book import write_text

_NARROWEST, _WIDEST = 12, 70  # characters


def render_tables(content: Content, caveat: str) -> bytes:
    """`caveat` heads every sheet."""
    with speaking(content.language):
        file, cover, blocks = BytesIO(), content.cover, list(walk(settle(content.blocks)))
        book = xlsxwriter.Workbook(file, {"in_memory": True})
        book.set_properties({"title": cover.title, "created": datetime.combine(cover.dated, time())})
        look = cache(lambda **properties: book.add_format({"valign": "top", **properties}))
        warning = " · ".join(filter(None, (cover.stamp, cover.notice, caveat)))

        def sheet(name: str, title: str) -> Any:
            page = book.add_worksheet(name)
            write_text(page, 0, 0, title, look(bold=True, font_size=13))
            write_text(page, 1, 0, warning, look(italic=True))
            return page

        index = sheet(_("Contents"), " · ".join(filter(None, (cover.title, cover.owner))))
        index.set_column(0, 0, 26)
        index.set_column(1, 2, _WIDEST)
        lines = [*cover.facts, *(("", line) for line in cover.small_print.splitlines())]
        for row, line in enumerate(lines, 3):
            for column, text in enumerate(line):
                write_text(index, row, column, text, look())
        places, row, section = _places(blocks), len(lines) + 4, ""
        for block in blocks:
            if isinstance(block, Heading) and block.number:
                section = f"{block.number} {block.title}"
            elif isinstance(block, Table) and block.number:
                name = " ".join(block.number.split())
                index.write_url(row, 0, f"internal:'{name}'!A1", string=name)
                write_text(index, row, 1, block.caption, look(text_wrap=True))
                write_text(index, row, 2, section, look(text_wrap=True))
                page = sheet(name, block.caption)
                write_text(page, 2, 0, section, look())
                _fill(page, block, places, look)
                row += 1
        book.close()
        return file.getvalue()


def _places(blocks: Sequence[Block]) -> dict[str, str]:
    places, section = {}, ""
    for block in blocks:
        if isinstance(block, Heading) and block.number:
            section = f"§\N{NO-BREAK SPACE}{block.number}"
        if isinstance(block, Heading | Table | Figure) and block.anchor:
            places[block.anchor] = section if isinstance(block, Heading) else block.number or section
    return places


def _fill(page: Any, table: Table, places: Mapping[str, str], look: Any) -> None:
    top, rows = 4, [row.cells if isinstance(row, Total) else row for row in table.rows]
    page.freeze_panes(top + 1, 0)
    for at, (column, written) in enumerate(zip(table.columns, table.written_columns(), strict=True)):
        align = "center" if column.alignment == "centre" else column.alignment
        title, texts = plain(column.title, places), [plain(text, places).strip() for text in written]
        page.set_column(at, at, min(max(_NARROWEST, len(title) // 2, *map(len, texts)) + 2, _WIDEST))
        write_text(page, top, at, title, look(bold=True, bottom=1, text_wrap=True, align=align))
        for row, (cells, text, total) in enumerate(zip(rows, texts, table.totals, strict=True), top + 1):
            if (number := _number(cells[at], text, column)) is not None:
                page.write_number(row, at, number, look(bold=total, align=align, num_format=_number_format(text)))
            elif text and cells[at] is not None:
                # The text format keeps a leading = text when the cell is edited; Excel shows long ones as ### under it.
                kind = "@" if len(text) < 256 else "General"
                write_text(page, row, at, text, look(bold=total, align=align, text_wrap=True, num_format=kind))


def _number(cell: Cell, text: str, column: Column) -> float | None:
    """A number keeps all its digits. One that a chapter has already put into words is read back as printed."""
    if isinstance(cell, int | float):
        return cell if isfinite(cell) else None
    if column.alignment != "right" or not (found := _printed(text)):
        return None
    digits = re.sub(r"\D", "", found["whole"]) + "." + (found["decimals"] or "0")
    return float(f"{'-' if found['sign'] == '−' else ''}{digits}e{-2 if found['percent'] else 0}")


def _printed(text: str) -> re.Match[str] | None:
    group, point = map(re.escape, re.findall(r"\D", format_value(1000.5, "num1")))
    whole = rf"0|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d{{0,14}}"
    return re.fullmatch(rf"(?P<sign>[+−]?)(?P<whole>{whole})(?:{point}(?P<decimals>\d+))?(?P<percent>\s?%)?", text)


def _number_format(text: str) -> str:
    """The one that shows a number as the document prints it."""
    if not (found := _printed(text)):
        return "General"
    decimals = "." + "0" * len(found["decimals"]) if found["decimals"] else ""
    pattern = ("0" if found["whole"].isdigit() else "#,##0") + decimals + ("%" if found["percent"] else "")
    return f"+{pattern};-{pattern};{pattern}" if found["sign"] == "+" else pattern
