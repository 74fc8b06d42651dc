"""The files that a study names, found without opening any of them."""

from collections.abc import Iterator

from uspcal.findings import Problems
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import StudyFile, read_study, study_in
from uspcal.study.scenarios import scenario_document
from uspcal.study.source_keys import Source
from uspcal.study.words import StatementFile

PREVIOUS_FILES = ("manifest.json", "results.json")


def variants_of(folder: StudyFolder) -> tuple[StudyFile, dict[str, StudyFile]]:
    """The study as it is written, and as each scenario changes it."""
    problems = Problems()
    base = read_study(folder, problems)
    scenarios = {name: study_in(scenario_document(base.document, name), problems) for name in base.study.scenarios}
    problems.raise_if_any()
    return base, scenarios


def named_files(folder: StudyFolder) -> list[str]:
    base, scenarios = variants_of(folder)
    return sorted({name for variant in (base, *scenarios.values()) for name in _names(variant)})


def previous_files(previous: str) -> list[str]:
    return [f"{previous.rstrip('/')}/{name}" for name in PREVIOUS_FILES]


def _names(study_file: StudyFile) -> Iterator[str]:
    study = study_file.study
    yield from (name for _, section in study.walk() if isinstance(section, Source) for name in section.files)
    yield from (section.file for _, section in study.walk() if isinstance(section, StatementFile))
    yield from [study.application.logo] if study.application.logo else []
    yield from study.application.attachments.values()
    yield from previous_files(study.previous) if study.previous else []
