"""A short cut through a long xlsx sheet, on which an XML parser would take several times as long as calamine.

A row is plain if it is written in the usual way, its cells hold sound values, and it reaches no further right than an
earlier row. A pattern finds such rows, and the parser gets all the rest. No rule of the survey lives here.
"""

import re
from collections.abc import Iterable, Iterator

from uspcal.reading.cells import column_letters, column_number
from uspcal.reading.formats.surveys.survey import Survey

_DATA_START = re.compile(rb"<(\w+:|)sheetData>")
_VERBATIM = re.compile(rb"<(?:!|\?(?!xml ))")  # in a comment or its kin, what looks like a row is none
_TAG_START = re.compile(r"</?(?=[a-z])")
_WIDEST = 702  # up to column ZZ, to keep the pattern short


class PlainRows:
    def __init__(self, survey: Survey, percent_styles: set[str], *, is_stale: bool, is_zero_unsaved: bool) -> None:
        self._survey, self._percent_styles = survey, percent_styles
        self._is_stale, self._is_zero_unsaved = is_stale, is_zero_unsaved
        self._prefix = ""  # of the tags
        self._runs: dict[tuple[int, bool], re.Pattern[bytes]] = {}

    def taken_from(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """The sheet's XML with few of its plain rows. The survey is told of those that are taken out."""
        blocks, rest = iter(blocks), b""
        yield (first := next(blocks, b""))
        if (start := _DATA_START.search(first)) and not _VERBATIM.search(first) and "0" not in self._percent_styles:
            self._prefix, last = start[1].decode(), first[-1:]
            row_end = self._pattern("</row>").pattern
            for block in blocks:
                if (b"!" in block or b"?" in block) and _VERBATIM.search(last + block):
                    rest += block
                    break
                rows, end, after = (rest + block).rpartition(row_end)
                yield self._run().sub(self._last_of, rows + end) if end else after
                rest, last = after if end else b"", block[-1:]
        yield rest
        yield from blocks

    def _pattern(self, text: str) -> re.Pattern[bytes]:
        return re.compile(_TAG_START.sub(lambda start: start[0] + self._prefix, text).encode())

    def _run(self) -> re.Pattern[bytes]:
        """The pattern of plain rows in succession, given what the parser has met so far."""
        width = min(self._survey.last_column[1] + 1, _WIDEST)
        if (key := (width, self._survey.has_formulas)) not in self._runs:
            self._runs[key] = self._pattern(f"(?:{self._row(width)})+")
        return self._runs[key]

    def _row(self, width: int) -> str:
        columns = "|".join(map(column_letters, range(width))) or "(?!)"
        style, kind = r' s="[0-9]+"', r' t="(?:s|n|b|d|str|inlineStr)"'
        contents = [r"><v>[^<]*</v>", r'><is><t(?: xml:space="preserve")?>[^<]*</t></is>']
        if self._survey.has_formulas and not self._is_stale:
            formula = r'><f(?: \w+="[\w:$]*")*(?:/>|>[^<]*</f>)'
            contents += [formula + (r"<v>(?!0<|&)[^<]+</v>" if self._is_zero_unsaved else r"<v>[^<]+</v>")]
            contents += [rf'(?<= t="str"){formula}(?:<v></v>|<v/>)']
        filled = rf'<c r="(?:{columns})\1"(?:{style}{kind}|{style}|{kind}{style}|{kind}|)(?:{"|".join(contents)})</c>'
        empty = rf'<c r="[A-Z]+\1"(?:{style})?(?:{kind})? ?(?:/>|></c>)'
        return rf'<row r="([0-9]+)"(?: [\w:]+="[\w.:]*")*>\s*(?:{empty})*{filled}(?:{filled}|{empty})*</row>\s*'

    def _last_of(self, run: re.Match[bytes]) -> bytes:
        """Leaves the run's last row to the parser, which so learns how far down the sheet goes."""
        rows, start, last = run[0].rpartition(f"<{self._prefix}row ".encode())
        if max(map(int, self._pattern('<row r="([0-9]+)').findall(rows)), default=-1) >= int(run[1]):  # out of order
            return run[0]
        if b" hidden=" in rows:
            hidden = self._pattern('<row r="([0-9]+)"[^>]* hidden="(?:1|true)"').findall(rows)
            self._survey.hidden_rows.update(int(number) - 1 for number in hidden)
        if styles := "|".join(self._percent_styles):
            cell = rf'<c r="([A-Z]+)([0-9]+)"(?: t="\w+")? s="(?:{styles})"(?: t="\w+")?>(?!</c>)'
            cells = self._pattern(cell).findall(rows)
            columns = {letters: column_number(letters.decode()) for letters in {letters for letters, _ in cells}}
            self._survey.percentages += [(int(number) - 1, columns[letters]) for letters, number in cells]
        return start + last
