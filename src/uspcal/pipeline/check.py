"""What a study's data allow, without any simulation."""

from dataclasses import dataclass, replace
from datetime import date

from uspcal.findings import Finding, Message, about
from uspcal.law import Law
from uspcal.pipeline.calibrating.calibrate import Setting, calibrate
from uspcal.pipeline.calibrating.choice import falls_back, not_calibrated
from uspcal.pipeline.calibrating.revision import revision_findings, revision_results
from uspcal.pipeline.capital.modules import FUTURE_NEW_OVERSTATED, no_scr_findings, volume_findings, volumes_of
from uspcal.pipeline.disclosure import disclosures
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.quality.checks import check_quality, quality_findings
from uspcal.pipeline.run import study_findings
from uspcal.results import InputTable, Risk
from uspcal.results.application import Statement
from uspcal.results.revision import RevisionResult
from uspcal.showing import Shown


@dataclass(frozen=True)
class MethodCheck:
    segment: str
    risk: Risk
    method: str
    years: tuple[int, ...]
    reason: Message | None  # why it is not applicable; None if it is


@dataclass(frozen=True, repr=False)
class StudyCheck(Shown):
    inputs: tuple[InputTable, ...]
    methods: tuple[MethodCheck, ...]
    findings: tuple[Finding, ...]
    revision: dict[str, RevisionResult]  # without tests, interval or sensitivities
    undertaking: str
    reference_date: date
    law_date: date
    currency: str
    unit: float
    gaps: tuple[Statement, ...]  # the statements that the application still lacks
    disclosures: tuple[str, ...] = ()  # what a full pack would hold beyond what is read, a line for each file

    @property
    def complete(self) -> bool:
        """Whether every parameter that the study asks for can be calibrated."""
        return not any(finding.severity == "error" for finding in self.findings)


def check(loaded: LoadedStudy) -> StudyCheck:
    checks: list[MethodCheck] = []
    findings = list(loaded.findings)
    law = Law(loaded.study.law_in_force_on)
    for (key, risk), requests in loaded.requests.items():
        section, usable = loaded.study.segments[key], []
        for request in requests:
            result = calibrate(request, Setting.of(key, section, law))
            checks.append(MethodCheck(key, risk, request.name, tuple(request.case.years.tolist()), result.reason))
            findings += (replace(about(result.title, found), segment=key) for found in result.findings)
            usable += [] if result.reason else [request.name]
        if falls_back(section.choices[risk], usable):
            findings.append(replace(not_calibrated(risk), segment=key))
    for key, plan in loaded.cross_checks.items():
        years = tuple(plan.data.net.paid.origins.tolist())
        checks += (
            MethodCheck(key, "reserve", f"cross_checks.{name}", years, why) for name, why in plan.reasons().items()
        )
    for key, segment in loaded.study.segments.items():
        for found in volume_findings(segment.volume, volumes_of(segment.volume, law)) if segment.volume else ():
            keyed = about("volume.premium.future_new", found) if found.code == FUTURE_NEW_OVERSTATED else found
            findings.append(replace(keyed, segment=key))
        findings += (replace(finding, segment=key) for finding in quality_findings(check_quality(key, loaded)))
    revision = revision_results(loaded, law, None)
    findings += revision_findings(revision)
    findings += no_scr_findings(loaded.study)
    study = loaded.study
    return StudyCheck(
        inputs=loaded.inputs,
        methods=tuple(checks),
        findings=study_findings(findings, loaded),
        revision=revision,
        undertaking=study.undertaking.name,
        reference_date=study.reference_date,
        law_date=study.law_in_force_on,
        currency=study.currency,
        unit=study.unit,
        gaps=tuple(loaded.application.gaps) if loaded.application else (),
        disclosures=disclosures(loaded),
    )
