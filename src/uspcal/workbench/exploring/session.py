"""The studies that are open, with their tables, and the evidence that has been computed for them."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, Lock
from typing import TypeVar

from uspcal.api.trials import Changes, Trials
from uspcal.results import Results
from uspcal.workbench.computing import computing
from uspcal.workbench.store import StoredStudy

_MOST_STUDIES, _MOST_RESULTS = 3, 20
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


@dataclass
class OpenStudy:
    version: str
    trials: Trials
    _evidence: dict[str, Results] = field(default_factory=dict)
    _under_way: dict[str, Event] = field(default_factory=dict)

    def evidence(self, changes: Changes, segment: str | None, asker: str = "") -> Results:
        """Raises Stopped if the same `asker`, which is one page, has since asked for something else."""
        key, stop = json.dumps([segment, changes], sort_keys=True), Event()
        if asker:
            with _lock:
                self._under_way.get(asker, Event()).set()
                self._under_way[asker] = stop
        try:
            if (results := self._evidence.get(key)) is None:
                with computing(stop):
                    results = self.trials.evidence(changes, segment, stop)
                _keep(self._evidence, key, results, _MOST_RESULTS)
            return results
        finally:
            with _lock:
                if self._under_way.get(asker) is stop:
                    del self._under_way[asker]


_lock = Lock()
_open: dict[Path, OpenStudy] = {}


def opened(study: StoredStudy) -> OpenStudy:
    """It is read again when its file or one of its tables has changed."""
    version, known = study.read().version, _open.get(study.path)
    if known is None or known.version != version or not known.trials.is_current:
        known = OpenStudy(version, Trials(study.path))
        _keep(_open, study.path, known, _MOST_STUDIES)
    return known


def _keep(cache: dict[_Key, _Value], key: _Key, value: _Value, most: int) -> None:
    with _lock:
        cache[key] = value
        if len(cache) > most:
            del cache[next(iter(cache))]
