"""All that the rest of uspcal knows about a method."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, Protocol, overload

from uspcal.data import Claims, History, Triangle
from uspcal.data.annuities import Annuities
from uspcal.findings import Finding, Message
from uspcal.law import Law
from uspcal.methods.case import Case, Estimate, Purpose
from uspcal.methods.conditions import Conditions
from uspcal.methods.credibility import Parameter
from uspcal.preparation.book import Book
from uspcal.study.methods import MethodSection
from uspcal.study.preparation import Preparation
from uspcal.study.sources import (
    AnnuitiesSource,
    ClaimsSource,
    PremiumHistorySource,
    RunoffHistorySource,
    TriangleSource,
)


class SourceData(Protocol):
    """The data of each table that a study names, already read."""

    @overload
    def __getitem__(self, source: PremiumHistorySource | RunoffHistorySource) -> History: ...
    @overload
    def __getitem__(self, source: TriangleSource) -> Triangle: ...
    @overload
    def __getitem__(self, source: ClaimsSource) -> Claims: ...
    @overload
    def __getitem__(self, source: AnnuitiesSource) -> Annuities: ...


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str  # its key in the study and in the results, which also names its random numbers
    keys: type[MethodSection]
    # From its section of the study, and its prepared book if it takes one.
    case: Callable[[Any, SourceData, Book | None], Case]
    details: type[Estimate]
    diagnostics: type | None  # of the evidence that has no p-value, if it gives any
    conditions: Conditions
    report: str  # its module in reporting/methods, and in reporting/workbook/methods


@dataclass(frozen=True, kw_only=True)
class SegmentMethod(Method):
    """A method for premium or reserve risk."""

    title: Message
    parameter: Parameter
    purpose: Purpose
    data_needed: Message
    # What to say where its section and the segment's preparation disagree.
    preparation_findings: Callable[[Any, Preparation], Iterable[Finding]] = lambda section, preparation: ()
    # Each cause for which a study may not list it, with the remedy.
    study_faults: Callable[[Any, Preparation | None, Law], Iterable[tuple[str, str]]] = lambda *_: ()

    @property
    def risk(self) -> Literal["premium", "reserve"]:
        return "reserve" if self.parameter == "reserve_deviation" else "premium"
