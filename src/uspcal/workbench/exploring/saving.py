"""Setting one key of a study, and only if the study stays sound."""

from copy import deepcopy
from functools import partial
from typing import Any

from ruamel.yaml.error import YAMLError
from ruamel.yaml.scalarstring import LiteralScalarString

from uspcal.findings import InputError, Problems
from uspcal.language import _
from uspcal.pipeline.application.statements import check_application
from uspcal.study.document import KeyPath, parse_document
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import study_in
from uspcal.workbench.store import Snapshot, StoredStudy
from uspcal.workbench.yaml_editing import edited


def set_key(study: StoredStudy, keys: KeyPath, value: Any, version: str) -> Snapshot:
    """None removes the key."""
    if isinstance(value, str) and "\n" in value:
        value = LiteralScalarString(value)
    put, snapshot = partial(_put, keys=keys, value=value), study.read()
    if snapshot.version != version:
        return study.save(snapshot.text, version)  # which refuses
    folder, problems = StudyFolder(study.path), Problems()
    wanted = parse_document(snapshot.text, folder, problems).content
    put(wanted)
    try:
        text = edited(snapshot.text, put)
    except YAMLError:
        text = snapshot.text
    # Under a YAML alias, another part of the study would change too.
    if (document := parse_document(text, folder, problems)).content != wanted:
        cause = _("A form cannot change this file without rewriting it.")
        raise InputError.at(study.path, cause, _("Make the change in its YAML."))
    check_application(study_in(document, problems), problems)
    problems.raise_if_any()
    return study.save(text, version)


def _put(content: Any, keys: KeyPath, value: Any) -> None:
    first, rest = keys[0], keys[1:]
    if value is None and not content.get(first):
        return
    if rest:
        if content.get(first) is None:
            content[first] = {}
        _put(content[first], rest, value)
    if value is None and not (rest and content[first]):
        del content[first]
    elif not rest:
        content[first] = deepcopy(value)
