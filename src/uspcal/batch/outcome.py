"""How one study of a batch ended. It is small, so that memory stays flat however many there are."""

import json
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

from uspcal.findings import IMPLAUSIBLE, InputError, Problem
from uspcal.results.assessment import Support

State = Literal["done", "incomplete", "bad input", "failed"]
_Ended = TypeVar("_Ended")


@dataclass(frozen=True)
class ParameterLine:
    segment: str
    risk: str
    used: str
    standard: float
    sigma: float
    assessment: str | None = None  # its status; None for a standard parameter
    overall_p_value: float | None = None


@dataclass(frozen=True)
class Outcome:
    study: Path
    state: State
    unchanged: bool = False  # its pack was current, and was kept
    problems: tuple[Problem, ...] = ()  # why there is no pack
    undertaking: str = ""
    currency: str = ""
    unit: float | None = None
    scr: dict[str, tuple[float, float]] = field(default_factory=dict)  # standard and chosen, by module
    parameters: tuple[ParameterLine, ...] = ()
    errors: tuple[str, ...] = ()
    warnings: int = 0
    implausible: tuple[str, ...] = ()  # the warnings of that kind that are not accepted
    moved_aside: Path | None = None  # by --force
    discloses: bool = False  # its new pack holds more than was read

    @property
    def assessment(self) -> str | None:
        """The worst among the parameters in use."""
        statuses = (line.assessment for line in self.parameters if line.assessment)
        return max(statuses, key=get_args(Support).index, default=None)

    @property
    def reason(self) -> str:
        return " ".join([*map(str, self.problems), *self.errors, *self.implausible])


def outcome_of(
    study: Path, results_json: bytes, *, unchanged: bool = False, moved_aside: Path | None = None
) -> Outcome:
    results = json.loads(results_json)
    facts, findings = results["study"], results["findings"]
    severities = Counter(finding["severity"] for finding in findings)
    return Outcome(
        study,
        "incomplete" if severities["error"] else "done",
        unchanged,
        moved_aside=moved_aside,
        undertaking=facts["undertaking"],
        currency=facts["currency"],
        unit=facts["unit"],
        scr={module: (scr["standard"], scr["usp"]) for module, scr in results["scr"].items() if scr},
        parameters=tuple(_parameter_lines(results)),
        errors=tuple(
            finding["message"]
            for finding in findings
            if finding["severity"] == "error" or (severities["error"] and finding["code"] == "not_applicable")
        ),
        warnings=severities["warning"],
        implausible=tuple(
            ": ".join(filter(None, (finding["segment"], finding["message"])))
            for finding in findings
            if finding["code"].startswith(IMPLAUSIBLE) and not finding["accepted"]
        ),
    )


def _parameter_lines(results: dict[str, Any]) -> Iterator[ParameterLine]:
    def evidence(method: dict[str, Any]) -> tuple[str | None, float | None]:
        return (method.get("assessment") or {}).get("status"), method.get("overall_p_value")

    for key, segment in results["segments"].items():
        for risk in ("premium", "reserve"):
            parameter = segment[risk]
            used, figures = parameter["used"], (parameter["standard_sigma"], parameter["sigma"])
            yield ParameterLine(key, risk, used, *figures, *evidence(parameter["methods"].get(used, {})))
    for module, shock in results["revision"].items():
        if shock["status"] == "ok":
            yield ParameterLine(module, "revision", "revision", shock["standard"], shock["usp"], *evidence(shock))
        else:
            yield ParameterLine(module, "revision", "standard", shock["standard"], shock["standard"])


def failed(study: Path, cause: str, remedy: str) -> Outcome:
    return Outcome(study, "failed", problems=(Problem(str(study), cause, remedy),))


def contained(study: Path, work: Callable[[], _Ended]) -> _Ended | Outcome:
    """Nothing that goes wrong with one study may stop the others."""
    try:
        return work()
    except InputError as error:
        return Outcome(study, "bad input", problems=error.problems)
    except Exception as error:
        cause = f"uspcal failed on this study ({traceback.format_exception_only(error)[-1].strip()})."
        return failed(study, cause, "Run it alone to see the details, and report them.")
