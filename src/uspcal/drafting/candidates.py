"""A table that a study might use, while the draft is being made."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from uspcal.drafting.account import FoundTable, LeftOut
from uspcal.findings import InputError


@dataclass(eq=False)
class Candidate:
    file: Path
    sheet: str | None
    range: str | None
    kind: str
    source: dict[str, Any]  # without its file
    segment: str | None = None
    basis: str | None = None
    line: str = ""  # the words that name its business
    is_kind_stated: bool = True
    unit: float | None = None  # as the table states them
    currency: str | None = None
    years: tuple[int, int] = (0, 0)
    totals: dict[str, float] = field(default_factory=dict)
    # What it gives for a volume: the premium of each year, or the provision at its closing.
    premiums: dict[int, float] = field(default_factory=dict)
    provision: float | None = None
    guesses: list[str] = field(default_factory=list)

    @property
    def is_filed(self) -> bool:
        return "filing" in self.source

    @property
    def place(self) -> str:
        return place_of(self.file, self.sheet, self.range)

    def found(self, key: str | None) -> FoundTable:
        place = self.file, self.sheet, self.range
        return FoundTable(*place, self.kind, self.segment, self.basis, self.years, self.totals, self.source, key)

    def left(self, reason: str) -> LeftOut:
        picked = [*self.source.get("columns", {}).values(), *map(_listed, self.source.get("where", {}).values())]
        picked = [str(self.segment), str(self.basis), self.kind] if self.is_filed else picked
        what = self.place + (f" ({', '.join(picked)})" if picked else "")
        return LeftOut(what, reason, self.file, self.sheet, self.range)


def _listed(values: str | list[str]) -> str:
    return values if isinstance(values, str) else " + ".join(values)


def place_of(file: Path, sheet: str | None = None, cells: str | None = None) -> str:
    return ", ".join(filter(None, [file.name, sheet and f"sheet '{sheet}'", cells]))


def left_at(reason: str, file: Path, sheet: str | None = None, cells: str | None = None) -> LeftOut:
    return LeftOut(place_of(file, sheet, cells), reason, file, sheet, cells)


def reason_of(error: InputError) -> str:
    problem = error.problems[0]
    reason = f"{problem.cause} {problem.remedy}"
    if problem.cell:
        return f"Cell {problem.cell}: {reason}"
    if not problem.line or problem.key:  # with a key, the line may be that of a trial study, which nobody sees
        return reason
    if problem.column:
        return f"Line {problem.line}, column '{problem.column}': {reason}"
    return f"Line {problem.line}: {reason}"
