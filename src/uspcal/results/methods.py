"""What one method gives for one parameter."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Literal

from uspcal.findings import Finding, Message
from uspcal.methods.case import Estimate
from uspcal.methods.credibility import Parameter
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate
from uspcal.methods.stop_loss.estimator import StopLossEstimate
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics
from uspcal.results.answers import Answer
from uspcal.results.assessment import MethodAssessment
from uspcal.results.entities import EntityComparison
from uspcal.results.evidence import BackTest, Sensitivity, Uncertainty
from uspcal.results.preparation import Adjustment
from uspcal.results.record import Record
from uspcal.results.second_round import Comment
from uspcal.showing import Plotted
from uspcal.statistics.classical import ClassicalTables
from uspcal.statistics.verdicts import AssumptionTest

__all__ = ["Details", "Diagnostics", "FullHistory", "MethodResult", "RiskGroupResult", "StopLossEstimate", "report_of"]

if TYPE_CHECKING:
    Details = Estimate
    Diagnostics = object
else:
    Details = reduce(or_, (method.details for method in SEGMENT_METHODS.values()))
    Diagnostics = reduce(or_, (method.diagnostics for method in SEGMENT_METHODS.values() if method.diagnostics))


class RiskGroupResult(Record):
    """One homogeneous risk group under a treaty. Its tests are among the method's, under its name."""

    name: str
    premium: float
    weight: float
    details: ExcessOfLossEstimate | StopLossEstimate
    diagnostics: ClaimsDiagnostics


class FullHistory(Record):
    """What the method gives when the study's `years` leaves nothing out."""

    years: int
    first_year: int
    last_year: int
    reason: Message | None = None  # why it is not applicable; then there are no figures
    credibility: float | None = None
    estimate: float | None = None
    usp: float | None = None


class MethodResult(Plotted, Record):
    """A method's estimate, its blend with the standard parameter, and the tests of its assumptions.

    `to_frame()` is one row, so that `pandas.concat` compares several. `plot()` draws its charts from the dossier.

    Examples
    --------
    >>> claims = {"year": [2021, 2022, 2023, 2024, 2025], "amount": [40, 90, 130, 260, 480]}
    >>> result = uspcal.excess_of_loss(claims, retention=150, cover=250, segment="fire_property", law_date="2026-12-31")
    >>> result.to_frame()[["credibility", "standard", "estimate", "usp"]].round(3).to_dict("records")
    [{'credibility': 0.34, 'standard': 0.8, 'estimate': 0.656, 'usp': 0.751}]
    """

    title: Message
    parameter: Parameter
    status: Literal["ok", "not_applicable"]
    reason: Message | None = None  # completes "not applicable, because ..."
    years: int
    first_year: int | None
    last_year: int | None
    eligible_in: int | None = None  # for too short a history, the year whose data will make it long enough
    credibility: float | None = None
    standard: float  # the parameter replaced
    estimate: float | None = None  # before credibility
    usp: float | None = None  # after credibility
    multiplier: float  # the standard parameter that turns `usp` into `sigma`; 1 if it is a net deviation already
    sigma: float | None = None  # the net deviation that would enter the SCR
    scr: float | None = None  # the module's SCR with this method, and every other parameter as chosen
    interval: tuple[float, float] | None = None  # 90%, for `estimate`
    uncertainty: Uncertainty | None = None
    because: str | None = None  # the undertaking's reason for its choice of years
    full_history: FullHistory | None = None
    files: tuple[str, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()  # how its data were prepared; empty if they were used as they came
    tests: tuple[AssumptionTest, ...] = ()
    overall_p_value: float | None = None  # of all the tests together; None if nothing could be tested
    assessment: MethodAssessment | None = None  # None in the first release's results
    findings: tuple[Finding, ...] = ()
    comments: tuple[Comment, ...] = ()  # the undertaking's, on a year or a test
    details: Details | None = None  # None with risk groups, which have their own
    diagnostics: Diagnostics | None = None
    groups: tuple[RiskGroupResult, ...] = ()
    entities: EntityComparison | None = None  # if the data are consolidated from a group's entities
    sensitivities: tuple[Sensitivity, ...] = ()
    back_test: BackTest | None = None
    answers: tuple[Answer, ...] = ()
    classical: ClassicalTables | None = None  # for information: they decide nothing

    @property
    def rejected(self) -> tuple[AssumptionTest, ...]:
        return tuple(test for test in self.tests if test.verdict == "rejected")


def report_of(result: MethodResult) -> str:
    """The name of an applicable method's modules in the dossier and in the workbook."""
    details = result.details or result.groups[0].details
    return next(method.report for method in SEGMENT_METHODS.values() if type(details) is method.details)
