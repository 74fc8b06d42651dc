"""Rewrite the tables of docs/guide/findings.md from the register of finding codes."""

from itertools import groupby
from pathlib import Path

from uspcal.codes import register

PAGE = Path(__file__).parents[1] / "docs" / "guide" / "findings.md"
MARK = "<!-- scripts/list_codes.py writes what follows. -->"


def page() -> str:
    lines = [PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK]
    for group, codes in groupby(register().values(), key=lambda code: code.group):
        lines += ["", f"## {group}", "", "| Code | Meaning | For |", "|---|---|---|"]
        lines += (f"| `{code.name}` | {f'{code.meaning} {code.remedy}'.rstrip()} | {code.audience} |" for code in codes)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
