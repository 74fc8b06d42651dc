"""From a file to the filing that it holds."""

from functools import lru_cache
from hashlib import file_digest
from pathlib import Path

from uspcal.files import opened
from uspcal.reading import limits
from uspcal.reading.filings.excel import read_export
from uspcal.reading.filings.filing import Filing
from uspcal.reading.formats.signatures import is_workbook, is_xbrl
from uspcal.reading.formats.workbooks import Workbook

_MOST_KEPT = 64


def filing_in(path: Path, named_at: object = None) -> Filing | None:
    """None for a file of another kind. The filing is shared, so it must not be changed."""
    if not (is_workbook(path, named_at) or is_xbrl(path, named_at)):
        return None
    with opened(path, named_at, limits.XBRL_BYTES) as file:
        return _parsed(path, file_digest(file, "sha256").digest())  # type: ignore[call-overload]


@lru_cache(_MOST_KEPT)
def _parsed(path: Path, _digest: bytes) -> Filing | None:
    """Little of a filing is kept, so scenarios and the studies of a batch share it for as long as its bytes hold."""
    if is_workbook(path):
        return read_export(Workbook(path).visible_sheets())
    from uspcal.reading.filings.xbrl import read_xbrl  # it needs lxml

    return read_xbrl(path)
