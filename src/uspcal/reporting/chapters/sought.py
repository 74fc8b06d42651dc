"""The parameters that the undertaking applies for, each with its conclusion."""

from dataclasses import dataclass
from typing import Literal

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.wording import named_or_counted, parameter_label
from uspcal.results import MethodResult, Results, Risk
from uspcal.results.assessment import Support
from uspcal.results.revision import RevisionResult


@dataclass(frozen=True)
class Sought:
    """A parameter that the undertaking applies for."""

    label: str
    anchor: str
    method: MethodResult | RevisionResult | None  # None if it could not be calibrated
    segment: str | None = None
    risk: Risk | None = None

    @property
    def status(self) -> Support | Literal["not_calibrated", "not_assessed"]:
        if self.method is None:
            return "not_calibrated"
        return self.method.assessment.status if self.method.assessment else "not_assessed"


def sought_parameters(results: Results) -> list[Sought]:
    sought = [
        Sought(parameter_label(results, key, risk), anchors.of_segment(key), parameter.method, key, risk)
        for key, risk, parameter in results.parameters()
        if parameter.method or parameter.chosen_by == "fallback"
    ]
    revision = results.revision.values()
    return sought + [Sought(str(r.title), anchors.REVISION, r if r.status == "ok" else None) for r in revision]


def lack_of_support(results: Results) -> str:
    """A sentence for any page that could be read without the summary. Empty if there is nothing to say."""
    labels = [each.label for each in sought_parameters(results) if each.status == "not_supported"]
    return _("The evidence does not support {names}.", names=named_or_counted(labels)) if labels else ""


def has_statement_in_doubt(results: Results, segment: str, risk: Risk) -> bool:
    """Whether the compliance table doubts a statement on a parameter, where its conclusion does not.

    A conclusion is reached without the undertaking's statements, so it cannot tell when one falls short.
    """
    method = results.segments[segment].parameters[risk].method
    told = {reason.about for reason in method.assessment.reasons} if method and method.assessment else set()
    for table in results.application.compliance if results.application else ():
        if table.subject and (table.subject.segment, table.subject.risk) == (segment, risk):
            return any(
                row.statement and row.standing == "in_doubt" and row.id not in told for row in table.requirements
            )
    return False
