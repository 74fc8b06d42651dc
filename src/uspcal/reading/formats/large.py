"""Storage for text files of millions of rows. No rule of reading lives here."""

import io
import weakref
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from uspcal.data import Floats, Integers
from uspcal.reading.cells import Cell, CellColumn, Codes, is_amount
from uspcal.reading.formats.lines import PADDING, check_size, split_lines
from uspcal.threads import keep_freed_memory, side_by_side, thread_count

BLOCK_CHARACTERS = 2_000_000
_MOST_LINES_IN_A_CELL = 1000
# No cell holds a line end where there are as many rows as lines.
_ASCII_PADDING = PADDING.encode("ascii", "ignore").translate(None, b"\r\n")


class _Lease:
    """A token that the columns of a file share. When the last is gone, pyarrow gives back its memory."""

    def __init__(self) -> None:
        weakref.finalize(self, pa.default_memory_pool().release_unused)


@dataclass(frozen=True)
class ArrowColumn:
    cells: Any  # a chunked array of strings
    lease: _Lease

    def __getitem__(self, row: int) -> Cell:
        return str(self.cells[row].as_py())

    def take(self, rows: Integers) -> "ArrowColumn":
        if not len(rows) or rows[-1] - rows[0] + 1 == len(rows):
            return replace(self, cells=self.cells.slice(int(rows[0]) if len(rows) else 0, len(rows)))
        kept = np.zeros(len(self.cells), dtype=bool)
        kept[rows] = True
        bits = pa.py_buffer(np.packbits(kept, bitorder="little"))
        return replace(self, cells=self.cells.filter(pa.Array.from_buffers(pa.bool_(), len(kept), [None, bits])))

    def distinct(self) -> tuple[Codes, Sequence[Cell]]:
        if not len(self.cells):
            return np.empty(0, dtype=np.int32), []
        half = (len(self.cells) + 1) // 2
        top, bottom = side_by_side(self.cells[:half].dictionary_encode, self.cells[half:].dictionary_encode, rows=half)
        # Encoded together, the halves' own distinct cells give the position of each among all.
        own = [part.chunks[-1].dictionary for part in (top, bottom) if len(part)]
        joined = pa.concat_arrays(own).dictionary_encode()
        renumbered = _codes(joined)[len(own[0]) :]
        codes = [*map(_codes, top.chunks), *(renumbered.take(_codes(chunk)) for chunk in bottom.chunks)]
        return np.concatenate(codes), joined.dictionary.to_pylist()

    def plain_numbers(self, decimal: str | None) -> tuple[Floats, Integers]:
        values, is_left, start = np.full(len(self.cells), np.nan), np.zeros(len(self.cells), dtype=bool), 0
        for chunk in filter(len, self.cells.chunks):
            rows, start = slice(start, start + len(chunk)), start + len(chunk)
            is_filled = pc.cast(pc.binary_length(chunk), pa.bool_())
            is_plain, numbers = _plain_numbers(chunk, is_filled, decimal)
            plain = slice(None) if len(numbers) == len(chunk) else _flags(is_plain)
            values[rows][plain] = np.add(np.from_dlpack(numbers), 0.0)  # turns -0 into 0
            is_left[rows] = _flags(is_filled) & ~is_amount(values[rows])
        return values, np.flatnonzero(is_left)


def _codes(encoded: Any) -> Any:
    return np.from_dlpack(encoded.indices)


def _flags(array: Any) -> Any:
    # to_numpy would import pandas.
    return np.from_dlpack(pc.cast(array, pa.uint8())).view(bool)


def _plain_numbers(chunk: Any, is_filled: Any, decimal: str | None) -> tuple[Any, Any]:
    if decimal == ".":
        try:
            return is_filled, pc.cast(chunk.filter(is_filled) if is_filled.false_count else chunk, pa.float64())
        except pa.ArrowInvalid:
            pass
    fraction = f"([{decimal}][0-9]+)?" if decimal else ""
    is_plain = pc.match_substring_regex(chunk, f"^-?[0-9]+{fraction}$")
    return is_plain, pc.cast(pc.replace_substring(chunk.filter(is_plain), ",", "."), pa.float64())


@dataclass(frozen=True)
class _Block:
    columns: list[Any]
    lines: Codes
    widths: Codes


def read_large(text: io.TextIOWrapper, path: Path, separator: str, line: int) -> tuple[list[CellColumn], Codes, Codes]:
    blocks: list[_Block] = []
    rows = width = 0
    keep_freed_memory()
    for block in _parsed_blocks(text, path, separator, line):
        rows, width = rows + len(block.lines), max(width, len(block.columns))
        check_size(path, rows, width)
        blocks.append(block)
    lease = _Lease()
    columns: list[CellColumn] = [
        ArrowColumn(pa.chunked_array([_column_of(block, column) for block in blocks], pa.string()), lease)
        for column in range(width)
    ]
    return columns, np.concatenate([b.lines for b in blocks]), np.concatenate([b.widths for b in blocks])


def _column_of(block: _Block, column: int) -> Any:
    return block.columns[column] if column < len(block.columns) else _strings([""] * len(block.lines))


def _parsed_blocks(text: io.TextIOWrapper, path: Path, separator: str, line: int) -> Iterator[_Block]:
    threads = thread_count()
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[_Block]] = deque()
        while block := _whole_rows(text):
            content = block.encode()
            count = _line_count(content)
            pending.append(pool.submit(_parsed, content, path, separator, line, count))
            line += count
            if len(pending) > threads:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)


def _whole_rows(text: io.TextIOWrapper) -> str:
    parts = [text.read(BLOCK_CHARACTERS) + text.readline()]
    quotes = parts[0].count('"') if '"' in parts[0] else 0
    while quotes % 2 and len(parts) <= _MOST_LINES_IN_A_CELL:
        parts.append(text.readline())
        quotes += parts[-1].count('"')
    return "".join(parts)


def _line_count(content: bytes) -> int:
    signs = np.frombuffer(content, dtype=np.uint8)
    is_end = signs == ord("\n")
    if b"\r" in content:
        is_end[:-1] |= (signs[:-1] == ord("\r")) & ~is_end[1:]
    return int(np.count_nonzero(is_end[:-1])) + 1


def _parsed(content: bytes, path: Path, separator: str, line: int, count: int) -> _Block:
    """Splits a block: by pyarrow if each line is a row of the same width, otherwise as a small file is."""
    if columns := _regular_columns(content, separator, count):
        return _Block(columns, np.arange(line, line + count, dtype=np.int32), np.full(count, len(columns), np.int16))
    rows, lines = split_lines(io.StringIO(content.decode(), newline=""), path, separator, line)
    widths = np.array([len(row) for row in rows], dtype=np.int32)
    check_size(path, len(rows), int(widths.max()))
    columns = [_strings(cells) for cells in zip_longest(*rows, fillvalue="")]
    return _Block(columns, np.array(lines, dtype=np.int32), widths)


def _regular_columns(content: bytes, separator: str, count: int) -> list[Any]:
    # pyarrow would keep the quotes of a cell that starts with a space, and take an unclosed one as closed.
    has_quotes = b'"' in content
    has_odd_quotes = has_quotes and (content.count(b'"') % 2 or f'{separator} "'.encode() in content)
    if has_odd_quotes or not separator.isascii():
        return []
    width = content[: content.find(b"\n")].count(separator.encode()) + 1
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=len(content) + 1, autogenerate_column_names=True),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, newlines_in_values=has_quotes),
            pyarrow.csv.ConvertOptions(column_types={f"f{n}": pa.string() for n in range(width)}, check_utf8=False),
        )
    except pa.ArrowInvalid:
        return []
    if table.num_rows != count or table.num_columns > width:
        return []
    columns = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]
    has_padding = not content.isascii() or any(sign in content for sign in _ASCII_PADDING)
    return [pc.utf8_trim(column, PADDING) for column in columns] if has_padding else columns


def _strings(cells: Sequence[str]) -> Any:
    # pa.array would import pandas.
    encoded = [cell.encode() for cell in cells]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.StringArray.from_buffers(len(cells), pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded)))
