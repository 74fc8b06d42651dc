"""The trial in hand. It waits in a hidden file beside the study, which it does not change until it is kept."""

import json
from collections.abc import Mapping
from contextlib import suppress

from pydantic import TypeAdapter

from uspcal.api.trials import Changes, Figures
from uspcal.findings import InputError, Problem, Problems
from uspcal.language import _
from uspcal.workbench.exploring.levers import changes_of, levers_of
from uspcal.workbench.exploring.saving import set_key
from uspcal.workbench.exploring.session import opened
from uspcal.workbench.store import StoredStudy

_VALUES = TypeAdapter(dict[str, str])


class Trial:
    def __init__(self, study: StoredStudy) -> None:
        self._stored, self.open = study, opened(study)
        self._file = study.store.path(study.path.with_name(f".{study.path.name}.trial.json"))
        self.trials = self.open.trials
        self.levers = {each.name: each for key in self.trials.own.segments for each in levers_of(self.trials, key)}
        self.values: dict[str, str] = {}
        with suppress(OSError, ValueError):
            self._take(_VALUES.validate_json(self._file.read_bytes()))

    @property
    def changes(self) -> Changes:
        return changes_of(self.trials, self.levers, self.values)

    def figures(self) -> Figures:
        try:
            figures = self.trials.figures(self.changes)
        except InputError as error:
            raise InputError(*map(self._at_its_field, error.problems)) from error
        problems = Problems()
        for name, value in self.values.items():
            with problems.gathering(name):
                self.levers[name].check_within_data(value, figures)
        problems.raise_if_any()
        return figures

    def _at_its_field(self, problem: Problem) -> Problem:
        name = problem.key or ""
        return self.levers[name].in_own_terms(problem, self.values[name]) if self.values.get(name) else problem

    def _take(self, values: Mapping[str, str]) -> None:
        """The study may since have lost a lever, or taken a value as its own."""
        merged = self.values | dict(values)
        self.values = {
            name: merged[name] for name, each in self.levers.items() if merged.get(name, each.own) != each.own
        }

    def change(self, typed: Mapping[str, str]) -> None:
        """What can be read is remembered, even if the rest is refused."""
        problems = Problems()
        for name in typed.keys() & self.levers.keys():
            with problems.gathering(name):
                self._take({name: self.levers[name].read(typed[name])})
        if self.values:
            self._stored.store.write(self._file, json.dumps(self.values, indent=1).encode(), replace=True)
        else:
            self.drop()
        problems.raise_if_any()

    def drop(self) -> None:
        self._file.unlink(missing_ok=True)

    def keep(self, name: str, because: str, version: str) -> None:
        """As a scenario, whose tests the dossier will show as the screen did."""
        name, because = " ".join(name.split()), because.strip()
        if not (changes := self.changes):
            raise InputError.at("", _("The trial changes nothing."), _("Change a value first."))
        if not (name and because):
            raise InputError.at("", _("A scenario needs a name and a reason."), _("The dossier prints both."))
        if name in self.trials.study.scenarios:
            raise InputError.at(name, _("The study has a scenario of this name."), _("Choose another name."))
        self.figures()  # a scenario that is refused would stop the whole study
        set_key(self._stored, ("scenarios", name), {"because": because, "tests": "true", "segments": changes}, version)
        self.drop()
