"""Trials of a study with some keys changed, for a screen. Not public."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from threading import Event
from typing import Any

from uspcal.findings import InputError, Problems
from uspcal.pipeline.load import LoadedStudy, load_study_file
from uspcal.pipeline.trial import Figures, evidence_of, figures_of
from uspcal.progress import watching
from uspcal.results import Results
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import read_study, study_in
from uspcal.study.scenarios import scenario_document

__all__ = ["Changes", "Figures", "Trials"]

Changes = Mapping[str, Any]  # what a scenario holds under `segments`

_NAME = "trial"


class Trials:
    """A study and its tables, read once. Nothing is written."""

    def __init__(self, path: Path) -> None:
        problems = Problems()
        study_file = read_study(StudyFolder(path), problems)
        self._loaded = load_study_file(study_file, problems)
        self.study, self.document = study_file.study, study_file.document

    @property
    def is_current(self) -> bool:
        """Whether the study and its tables are still as they were read."""
        try:
            self._loaded.folder.require_unchanged()
        except InputError:
            return False
        return True

    @cached_property
    def own(self) -> Figures:
        """The study's figures."""
        return figures_of(self._loaded)

    def figures(self, changes: Changes) -> Figures:
        """It takes no lock and sets nothing for the process, so it may be called while a study runs."""
        return figures_of(self._changed(changes), self.own.revision) if changes else self.own

    def evidence(self, changes: Changes, segment: str | None, stop: Event | None = None) -> Results:
        """The tests and assessments of one segment, or with None of revision risk. Its capital is not the study's."""
        with watching(None, stop):
            return evidence_of(self._changed(changes), segment)

    def _changed(self, changes: Changes) -> LoadedStudy:
        """By the way of a scenario, so that a trial that is kept as one gives the same figures."""
        if not changes:
            return self._loaded
        content = self.document.content | {"scenarios": {_NAME: {"segments": dict(changes)}}}
        document = replace(scenario_document(replace(self.document, content=content), _NAME), scenario=None)
        problems = Problems()
        return load_study_file(study_in(document, problems), problems, self._loaded.tables)
