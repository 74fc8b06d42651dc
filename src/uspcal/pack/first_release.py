"""The kinds of figure that the first release gave, and that no pack may therefore lack.

first_release.txt was drawn once from that release's packs of the examples. It never grows: whatever it does not name
may have been added since. Each line is a path, as `kind_of` gives it, and the names under it.
"""

import re
from functools import cache
from importlib.resources import files

# What depends on the study: its segments, its risks, its scenarios and groups, and the lengths of its lists.
_PARTICULARS = (
    (re.compile(r"(?<=segments\.)[^.\[]+"), "*"),
    (re.compile(r"(?<=segments\.\*\.)(premium|reserve)(?=\.)"), "*"),
    (re.compile(r"(?<=scenarios)\[[^]]*]|(?<=groups)\[[^]]*]| ?\d+(?=])"), ""),
    # The bars of sensitivities that came later keep their names, and so are of no listed kind.
    (re.compile(r"(?<=tornado)\[(?![^]]*(premium|reserve) (trend|hindsight)])[^]]*]"), ""),
)


def kind_of(path: str) -> str:
    for pattern, replacement in _PARTICULARS:
        path = pattern.sub(replacement, path)
    return path


@cache
def first_kinds() -> frozenset[str]:
    lines = (files(__package__) / "first_release.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines)
    return frozenset(f"{parent}.{name}".lstrip(".") for parent, *names in rows for name in names)
