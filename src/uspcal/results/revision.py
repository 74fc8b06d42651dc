"""What the revision method gives for life or health annuities."""

from typing import Literal

from uspcal.findings import Finding, Message
from uspcal.methods.revision.assumptions import RevisionDiagnostics
from uspcal.methods.revision.estimator import RevisionEstimate
from uspcal.results.assessment import MethodAssessment
from uspcal.results.evidence import Sensitivity, Uncertainty
from uspcal.results.methods import FullHistory
from uspcal.results.record import Record
from uspcal.results.second_round import Comment
from uspcal.showing import Plotted
from uspcal.statistics.verdicts import AssumptionTest

__all__ = ["RevisionDiagnostics", "RevisionEstimate", "RevisionResult"]


class RevisionResult(Plotted, Record):
    """The increase in annuity benefits. In `uncertainty` and `sensitivities`, `sigma` is the USP itself.

    `to_frame()` and `plot()` are as for a `MethodResult`.
    """

    title: Message
    status: Literal["ok", "not_applicable"]
    reason: Message | None = None  # completes "not applicable, because ..."
    years: int  # financial years of amounts, which give one yearly count fewer
    first_year: int | None
    last_year: int | None
    eligible_in: int | None = None  # for too short a history, the year whose data will make it long enough
    credibility: float | None = None
    standard: float  # the shock replaced
    estimate: float | None = None  # before credibility
    usp: float | None = None  # after credibility
    interval: tuple[float, float] | None = None  # 90%, for `estimate`
    uncertainty: Uncertainty | None = None
    because: str | None = None  # the undertaking's reason for its choice of years
    full_history: FullHistory | None = None
    files: tuple[str, ...] = ()
    tests: tuple[AssumptionTest, ...] = ()
    overall_p_value: float | None = None  # of all the tests together; None if nothing could be tested
    assessment: MethodAssessment | None = None  # None in the first release's results
    findings: tuple[Finding, ...] = ()
    comments: tuple[Comment, ...] = ()  # the undertaking's, on a year or a test
    details: RevisionEstimate | None = None
    diagnostics: RevisionDiagnostics | None = None
    sensitivities: tuple[Sensitivity, ...] = ()

    @property
    def rejected(self) -> tuple[AssumptionTest, ...]:
        return tuple(test for test in self.tests if test.verdict == "rejected")
