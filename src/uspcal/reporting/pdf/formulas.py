"""Typesets the notation that `document.text.Math` describes."""

import re
import unicodedata
from collections import deque

from uspcal.language import format_value
from uspcal.reporting.pdf import glyph_boxes as boxes
from uspcal.reporting.pdf.glyph_boxes import Box

_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\[A-Za-z]+|\\,|\d+(?:\.\d+)?|\S")
_SIGNS = {
    "-": "−",
    "'": "′",
    r"\cdot": "·",
    r"\times": "×",
    r"\le": "≤",
    r"\ge": "≥",
    r"\ne": "≠",
    r"\approx": "≈",
    r"\infty": "∞",
    r"\dots": "…",
}
_OPERATOR_GAPS = dict.fromkeys("=<>≤≥≠≈", 0.3) | dict.fromkeys("+−×·", 0.22) | {"/": 0.07}
_SPACES = {r"\,": 0.17, r"\quad": 1.0, r"\qquad": 2.2}
_FUNCTIONS = (r"\ln", r"\exp", r"\min", r"\max")
_BIG_SIGNS = {r"\sum": "∑", r"\prod": "∏"}
_CLOSING = {"(": ")", "[": "]"}
_SCRIPT_SIZE = 0.72


def typeset(source: str, size: float) -> Box:
    """Lay out `source` in type of `size` points. A slip in the notation is a ValueError, never a garbled formula."""
    return _Parser(source, size).sequence(size, until=None)


class _Parser:
    def __init__(self, source: str, full_size: float) -> None:
        self._source = source
        self._full_size = full_size
        self._tokens = deque(_SIGNS.get(token, token) for token in _TOKEN.findall(source))

    def sequence(self, size: float, until: str | None) -> Box:
        em = size if size == self._full_size else 0.15 * size  # scripts are set tight
        parts: list[Box] = []
        after_operand = False
        while (token := self._peek()) != until:
            if token in _OPERATOR_GAPS:
                gap = boxes.space(_OPERATOR_GAPS[token] * em if after_operand else 0)
                parts += [gap, boxes.letters(self._take(), size), gap]
            elif token == ",":
                parts += [boxes.letters(self._take(), size), boxes.space(0.2 * em)]
            elif token in _FUNCTIONS:
                parts += [boxes.space(0.17 * em * after_operand), self._scripted(size)]
                parts.append(boxes.space(0 if self._peek() in _CLOSING else 0.17 * size))
            else:
                parts.append(self._scripted(size))
            after_operand = token not in _OPERATOR_GAPS and token != "," and token not in _FUNCTIONS
        if until is not None:
            self._take()
        return boxes.row(parts)

    def _scripted(self, size: float) -> Box:
        big_sign = _BIG_SIGNS.get(self._peek() or "")
        base = boxes.letters(self._take(), size) if big_sign else self._atom(size)
        found: dict[str, Box] = {}
        while self._peek() in ("^", "_", "′"):
            mark = self._take()
            if mark == "′":
                found["^"] = boxes.overlay(0.25 * size, (boxes.letters(mark, size), 0, -0.4 * size))
            else:
                found[mark] = self._atom(size * _SCRIPT_SIZE)
        if big_sign:
            return boxes.summation(big_sign, found.get("_"), found.get("^"), size)
        return boxes.scripts(base, found.get("_"), found.get("^"), size) if found else base

    def _atom(self, size: float) -> Box:
        token = self._take()
        if token == "{":
            return self.sequence(size, until="}")
        if token in _CLOSING:
            return boxes.fenced(token, self.sequence(size, until=_CLOSING[token]), _CLOSING[token], size)
        if token in ("}", ")", "]", "^", "_"):
            raise ValueError(f"stray {token!r} in the formula {self._source!r}")
        if token.startswith("\\"):
            return self._command(token, size)
        if token[0].isdigit() and "." in token:
            token = format_value(float(token), f"num{len(token.partition('.')[2])}")
        return boxes.letters(token, size, italic=token.isalpha())

    def _command(self, token: str, size: float) -> Box:
        name = token[1:]
        if token in _SPACES:
            return boxes.space(_SPACES[token] * size)
        if token in _FUNCTIONS:
            return boxes.letters(name, size)
        if name.startswith("text{"):
            return boxes.letters(name[5:-1], size)
        if name == "frac":
            return boxes.fraction(self._atom(size), self._atom(size), size)
        if name == "sqrt":
            return boxes.root(self._atom(size), size)
        if name in ("hat", "bar"):
            return boxes.accent(name, self._atom(size), size)
        case = "SMALL" if name.islower() else "CAPITAL"
        try:
            letter = unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
        except KeyError:
            raise ValueError(f"unknown command {token} in the formula {self._source!r}") from None
        return boxes.letters(letter, size, italic=name.islower())

    def _peek(self) -> str | None:
        return self._tokens[0] if self._tokens else None

    def _take(self) -> str:
        if not self._tokens:
            raise ValueError(f"the formula {self._source!r} ends too soon")
        return self._tokens.popleft()
