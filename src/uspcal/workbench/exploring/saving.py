"""Setting one key of a study, and only if the study stays sound."""

from typing import Any

from ruamel.yaml.scalarstring import LiteralScalarString

from uspcal.findings import Problems
from uspcal.pipeline.application.statements import check_application
from uspcal.study.document import KeyPath
from uspcal.study.loading import study_in
from uspcal.workbench.editing.changes import Put, changed, document_of, value_at
from uspcal.workbench.store import Snapshot, StoredStudy


def set_key(study: StoredStudy, keys: KeyPath, value: Any, version: str) -> Snapshot:
    """None removes the key, and those above it that hold nothing else."""
    text, problems = study.read_unchanged(version).text, Problems()
    if value is None:
        content = document_of(study, text).content
        while len(keys) > 1 and set(value_at(content, keys[:-1]) or ()) <= {keys[-1]}:
            keys = keys[:-1]
    elif isinstance(value, str) and "\n" in value:
        value = LiteralScalarString(value)
    text = changed(study, text, [Put(keys, value)])
    check_application(study_in(document_of(study, text), problems), problems)
    problems.raise_if_any()
    return study.save(text, version)
