"""What a method brings to the dossier."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from uspcal.reporting.document import Document, with_symbols
from uspcal.reporting.methods.steps import Step
from uspcal.results import MethodResult

_Kind = TypeVar("_Kind")


@dataclass(frozen=True, kw_only=True)
class MethodPages:
    # A section with the formulas, written once however many segments use the method.
    explain: Callable[[Document], None]
    # The steps that lead to the estimate, after any short remark or table.
    calculate: Callable[[Document, MethodResult], list[Step]]
    # The charts, and the evidence that has no p-value.
    examine: Callable[[Document, MethodResult], None]
    # Where the formulas were read, if not in the Official Journal. A recorded check of the law makes it needless.
    secondary_source: Callable[[], str] | None = None
    # A chart of the plain data, unless the first chart of `examine` is one.
    show_data: Callable[[Document, MethodResult], None] | None = None
    # A sentence on the symbols in its hypotheses, for a reader who has not seen the formulas.
    symbols: Callable[[MethodResult], str] | None = None
    # The data and the working, year by year.
    annex: Callable[[Document, MethodResult], None] | None = None


def expect(kind: type[_Kind], value: object) -> _Kind:
    """A method's details or diagnostics, as the type that its pages were written for."""
    if not isinstance(value, kind):
        raise TypeError(f"expected {kind.__name__}, not {type(value).__name__}")
    return value


def lead_in(doc: Document, text: str) -> None:
    """A paragraph with symbols, kept on the page of the formula that follows it."""
    doc.paragraph(with_symbols(text), keep_with_next=True)
