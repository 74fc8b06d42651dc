"""The documents are dated by the study, never by the clock or the shell."""

from datetime import date
from io import BytesIO

import openpyxl
from pypdf import PdfReader
from studies import write_study

import uspcal
from uspcal.reporting.dossier import render_dossier


def test_the_dossier_and_the_workbook_carry_the_reference_date(tmp_path, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    results = uspcal.run_study(write_study(tmp_path), out=tmp_path / "out")
    dossier = (tmp_path / "out/study/dossier.pdf").read_bytes()
    pdf = PdfReader(BytesIO(dossier)).metadata
    book = openpyxl.load_workbook(tmp_path / "out/study/workbook.xlsx").properties
    dates = (pdf.creation_date, pdf.modification_date, book.created, book.modified)
    assert {moment.date() for moment in dates} == {date(2012, 12, 31)}

    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    assert render_dossier(results) == dossier
