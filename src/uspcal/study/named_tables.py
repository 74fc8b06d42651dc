"""The key `tables`: a source's keys, written once under a name that many sources give as their `table`."""

from typing import Any

from uspcal.findings import Problems, did_you_mean
from uspcal.study.document import KeyPath, StudyDocument

_WITHOUT_SOURCES = ("tables", "scenarios", "application", "unconfirmed")
_MERGED = ("columns", "where")


def with_tables_written_out(document: StudyDocument, problems: Problems) -> Any:
    """The content, in which each source holds the keys of the table that it names. Its own keys prevail."""
    if not isinstance(document.content, dict):
        return document.content
    tables = given if isinstance(given := document.content.get("tables"), dict) else {}

    def written_out(content: Any, keys: KeyPath) -> Any:
        if isinstance(content, list):
            return [written_out(item, (*keys, index)) for index, item in enumerate(content)]
        if not isinstance(content, dict):
            return content
        if isinstance(name := content.get("table"), str):
            return source(name, {key: value for key, value in content.items() if key != "table"}, keys)
        if isinstance(content.get("file"), str):  # its `where` may name a column "table"
            return content
        return {key: written_out(value, (*keys, key)) for key, value in content.items()}

    def source(name: str, own: dict[str, Any], keys: KeyPath) -> dict[str, Any]:
        if name not in tables:
            remedy = did_you_mean(name, tables) if tables else "Describe it there, or give the source a 'file'."
            problems.add(document.place((*keys, "table")), f"'tables' has no table '{name}'.", remedy)
            raise problems.error()
        shared = tables[name] if isinstance(tables[name], dict) else {"file": tables[name]}
        for key in shared.keys() - own.keys():
            if line := document.lines.get(("tables", name, key)):
                document.lines[*keys, key] = line
        both = (key for key in _MERGED if isinstance(shared.get(key), dict) and isinstance(own.get(key), dict))
        return shared | own | {key: shared[key] | own[key] for key in both}

    return {
        key: value if key in _WITHOUT_SOURCES else written_out(value, (key,)) for key, value in document.content.items()
    }
