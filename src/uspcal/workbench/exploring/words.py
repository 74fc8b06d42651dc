"""What the undertaking has to write: its statements, and its reasons for accepting warnings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from uspcal.api.running import load
from uspcal.codes import register
from uspcal.findings import Finding
from uspcal.language import _
from uspcal.law import SEGMENTS
from uspcal.pipeline.application.statements import MISSING, is_essential
from uspcal.pipeline.check import check
from uspcal.reporting.chapters.application.statements import subject_name
from uspcal.results.application import Statement
from uspcal.study.document import KeyPath, dotted
from uspcal.workbench.store import StoredStudy

_LISTED_ELSEWHERE = (MISSING, "guess_to_confirm")  # with the statements, and on the Data screen


@dataclass(frozen=True, kw_only=True)
class Entry:
    key: str
    title: str
    about: str  # the parameters concerned
    asked: tuple[str, ...]
    text: str
    kind: Literal["text", "date", "lines", "file"] = "text"  # of a file, `text` is its name
    is_essential: bool = True  # the dossier is a draft without it

    @property
    def keys(self) -> KeyPath:
        return tuple(self.key.split("."))

    def value_of(self, typed: str) -> str | list[str] | None:
        lines = [line.rstrip() for line in typed.strip().splitlines()]
        return ([line.strip() for line in lines if line] if self.kind == "lines" else "\n".join(lines)) or None


class Words:
    def __init__(self, study: StoredStudy) -> None:
        self.version = study.read().version  # first, so that an edit during the reading is a conflict
        loaded = load(study.path)
        self.study, self._checked = loaded.study, check(loaded)
        statements = loaded.application.statements if loaded.application else ()
        self.statements = [self._statement(each) for each in statements]
        self.acceptances = self._acceptances()
        self.other_warnings = [
            finding
            for finding in self._checked.findings
            if finding.severity != "note"
            and finding.code not in _LISTED_ELSEWHERE
            and not register()[finding.code].accept_under
        ]

    def _at(self, key: str) -> Any:
        part: Any = self.study
        for name in key.split("."):
            part = part.get(name) if isinstance(part, dict) else getattr(part, name, None)
        return part

    def _statement(self, statement: Statement) -> Entry:
        is_common = statement.key == f"application.{statement.topic}"
        entry = Entry(
            key=statement.key,
            title=str(statement.title),
            about="" if is_common else "; ".join(map(subject_name, statement.subjects)),
            asked=(str(statement.asked),),
            text=statement.file or str(self._at(statement.key) or ""),
            is_essential=is_essential(statement),
        )
        if statement.topic == "signatories":
            return replace(entry, kind="lines", text="\n".join(self.study.application.signatories))
        return replace(entry, kind="file" if statement.file else "date" if statement.topic == "start_date" else "text")

    def _acceptances(self) -> list[Entry]:
        """One reason answers all the warnings of a segment that have its code."""
        entries: dict[str, Entry] = {}
        for keys, about, finding in self._acceptable():
            key = dotted((*keys, "accept", finding.code))
            asked = (*(entries[key].asked if key in entries else ()), str(finding.message))
            entries[key] = Entry(key=key, title=about, about="", asked=asked, text=finding.accepted or "")
        return list(entries.values())

    def _acceptable(self) -> Iterator[tuple[KeyPath, str, Finding]]:
        for finding in self._checked.findings:
            if finding.segment and register()[finding.code].accept_under == "segment":
                yield ("segments", finding.segment), str(SEGMENTS[finding.segment].name), finding
        for module, result in self._checked.revision.items():
            for finding in result.findings:
                if register()[finding.code].accept_under == "revision":
                    yield ("revision", module), str(result.title), finding

    @property
    def parts(self) -> dict[str, str]:
        """The title of each part of the study that has evidence."""
        segments = {key: str(each.name) for key, each in SEGMENTS.items() if key in self.study.segments}
        return segments | ({"revision": _("Revision risk")} if self.study.revision.modules else {})
