import pickle

import pytest
from openpyxl import Workbook

from uspcal import InputError, Problem, check_study

KEY = "segments.assistance.premium.lognormal_net.history"
STUDY = """format: 1
undertaking: {{name: Mutual}}
reference_date: 2025-12-31
currency: EUR
segments:
  assistance:
    premium:
      lognormal_net:
        history: {}
"""
ROWS = [["year", "premium", "loss"], [2023, 100, 70], [2024, 110, "oops"], [2025, 120, 80]]


def fields(folder, source):
    (folder / "study.yaml").write_text(STUDY.format(source), encoding="utf-8")
    with pytest.raises(InputError) as raised:
        check_study(folder / "study.yaml")
    (problem,) = pickle.loads(pickle.dumps(raised.value)).problems
    return problem.file, problem.line, problem.sheet, problem.cell, problem.column, problem.key


def test_in_the_study(tmp_path):
    assert fields(tmp_path, "absent.csv") == (str(tmp_path / "study.yaml"), 9, None, None, None, KEY)
    assert fields(tmp_path, "a: b") == (str(tmp_path / "study.yaml"), 9, None, None, None, None)


def test_in_a_text_file(tmp_path):
    (tmp_path / "a.csv").write_text("\n".join(",".join(map(str, row)) for row in ROWS), encoding="utf-8")
    assert fields(tmp_path, "a.csv") == (str(tmp_path / "a.csv"), 3, None, None, "loss", KEY)


@pytest.mark.parametrize("rows", [ROWS, list(zip(*ROWS, strict=True))], ids=["upright", "on its side"])
def test_in_a_workbook(tmp_path, rows):
    book = Workbook()
    for row in [[], *rows]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert fields(tmp_path, "a.xlsx") == (str(tmp_path / "a.xlsx"), 4, "Sheet", "C4", "loss", KEY)


def test_three_texts_still_make_a_problem():
    problem = Problem("here", "Wrong.", "Mend it.")
    assert (str(problem), problem.file, problem.key) == ("here: Wrong. Mend it.", None, None)
