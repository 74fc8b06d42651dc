"""A calculation set out line by line."""

from collections.abc import Iterable
from dataclasses import dataclass

from uspcal.language import _, format_value
from uspcal.reporting.document import Column, Document, Math, Row, Text, Total
from uspcal.results import MethodResult
from uspcal.results.revision import RevisionResult


@dataclass(frozen=True)
class Step:
    label: Text
    symbol: str  # in the notation of `Math`
    value: float | None
    spec: str
    result: bool = False


def write_steps(doc: Document, caption: str, steps: Iterable[Step]) -> None:
    doc.table(
        caption,
        [Column(_("Step")), Column(_("Symbol")), Column(_("Value"), align="right")],
        map(_row, steps),
        compact=True,
    )


def _row(step: Step) -> Row:
    cells = (step.label, Math(step.symbol), format_value(step.value, step.spec))
    return Total(cells) if step.result else cells


def credibility_steps(method: MethodResult | RevisionResult, usp_label: str) -> list[Step]:
    """From the estimate to the USP."""
    return [
        Step(_("Credibility factor for {years} years", years=method.years), "c", method.credibility, "pct0"),
        Step(_("Standard parameter replaced"), "S", method.standard, "pct2"),
        Step(usp_label, r"c \cdot E + (1 - c) \cdot S", method.usp, "pct2", result=True),
    ]
