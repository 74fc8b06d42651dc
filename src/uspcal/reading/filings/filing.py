"""What a filing holds, whichever form it came in."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from uspcal.findings import InputError, Problem

Basis = Literal["gross", "ceded", "net"]
Measure = Literal["paid", "best_estimate", "case_reserve"]
YearBasis = Literal["accident", "underwriting"]

MEASURES: tuple[Measure, ...] = ("paid", "best_estimate", "case_reserve")
BASES: tuple[Basis, ...] = ("gross", "ceded", "net")
ALL_LINES = "all lines"  # stands for the segment in the public S.19.01
PRIOR = 15  # stands for the age of the Prior row


@dataclass
class Claims:
    """A segment's S.19.01. A cell's key is the accident year's age at the closing, and the development year."""

    triangles: dict[tuple[Measure, Basis], dict[tuple[int, int], float]] = field(default_factory=dict)
    years: YearBasis | None = None
    faults: list[Problem] = field(default_factory=list)

    def cells(self, measure: Measure, basis: Basis) -> dict[tuple[int, int], float]:
        """Empty if all are nil. A net triangle that is not filed is the gross less the reinsurers' share."""
        if any((cells := self.triangles.get((measure, basis), {})).values()):
            return cells
        gross, ceded = (self.triangles.get((measure, each), {}) for each in ("gross", "ceded"))
        if basis == "net" and any(gross.values()) and any(ceded.values()):
            return {cell: gross.get(cell, 0.0) - ceded.get(cell, 0.0) for cell in gross | ceded}
        return {}


@dataclass
class Figures:
    """A segment's S.05.01 and S.17.01, by template and row code."""

    rows: dict[tuple[str, str], float] = field(default_factory=dict)
    faults: list[Problem] = field(default_factory=list)

    def premium(self, kind: Literal["written", "earned"], basis: Basis) -> float | None:
        """Direct and accepted business together."""
        first = {"written": 100, "earned": 200}[kind]
        steps = {"gross": (10, 20, 30), "ceded": (40,), "net": (100,)}[basis]
        return self.total("S.05.01", *(f"R{first + step:04}" for step in steps))

    def total(self, template: str, *codes: str) -> float | None:
        """None if the filing gives none of the rows."""
        if self.faults:
            raise InputError(*self.faults)
        given = [self.rows[template, code] for code in codes if (template, code) in self.rows]
        return sum(given) if given else None

    @property
    def reserve_volume(self) -> float | None:
        """Net claims provisions, with finite reinsurance added back where it is read (Article 208(2))."""
        return None if self.total("S.17.01", "R0250") is None else self.total("S.17.01", "R0250", "R0230")

    @property
    def mcr_provisions(self) -> float | None:
        """The net best estimate, with the net provisions calculated as a whole where they are read."""
        estimate = self.total("S.17.01", "R0270")
        if estimate is None and self.total("S.17.01", "R0150") is not None:
            estimate = self.total("S.17.01", "R0150", "R0250")
        if estimate is None:
            return None
        return estimate + (self.total("S.17.01", "R0010") or 0.0) - (self.total("S.17.01", "R0050") or 0.0)


@dataclass
class Filing:
    """Amounts are as filed, in `unit`. What the filing does not state is None."""

    undertaking: str | None = None
    lei: str | None = None
    closing: date | None = None
    currency: str | None = None
    unit: float | None = None
    claims: dict[str, Claims] = field(default_factory=dict)  # by segment, or under ALL_LINES
    figures: dict[str, Figures] = field(default_factory=dict)  # by segment
    unplaced: dict[str, Claims] = field(default_factory=dict)  # by sheet, those whose line is not known
    by_currency: set[str] = field(default_factory=set)  # the segments that have triangles for single currencies

    @property
    def segments(self) -> list[str]:
        """Those that have any business."""
        active = [key for key, figures in self.figures.items() if figures.faults or any(figures.rows.values())]
        return list(dict.fromkeys([*active, *(key for key in self.claims if self.triangles(key) and key != ALL_LINES)]))

    def triangles(self, segment: str) -> list[tuple[Measure, Basis]]:
        """Those that a segment's sources can read: its own, or the public ones if it is the only segment."""
        claims = self.claims.get(segment)
        if claims is None and self.segments == [segment]:
            claims = self.claims.get(ALL_LINES)
        return [(measure, basis) for basis in BASES for measure in MEASURES if claims and claims.cells(measure, basis)]
