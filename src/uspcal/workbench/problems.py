"""A fault in the input, as the reader should see it."""

import os
from dataclasses import replace
from pathlib import Path

from uspcal.findings import Problem


def in_words(problem: Problem, folder: Path) -> Problem:
    """With paths that start from the workbench's folder."""

    def short(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "")

    return replace(
        problem,
        place=short(problem.place),
        cause=short(problem.cause),
        remedy=short(problem.remedy),
        file=problem.file and short(problem.file),
    )
