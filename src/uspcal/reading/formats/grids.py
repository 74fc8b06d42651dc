"""The grid behind each source. A file is opened once, and let go after the last source that names it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

from uspcal.findings import InputError
from uspcal.reading.cells import Grid
from uspcal.reading.formats.delimited import read_delimited
from uspcal.reading.formats.eiopa import curve_grid
from uspcal.reading.formats.signatures import is_workbook, is_xbrl
from uspcal.reading.formats.workbooks import Workbook
from uspcal.study.folder import StudyFolder
from uspcal.study.source_keys import Source

_Opened = TypeVar("_Opened")
_MOST_SHARED_FILES, _MOST_SHARED_BYTES = 32, 500_000_000

# The files that this process read last, the latest at the end, by name, size, time of change and options.
_shared: dict[tuple[Path, int, int, object], Any] = {}
_is_sharing = ContextVar("is_sharing", default=False)


@contextmanager
def sharing_files() -> Iterator[None]:
    """Files that are read within stay in memory, for the next studies of a batch."""
    token = _is_sharing.set(True)
    try:
        yield
    finally:
        _is_sharing.reset(token)


def forget_shared_files() -> None:
    _shared.clear()


def _once(path: Path, options: object, read: Callable[[], _Opened]) -> _Opened:
    if not _is_sharing.get():
        return read()
    status = path.stat()
    key = path.resolve(), status.st_size, status.st_mtime_ns, options
    _shared[key] = content = cast(_Opened, _shared.pop(key)) if key in _shared else read()
    while len(_shared) > _MOST_SHARED_FILES or sum(size for _path, size, *_rest in _shared) > _MOST_SHARED_BYTES:
        del _shared[next(iter(_shared))]
    return content


class Grids:
    def __init__(self, folder: StudyFolder, sources: Iterable[Source], currency: str = "") -> None:
        self._currency = currency  # picks the curve in a workbook of EIOPA
        self._folder = folder
        self._uses_left = Counter(self._resolved(source) for source in sources if source.file not in folder.tables)
        self._workbooks: dict[Path, Workbook] = {}
        self._texts: dict[Path, dict[tuple[str | None, str | None], Grid]] = {}

    def _resolved(self, source: Source) -> Path:
        path = self._folder.locate(source.file)
        try:
            return path.resolve()
        except (OSError, RuntimeError):  # a loop of links, which opening the file will report
            return path.absolute()

    def take(self, source: Source, named_at: str) -> Grid:
        if source.file in self._folder.tables:
            from uspcal.reading.formats.in_memory import grid_in_memory  # it needs pandas

            return grid_in_memory(self._folder.tables[source.file], source, named_at)
        resolved = self._resolved(source)
        try:
            return self._grid(source, resolved, named_at)
        finally:
            self._uses_left[resolved] -= 1
            if not self._uses_left[resolved]:
                self._workbooks.pop(resolved, None)
                self._texts.pop(resolved, None)

    def _grid(self, source: Source, resolved: Path, named_at: str) -> Grid:
        path = self._folder.locate(source.file)
        if resolved not in self._workbooks and resolved not in self._texts and is_workbook(path, named_at):
            self._workbooks[resolved] = _once(path, "workbook", partial(Workbook, path))
        if resolved in self._workbooks:
            if source.kind == "curves":
                return curve_grid(self._workbooks[resolved], source, self._currency, named_at)
            return self._workbooks[resolved].grid(source.sheet, named_at)
        if resolved not in self._texts and is_xbrl(path, named_at):
            remedy = "Add 'filing: gross' or 'filing: net' to the source. It gives triangles and earned premiums."
            raise InputError.at(named_at, f"{path} is an XBRL filing, which holds gross and net figures.", remedy)
        if source.sheet:
            raise InputError.at(named_at, f"{path} is a text file, so it has no sheets.", "Remove the key 'sheet'.")
        texts, options = self._texts.setdefault(resolved, {}), (source.encoding, source.separator)
        if options not in texts:
            texts[options] = _once(path, options, partial(read_delimited, path, *options))
        return texts[options]
