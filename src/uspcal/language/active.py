"""The language in use, and its catalogue. English is the source; any other is one `<code>.po` file beside this one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

SOURCE_LANGUAGE = "en"
_CATALOGUES = Path(__file__).parent
_active = ContextVar("language", default=SOURCE_LANGUAGE)


def languages() -> list[str]:
    return [SOURCE_LANGUAGE, *sorted(path.stem for path in _CATALOGUES.glob("*.po"))]


def active_language() -> str:
    return _active.get()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _active.set(language)
    try:
        yield
    finally:
        _active.reset(token)


def translate(template: str) -> str:
    language = active_language()
    return template if language == SOURCE_LANGUAGE else _catalogue(language).get(template, template)


@cache
def _catalogue(language: str) -> dict[str, str]:
    return read_catalogue(_CATALOGUES / f"{language}.po")


def read_catalogue(path: Path) -> dict[str, str]:
    from babel.messages.pofile import read_po

    with path.open("rb") as file:
        entries = read_po(file)
    return {str(entry.id): str(entry.string) for entry in entries if entry.id and entry.string and not entry.fuzzy}
