"""A fault in the input, as the reader should see it."""

import os
import re
from dataclasses import replace
from pathlib import Path

from uspcal.findings import Problem
from uspcal.language import _
from uspcal.language.errors import translated
from uspcal.workbench.remedies import on_screen

_PART_OF_PLACE = re.compile(r"(?<=, )(line|lines|row|column|sheet|cell|in the scenario)(?= )")


def in_words(problem: Problem, folder: Path) -> Problem:
    """In the active language, with paths that start from the workbench's folder."""

    def short(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "")

    return replace(
        problem,
        place="" if problem.place.startswith("--") else _place(short(problem.place)),
        cause=translated(short(problem.cause)),
        remedy=on_screen(short(problem.remedy), problem.key),
        file=problem.file and short(problem.file),
    )


def _place(english: str) -> str:
    words = {
        "line": _("line"),
        "lines": _("lines"),
        "row": _("row"),
        "column": _("column"),
        "sheet": _("sheet"),
        "cell": _("cell"),
        "in the scenario": _("in the scenario"),
    }
    return _PART_OF_PLACE.sub(lambda part: words[part[0]], english)
