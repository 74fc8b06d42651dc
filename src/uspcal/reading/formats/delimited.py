"""CSV and its kin, in any usual encoding and with any usual separator."""

import io
import re
from pathlib import Path

import numpy as np

from uspcal.files import ENCODING_SAMPLE_BYTES, encodings_to_try, opened, undecodable
from uspcal.findings import InputError, Message, Place
from uspcal.reading import limits
from uspcal.reading.cells import Grid, columns_of
from uspcal.reading.formats.lines import check_size, split_lines

# Below this, importing pyarrow takes longer than it saves.
LARGE_BYTES = 2_000_000

_SAMPLE_CHARACTERS = 65_536
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]', re.I)
# In order of preference: a comma may also be a decimal mark, which the others never are.
_SEPARATOR_FACTS = {
    "\t": (Message("separated by tabs"),),
    ";": (Message("separated by semicolons"),),
    "|": (Message("separated by vertical bars"),),
    ",": (),
}


def read_delimited(path: Path, encoding: str | None, separator: str | None) -> Grid:
    with opened(path, most_bytes=limits.TEXT_BYTES) as file:
        *earlier, last = encodings_to_try(file.read(ENCODING_SAMPLE_BYTES), encoding)
        for attempt in [*earlier, last]:
            file.seek(0)
            text = io.TextIOWrapper(file, attempt, newline="")
            try:
                return _grid(text, path, attempt, separator)
            except UnicodeError:
                continue
            finally:
                text.detach()
    raise undecodable(path, last, "Give the source the right 'encoding', or save the file as CSV UTF-8.")


def _grid(text: io.TextIOWrapper, path: Path, encoding: str, separator: str | None) -> Grid:
    sample = text.read(_SAMPLE_CHARACTERS).lstrip("\ufeff")
    if "\0" in sample or re.match(r"\s*(<[?!a-z]|%PDF|PAR1)", sample, re.I):
        cause = "The file is neither a workbook nor a table in plain text, whatever its name says."
        raise InputError.at(path, cause, "Open it in Excel, and save it as .xlsx or as CSV.")
    declared = _DECLARED_SEPARATOR.match(sample)
    separator = separator or (declared[1] if declared else _separator_of(sample))
    text.seek(0)
    if text.read(1) != "\ufeff":
        text.seek(0)
    if declared:
        text.readline()
    first_line = 2 if declared else 1
    facts = _SEPARATOR_FACTS.get(separator, (Message("separated by '{sign}'", sign=separator),))
    if not encoding.startswith("utf-8"):
        facts += (Message("encoded in {encoding}", encoding=encoding),)
    if path.stat().st_size >= LARGE_BYTES:
        from uspcal.reading.formats.large import read_large

        columns, lines, widths = read_large(text, path, separator, first_line)
    else:
        rows, numbers = split_lines(text, path, separator, first_line)
        lines, widths = np.array(numbers, dtype=np.int64), np.array([len(row) for row in rows], dtype=np.int64)
        check_size(path, len(rows), int(widths.max(initial=0)))
        columns = columns_of(rows)
    return Grid(Place.of(path), columns, lines, widths=widths, facts=facts)


def _separator_of(sample: str) -> str:
    lines = re.sub(r'"[^"]*"', "", sample).splitlines()
    counts = {sign: sum(sign in line for line in lines) for sign in _SEPARATOR_FACTS}
    most = max(counts.values())
    return next(sign for sign, count in counts.items() if 2 * count > most or sign == ",")
