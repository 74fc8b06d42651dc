"""A study and a workbook that run as they are."""

from importlib.resources import files
from io import BytesIO
from pathlib import Path

from xlsxwriter import Workbook

from uspcal.starter.folder import require_new, writing_in
from uspcal.starter.made_up import sample_sheets

_STUDY, _WORKBOOK = "study.yaml", "data.xlsx"
_SAMPLE = files("uspcal.starter").joinpath(_STUDY)
_HEADER_ROW = 4
_BANNER = {"width": 560, "height": 74, "font": {"color": "#14365D"}, "line": {"none": True}}


def write_starter(folder: Path) -> tuple[Path, Path]:
    study, workbook = folder / _STUDY, folder / _WORKBOOK
    require_new(study)
    require_new(workbook)
    with writing_in(folder):
        workbook.write_bytes(_workbook())
        study.write_bytes(_SAMPLE.read_bytes())
    return study, workbook


def blank_application() -> str:
    """The sample's statements, each empty under a comment that says what is asked."""
    return next(part for part in _SAMPLE.read_text(encoding="utf-8").split("\n\n") if "\napplication:\n" in part)


def _workbook() -> bytes:
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        header = workbook.add_format({"bold": True, "bg_color": "#14365D", "font_color": "white", "align": "right"})
        year, amount = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "#,##0"})
        for name, explanation, (titles, *rows) in sample_sheets():
            sheet = workbook.add_worksheet(name)
            sheet.set_column(0, 0, 9, year)
            sheet.set_column(1, 40, 18 if len(titles) < 5 else 10, amount)
            # Text in cells would be quoted in the dossier as a skipped title, long after the figures are real.
            sheet.insert_textbox(0, 0, f"{name}. Made-up figures: replace them.\n{explanation}", _BANNER)
            sheet.write_row(_HEADER_ROW, 0, titles, header)
            for row, cells in enumerate(rows, start=_HEADER_ROW + 1):
                sheet.write_row(row, 0, cells)
            sheet.freeze_panes(_HEADER_ROW + 1, 0)
    return content.getvalue()
