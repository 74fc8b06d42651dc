"""Rules for the sources that are filings, which state their basis themselves."""

from collections.abc import Iterator
from typing import Any

from uspcal.study.document import KeyPath
from uspcal.study.fields import Section
from uspcal.study.source_keys import FiledSource


def with_default_line(content: Any, segment: str) -> Any:
    """A segment's keys, where each filing that names no line takes the segment's."""
    if isinstance(content, list):
        return [with_default_line(item, segment) for item in content]
    if not isinstance(content, dict):
        return content
    if isinstance(content.get("filing"), str) and content.get("line") is None:
        return content | {"line": segment}
    return {key: with_default_line(value, segment) for key, value in content.items()}


def basis_faults(section: Section, basis: str) -> Iterator[tuple[KeyPath, str]]:
    """The filings in a section that are not on its basis. Without reinsurance, gross and net are the same."""
    for keys, source in section.walk():
        if isinstance(source, FiledSource) and source.filing and basis not in (source.filing, "unreinsured"):
            yield keys, f"The filing's {source.filing} figures would be taken as {basis}."
