"""Whether two documents hold the same. Their bytes may differ: systems compress in their own ways."""

import re
import zlib
from io import BytesIO
from zipfile import BadZipFile, ZipFile

from uspcal.pack.figures import agree

_STREAM = re.compile(rb"/Length \d+([^>]*>>\s*stream\r?\n)(.*?)endstream", re.DOTALL)
_OFFSET = re.compile(rb"^\d{10}(?= \d{5} n)|(?<=^startxref\n)\d+", re.MULTILINE)
_CELL_VALUE = re.compile(rb"(?<=<v>)(-?\d[\d.]*(?:[Ee][-+]?\d+)?)(?=</v>)")
_MOST_GROWTH = 2  # a filed document is never unpacked to much more than the size of the one that was made


def same_document(filed: bytes, made: bytes) -> bool:
    try:
        return filed == made or (_same_pdf if made.startswith(b"%PDF") else _same_workbook)(filed, made)
    except (BadZipFile, zlib.error, ValueError, RuntimeError, EOFError):
        return False


def _same_pdf(filed: bytes, made: bytes) -> bool:
    ours, theirs = (_STREAM.split(each) for each in (made, filed))
    if len(ours) != len(theirs):
        return False
    # The parts come in threes: what lies between streams, the end of a stream's dictionary, and the stream.
    return all(
        _same_stream(one, other) if position % 3 == 2 else _OFFSET.sub(b"", one) == _OFFSET.sub(b"", other)
        for position, (one, other) in enumerate(zip(theirs, ours, strict=True))
    )


def _same_stream(filed: bytes, made: bytes) -> bool:
    if filed == made:
        return True
    content, unpacker = zlib.decompress(made), zlib.decompressobj()
    return unpacker.decompress(filed, len(content) + 1) == content and not unpacker.unused_data.strip()


def _same_workbook(filed: bytes, made: bytes) -> bool:
    """Its cells also hold amounts that the results lack, and their last digits depend on the processor."""
    with ZipFile(BytesIO(filed)) as theirs, ZipFile(BytesIO(made)) as ours:
        return sorted(theirs.namelist()) == sorted(ours.namelist()) and all(
            theirs.getinfo(part.filename).file_size <= _MOST_GROWTH * part.file_size
            and _same_cells(theirs.read(part.filename), ours.read(part))
            for part in ours.infolist()
        )


def _same_cells(filed: bytes, made: bytes) -> bool:
    theirs, ours = _CELL_VALUE.split(filed), _CELL_VALUE.split(made)
    return theirs[::2] == ours[::2] and all(map(agree, map(float, theirs[1::2]), map(float, ours[1::2])))
