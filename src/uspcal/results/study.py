"""What a whole study gives: the contents of results.json."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Literal

from uspcal.capital.adverse_development import CoverEffect
from uspcal.capital.attribution import Contribution
from uspcal.capital.premium_reserve import ModuleCapital
from uspcal.capital.volumes import Volumes
from uspcal.findings import Finding, Message
from uspcal.language import speaking
from uspcal.law import LawValue, LawVersion, Module
from uspcal.results.application import Application, Subject
from uspcal.results.capital import LawComparison, Mcr, ScrIntervals, Solvency
from uspcal.results.cross_checks import CrossCheck, CrossCheckSummary
from uspcal.results.evidence import Comparison, ScenarioResult, TornadoBar
from uspcal.results.methods import MethodResult
from uspcal.results.preparation import PreparedData, QualityCheck
from uspcal.results.projection import PlanBasis, ProjectedYear
from uspcal.results.record import Record, Risk
from uspcal.results.revision import RevisionResult
from uspcal.results.risk_margin import RiskMargin
from uspcal.results.update import Update
from uspcal.showing import Plotted, Shown

# "study": its `use`. "highest": no `use`, so the highest sigma. "fallback": what the study asks for is not applicable.
# "no_method": the study lists none.
ChosenBy = Literal["study", "highest", "fallback", "no_method"]


class ParameterResult(Shown, Record):
    """The premium or the reserve deviation of a segment."""

    used: str  # a key of `methods`, or "standard"
    chosen_by: ChosenBy
    asked: str | None = None  # the study's `use`
    because: str | None = None
    sigma: float
    standard_sigma: float  # net, and after any adverse development cover
    standard_scr: float | None = None  # the module's SCR with this parameter standard, and every other as chosen
    methods: dict[str, MethodResult] = {}  # noqa: RUF012
    comparison: Comparison | None = None  # None if no method is applicable

    @property
    def method(self) -> MethodResult | None:
        """The method in use; None for the standard parameter."""
        return self.methods.get(self.used)


class SegmentResult(Shown, Record):
    name: Message
    number: str
    module: Module
    volumes: Volumes | None
    non_proportional_cover: bool | None
    adverse_development_cover: CoverEffect | None = None
    preparation: PreparedData | None = None
    quality: tuple[QualityCheck, ...] = ()
    premium: ParameterResult
    reserve: ParameterResult
    cross_checks: dict[str, CrossCheck] = {}  # noqa: RUF012
    cross_check_summary: CrossCheckSummary | None = None

    @property
    def parameters(self) -> dict[Risk, ParameterResult]:
        return {"premium": self.premium, "reserve": self.reserve}


class ModuleScr(Record):
    """A module's premium and reserve risk SCR, with the standard and with the chosen parameters."""

    standard: float
    usp: float
    change: float
    relative_change: float | None
    with_standard: ModuleCapital
    with_usp: ModuleCapital
    contributions: tuple[Contribution, ...] = ()  # they add up to `change`
    diversification_lost: float = 0.0  # what `usp` would fall by if the USPs kept geographical diversification
    diversification_lost_in: tuple[str, ...] = ()  # the segments that lose it
    scr_change: float | None = None  # the part of `change` that reaches the undertaking's SCR


class Scr(Record):
    non_life: ModuleScr | None = None
    health: ModuleScr | None = None

    @property
    def modules(self) -> dict[Module, ModuleScr]:
        both: dict[Module, ModuleScr | None] = {"non_life": self.non_life, "health": self.health}
        return {module: scr for module, scr in both.items() if scr is not None}


class StudyFacts(Record):
    undertaking: str
    lei: str | None
    supervisor: str | None
    reference_date: date
    currency: str
    unit: float
    language: str
    seed: int
    simulations: int
    made_up: bool
    credit: str | None
    file: str
    version: str  # of uspcal
    is_group: bool = False


class LawRecord(Record):
    date: date
    versions: tuple[LawVersion, ...]
    values: tuple[LawValue, ...]


class InputTable(Record):
    """A table as it was understood."""

    file: str
    kind: Message
    layout: Message
    rows: int
    first_year: int
    last_year: int
    totals: tuple[tuple[Message, float], ...]
    used_by: tuple[str, ...]  # keys of the study


class Results(Plotted, Record):
    """Every figure of a study. `to_json` gives results.json.

    `to_frame()` has a row for each segment, risk and method. `plot()` sets the deviations against the standard ones.

    Examples
    --------
    >>> history = {"year": range(2021, 2026), "premium": [100, 104, 111, 115, 122], "loss": [71, 66, 85, 77, 92]}
    >>> import pandas as pd
    >>> study = {"format": 1, "undertaking": {"name": "Made up"}, "reference_date": "2025-12-31", "currency": "EUR"}
    >>> study["segments"] = {"assistance": {"premium": {"lognormal_net": {"history": pd.DataFrame(history)}}}}
    >>> uspcal.run_study(study).to_frame().index.tolist()
    [('assistance', 'premium', 'lognormal_net'), ('assistance', 'reserve', 'standard')]
    """

    format: Literal[1] = 1
    study: StudyFacts
    findings: tuple[Finding, ...]  # errors, implausible figures, other warnings, then notes
    scr: Scr  # premium and reserve risk
    solvency: Solvency | None = None  # None without `other_modules`
    risk_margin: RiskMargin | None = None
    mcr: Mcr | None = None  # None unless the study asks for it and has an SCR
    scr_intervals: ScrIntervals | None = None
    law_comparison: LawComparison | None = None  # None without an SCR
    projection: tuple[ProjectedYear, ...] = ()  # today, then each year of the plan
    plan: PlanBasis | None = None
    segments: dict[str, SegmentResult]  # in the order of the annexes
    revision: dict[str, RevisionResult] = {}  # noqa: RUF012
    scenarios: tuple[ScenarioResult, ...] = ()
    tornado: tuple[TornadoBar, ...] = ()  # the widest bar first
    update: Update | None = None  # None without `previous`
    application: Application | None = None
    inputs: tuple[InputTable, ...]
    # By the key that names a filing, the codes of its warnings that no step answers.
    filing_warnings: dict[str, tuple[str, ...]] = {}  # noqa: RUF012
    law: LawRecord

    @property
    def complete(self) -> bool:
        """Whether every parameter that the study asks for could be calibrated."""
        return not any(finding.severity == "error" for finding in self.findings)

    @property
    def unexplained(self) -> tuple[Finding, ...]:
        """The implausible figures for which the undertaking gives no reason."""
        return tuple(finding for finding in self.findings if finding.is_unexplained)

    @property
    def revision_left_out(self) -> dict[str, RevisionResult]:
        """The USPs for revision risk that no SCR reflects, for want of an input."""
        carried = self.solvency.revision if self.solvency else {}
        return {key: each for key, each in self.revision.items() if each.usp is not None and key not in carried}

    def parameters(self) -> Iterator[tuple[str, Risk, ParameterResult]]:
        for key, segment in self.segments.items():
            for risk, parameter in segment.parameters.items():
                yield key, risk, parameter

    def parameter_of(self, subject: Subject) -> ParameterResult | None:
        """None for revision risk, which has no choice of method."""
        if subject.segment is None:
            return None
        segment = self.segments[subject.segment]
        return segment.premium if subject.risk == "premium" else segment.reserve

    def method_of(self, subject: Subject) -> MethodResult | RevisionResult:
        parameter = self.parameter_of(subject)
        return parameter.methods[subject.method] if parameter else self.revision[subject.risk]

    def to_json(self) -> str:
        with speaking(self.study.language):
            return json.dumps(self.model_dump(mode="json"), indent=1, ensure_ascii=False, allow_nan=False) + "\n"
