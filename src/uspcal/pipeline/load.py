"""A study with all its data, or every reason why it cannot be run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from uspcal.findings import Finding, InputError, Message, NotApplicable, Problems, about
from uspcal.methods.case import Unprepared
from uspcal.methods.merz_wuthrich.keys import MerzWuthrich
from uspcal.methods.revision.record import REVISION
from uspcal.pipeline.application.comments import LoadedComment, load_comments
from uspcal.pipeline.application.replies import read_attachments
from uspcal.pipeline.application.statements import (
    application_of,
    check_application,
    gap_findings,
    logo_of,
)
from uspcal.pipeline.application.writings import Written, read_written
from uspcal.pipeline.calibrating.requests import Request, SegmentData
from uspcal.pipeline.capital.run_off import MarginBasis, margin_basis
from uspcal.pipeline.cross_checks.data import cross_check_data
from uspcal.pipeline.cross_checks.segment import CrossCheckPlan, plan_cross_checks
from uspcal.pipeline.plausibility.acceptance import with_reasons
from uspcal.pipeline.preparing.filings import is_remedied
from uspcal.pipeline.preparing.recipe import RawData
from uspcal.reading.previous import Previous, read_previous
from uspcal.reading.sources import ReadSource, Tables, read_tables
from uspcal.results import InputTable, Risk
from uspcal.results.application import Application
from uspcal.study.document import KeyPath, StudyDocument, dotted
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import StudyFile, read_study, study_in
from uspcal.study.scenarios import changed_keys, scenario_document
from uspcal.study.schema import Segment, Study
from uspcal.study.second_round import Comment
from uspcal.study.source_keys import Source


@dataclass(frozen=True)
class LoadedStudy:
    folder: StudyFolder
    study: Study
    tables: Tables
    raw: dict[str, RawData]  # of the segments that have a preparation
    requests: dict[tuple[str, Risk], list[Request]]
    inputs: tuple[InputTable, ...]
    findings: tuple[Finding, ...]
    cross_checks: dict[str, CrossCheckPlan]  # of the segments that have cross-checks
    margin: MarginBasis
    scenarios: tuple["LoadedScenario", ...] = ()
    previous: Previous | None = None
    logo: bytes | None = None
    application: Application | None = None  # None in a scenario
    written: Mapping[KeyPath, Written] = field(default_factory=dict)
    comments: tuple[LoadedComment, ...] = ()

    @property
    def path(self) -> Path:
        return self.folder.study

    @property
    def all_tables(self) -> list[ReadSource]:
        """Those of the study and of its scenarios, each once."""
        variants = (self, *(scenario.loaded for scenario in self.scenarios))
        return list({key: table for each in variants for key, table in each.tables.read.items()}.values())

    def revision_request(self, module: str) -> Request:
        section = self.study.revision.modules[module]
        case = REVISION.case(section, self.tables, None)
        return Request(REVISION.name, case, section.years, section.because, (section.annuities.file_name,))


@dataclass(frozen=True)
class LoadedScenario:
    name: str
    because: str | None
    changes: tuple[tuple[str, str | None], ...]
    loaded: LoadedStudy
    tests: bool = False


def load_study(path: Path, copies: Mapping[str, Path] | None = None) -> LoadedStudy:
    """`copies` stand for the files that the study names, when it is run from a pack."""
    return load_folder(StudyFolder(path, copies))


def load_folder(folder: StudyFolder) -> LoadedStudy:
    problems = Problems()
    study_file = read_study(folder, problems)
    previous = logo = None
    with problems.gathering():
        previous = read_previous(study_file)
    with problems.gathering():
        logo = logo_of(study_file)
    written = read_written(study_file, problems)
    attachments = read_attachments(study_file, problems)
    if not problems:  # else a faulty segment may have been set aside
        check_application(study_file, problems)
    loaded, scenarios = load_study_file(study_file, problems), []
    for name, scenario in study_file.study.scenarios.items():
        own = Problems()
        with problems.gathering():
            changed = load_study_file(study_in(scenario_document(study_file.document, name), own), own, loaded.tables)
            changes = changed_keys(study_file.document, name)
            scenarios.append(LoadedScenario(name, scenario.because, changes, changed, scenario.tests))
    comments = tuple(load_comments(study_file, partial(_commented, loaded), written, problems))
    problems.raise_if_any()
    application = application_of(loaded.study, loaded.requests, written)
    not_typeset = dict.fromkeys(finding for each in written.values() for finding in each.findings)
    return replace(
        loaded,
        scenarios=tuple(scenarios),
        previous=previous,
        logo=logo,
        application=application.model_copy(update={"attachments": attachments}),
        written=written,
        comments=comments,
        findings=(*loaded.findings, *not_typeset, *gap_findings(application)),
    )


def _commented(loaded: LoadedStudy, comment: Comment) -> list[Request]:
    if comment.revision:
        return [loaded.revision_request(comment.revision)]
    return loaded.requests[str(comment.segment), comment.risk or "premium"]


def load_study_file(study_file: StudyFile, problems: Problems, known: Tables | None = None) -> LoadedStudy:
    """Its tables and methods, without its application or scenarios. Tables that are `known` are not read again."""
    tables = read_tables(study_file, problems, known)
    problems.raise_if_any()
    raw: dict[str, RawData] = {}
    requests: dict[tuple[str, Risk], list[Request]] = {}
    cross_checks: dict[str, CrossCheckPlan] = {}
    not_run: list[Finding] = []
    for key in study_file.study.segments:
        with problems.gathering():
            data = SegmentData(key, study_file, tables)
            raw |= {key: data.raw} if data.raw else {}
            for risk in data.section.choices:
                requests[key, risk] = list(_requests(data, risk, tables, study_file.document, problems))
            if refusal := _cross_checks_in_wrong_unit(data.section, tables):
                message = Message("The cross-checks are not run: {reason}.", reason=refusal.reason)
                not_run.append(Finding("warning", "cross_checks_not_run", message, key))
            elif section := data.section.cross_checks:
                triangles = cross_check_data(key, section, study_file, tables, data.raw)
                cross_checks[key] = plan_cross_checks(key, section, triangles, study_file.document)
    problems.raise_if_any()
    findings = (*_reading_findings(tables, study_file.study), *not_run, *_unused_preparations(study_file.study))
    for key, each in raw.items():
        accept = study_file.study.segments[key].accept
        findings += tuple(replace(finding, segment=key) for finding in with_reasons(each.findings, accept))
    margin = margin_basis(study_file, tables, raw)
    findings += margin.findings
    return LoadedStudy(
        study_file.document.folder,
        study_file.study,
        tables,
        raw,
        requests,
        _inputs(tables),
        findings,
        cross_checks,
        margin,
    )


def _requests(
    data: SegmentData, risk: Risk, tables: Tables, document: StudyDocument, problems: Problems
) -> Iterator[Request]:
    for name, section in data.section.choices[risk].methods.items():
        with problems.gathering():
            request = data.request(risk, name, section)
            if len(held := request.whole.years) and not len(request.case.years):
                cause = f"The data run from {held[0]} to {held[-1]}, so these years match nothing."
                place = document.place(("segments", data.key, risk, name, "years"))
                raise InputError.at(place, cause, "Correct them, or remove the key.")
            if refusal := tables.in_wrong_unit(
                section, data.section.preparation if section.takes_prepared_data else None
            ):
                request = Request(name, Unprepared(refusal), section.years, section.because, request.files)
            yield request


def _cross_checks_in_wrong_unit(segment: Segment, tables: Tables) -> NotApplicable | None:
    if not (section := segment.cross_checks):
        return None
    own = segment.reserve.listed(MerzWuthrich)
    default = None if section.paid else own if own and own.paid else segment.preparation
    return tables.in_wrong_unit(section, default)


def _unused_preparations(study: Study) -> Iterator[Finding]:
    for key, segment in study.segments.items():
        is_used = segment.cross_checks or any(method.takes_prepared_data for method in segment.methods)
        if segment.preparation and not is_used:
            message = Message("No method takes the prepared data. One does if it names no data of its own.")
            yield Finding("warning", "preparation_unused", message, key)


def _inputs(tables: Tables) -> tuple[InputTable, ...]:
    return tuple(
        InputTable(
            file=read.source.file_name,
            kind=read.readout.kind,
            layout=read.readout.layout,
            rows=read.readout.rows,
            first_year=read.readout.first_year,
            last_year=read.readout.last_year,
            totals=read.readout.totals,
            used_by=tuple(map(dotted, read.used_by)),
        )
        for read in tables.read.values()
    )


def _table_name(source: Source) -> Message | str:
    if source.sheet is None:
        return source.file_name
    return Message("{text} ({details})", text=source.file_name, details=Message("sheet '{name}'", name=source.sheet))


def _reading_findings(tables: Tables, study: Study) -> tuple[Finding, ...]:
    return tuple(
        replace(about(_table_name(read.source), finding), segment=segment)
        for read in tables.read.values()
        for segment in dict.fromkeys(str(keys[1]) if keys[0] == "segments" else None for keys in read.used_by)
        for finding in with_reasons(read.readout.findings, study.segments[segment].accept if segment else {})
        if not (segment and _is_remedied(finding, read, study, segment))
    )


def _is_remedied(finding: Finding, read: ReadSource, study: Study, segment: str) -> bool:
    """Whether a step makes up for what a filing lacks, wherever the segment uses the table."""
    return all(is_remedied(finding.code, keys, study) for keys in read.used_by if keys[:2] == ("segments", segment))
