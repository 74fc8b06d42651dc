"""From a file to a study, finding as many of its faults as one reading can."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from uspcal.files import decode, read_bytes, require_printable_name
from uspcal.findings import Problems
from uspcal.study.consistency import inconsistencies
from uspcal.study.document import KeyPath, StudyDocument, parse_document
from uspcal.study.errors import explain, keys_of
from uspcal.study.folder import StudyFolder
from uspcal.study.in_memory import misplaced_tables
from uspcal.study.named_tables import with_tables_written_out
from uspcal.study.schema import Study

# Stand-ins that let the reading of a faulty study go on. Such a study is never run.
_STAND_INS = {"format": "1", "undertaking": {"name": "?"}, "currency": "?"}
_METHOD_DEPTH = 4  # segments, the segment, the risk, the method


@dataclass(frozen=True)
class StudyFile:
    study: Study
    document: StudyDocument


def read_study(folder: StudyFolder, problems: Problems) -> StudyFile:
    if folder.is_in_memory:
        return study_in(StudyDocument(folder, folder.content), problems)
    content = read_bytes(folder.study)
    require_printable_name(folder.study)
    return study_in(parse_document(decode(content, folder.study), folder, problems), problems)


def study_in(document: StudyDocument, problems: Problems) -> StudyFile:
    """The study, or if `problems` has grown, the sound part of it, whose tables can still be checked."""
    dropped: list[KeyPath] = []
    content = with_tables_written_out(document, problems)
    try:
        study = Study.model_validate(content)
    except ValidationError as error:
        for keys, cause, remedy in explain(error):
            problems.add(document.place(keys), cause, remedy)
        sound_part = _sound_part(deepcopy(content), dropped)
        if sound_part is None:
            raise problems.error() from None
        study = sound_part
    else:
        for keys, cause, remedy in misplaced_tables(study, document) if document.folder.tables else ():
            problems.add(document.place(keys), cause, remedy)
    for keys, cause, remedy in inconsistencies(study):
        if not any(_may_explain(faulty, keys) for faulty in dropped):
            problems.add(document.place(keys), cause, remedy)
    return StudyFile(study, document)


def _may_explain(dropped: KeyPath, inconsistent: KeyPath) -> bool:
    # A missing preparation explains a method without data, though they are not side by side.
    return dropped[:-1] == inconsistent[:-1] or (dropped[2:] == ("preparation",) and dropped[:2] == inconsistent[:2])


def _sound_part(content: Any, dropped: list[KeyPath]) -> Study | None:
    while isinstance(content, dict):
        try:
            return Study.model_validate(_STAND_INS | content)
        except ValidationError as error:
            faulty = {keys_of(details)[:_METHOD_DEPTH] for details in error.errors()}
            removed = [keys for faulty_keys in faulty if (keys := _remove_nearest(content, faulty_keys))]
            if not removed:
                break
            dropped += removed
    return None


def _remove_nearest(content: dict[Any, Any], keys: KeyPath) -> KeyPath:
    """Remove the deepest of `keys` that exists, and return its path."""
    if not keys or keys[0] not in content:
        return ()
    if isinstance(content[keys[0]], dict) and (deeper := _remove_nearest(content[keys[0]], keys[1:])):
        return (keys[0], *deeper)
    del content[keys[0]]
    return keys[:1]
