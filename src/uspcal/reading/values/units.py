"""The unit that a header, a title or a cell states: one list serves all three."""

import re
from dataclasses import dataclass
from functools import lru_cache

from uspcal.reading.values.currencies import CURRENCY, currency_code

_WORDS = {
    10**3: "thousands?|milliers|tausend|tsd|migliaia|miles|duizend(?:en)?|tysi[aą]cach|tys",
    10**6: "millions?|millionen|milioni|millones|miljoen(?:en)?|milionach|mill|mio|mln|mn",
    10**9: "billions?|milliards?|milliarden|miliardi|miljard(?:en)?|miles de millones|mrd|mld|bn",
}
# These count only beside a currency: "12 m" is an age.
_LETTERS = {10**3: "k|t", 10**6: "mm|m", 10**9: "mds?"}
_DIGITS = {10**3: "['’]?000['’]?s?|1[., '’]?000s?", 10**6: "1[., '’]?000[., '’]?000"}

_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_WORD = "|".join(reversed(_WORDS.values()))
_WRITTEN = "|".join([_WORD, *reversed(_LETTERS.values())])
_ZEROS = rf"(?<![\d.,])(?:{'|'.join(reversed(_DIGITS.values()))})(?![.,]?\d)"
_SCALE = rf"(?:{_WRITTEN}|{_ZEROS})\.?"
_SCALED_MONEY = rf"{_SCALE}[ _]?(?:(?:of|de|di|van) |d['’])?(?:{CURRENCY})|(?:{CURRENCY})[ _,]*(?:in |x ?)?{_SCALE}"
_UNIT = rf"(?:{_SCALED_MONEY}|(?:{_WORD})\.?|{_ZEROS}|{CURRENCY})"
_IN = "(?:(?:in|en|w)[ _]|[x×] ?)"

# Only a unit is dropped from a header: "Premium (ceded)" is not the premium.
_ENDING = re.compile(
    rf"(?:[ _]*[(\[]{_IN}?(?:(?:{_UNIT}|%) ?){{1,3}}[)\]]|(?<=[^\d ])[ _]*[(\[][km][)\]]"
    rf"|(?<![\d ])[ _,]+{_IN}?(?:{_UNIT}|%)|(?<![\d k])(?=[€$£]){_UNIT})$",
    re.I,
)
_IN_TEXT = re.compile(
    rf"(?:{_START}{_IN}|[(\[]|^(?={_UNIT}$)){_UNIT}{_END}|{_START}(?:{_SCALED_MONEY}){_END}|(?<!\d)['’]000", re.I
)
# In "Claims above 500 k€" or "over € 1,000", the unit is the threshold's. A year before a unit is no such figure.
# Nor is there a unit in "euro area" or "1000 simulations".
_FIGURE = re.compile(
    rf"(?<![\w.,/-])(?!(?:19|20)\d\d\b|[\d./-]{{8,10}} |0)\d[\d.,]*(?: \d{{3}})* ?(?:{_UNIT}){_END}"
    rf"|(?:{CURRENCY}) ?[1-9][\d.,]*|euro[- ](?:zone|area|raum)|(?<!\d)1[\d.,]+ (?=[^\W\d_])",
    re.I,
)
_ROUND_UNIT = re.compile(
    rf"(?:{_START}{_IN}|[(\[]|^)(?:(?:{CURRENCY}) ?)?{_ZEROS}(?: ?(?:{CURRENCY})|(?! [^\W\d_]))", re.I
)
_IN_CELL = re.compile(rf"{_START}(?:(?:{_WRITTEN})\.? ?)?(?:{CURRENCY})(?: ?(?:{_WRITTEN})\.?)?{_END}", re.I)
_AFTER_FIGURE = re.compile(rf"(?<=\d) ?(?:{_WRITTEN})\.?$", re.I)
_NOT_A_FIGURE = re.compile(r"[^-+\d.,' ()]")


@dataclass(frozen=True)
class Unit:
    size: int = 1
    currency: str = ""


@lru_cache(4096)
def without_unit(header: str) -> str:
    return _ENDING.sub("", header)


def is_in_percent(header: str) -> bool:
    return header.startswith("%") or header.rstrip(")] ").endswith("%")


def unit_of_header(header: str) -> Unit | None:
    ending = _ENDING.search(header)
    units = [unit_of_title(header), _unit(ending[0]) if ending and "%" not in ending[0] else None]
    return max(filter(None, units), key=lambda unit: (unit.size, unit.currency), default=None)


@lru_cache(4096)
def unit_of_title(title: str) -> Unit | None:
    marks = [*_ROUND_UNIT.findall(title), *_IN_TEXT.findall(_FIGURE.sub(" ", title))]
    return _unit(" ".join(marks)) if marks else None


def split_cell(text: str) -> tuple[str, Unit]:
    """The figure, and the currency and scale that are written around it."""
    if not (_NOT_A_FIGURE.search(text) and (found := _IN_CELL.search(text))):
        return text, Unit()
    before, after = text[: found.start()], text[found.end() :]
    if re.search(r"\d", before) and re.search(r"\d", after):
        return text, Unit()
    figure = (before + after).strip()
    scale = _AFTER_FIGURE.search(figure) if _unit(found[0]).size == 1 else None
    return (figure[: scale.start()], _unit(f"{found[0]} {scale[0]}")) if scale else (figure, _unit(found[0]))


@lru_cache(256)
def _unit(mark: str) -> Unit:
    currency = re.search(rf"(?:{CURRENCY})(?=(?:{_WRITTEN})?{_END})", mark, re.I)
    rest = mark.replace(currency[0], " ") if currency else mark
    sizes = (
        size
        for scales in (_WORDS, _LETTERS, _DIGITS)
        for size, signs in scales.items()
        if re.search(rf"{_START}x?(?:{signs}){_END}", rest, re.I)
    )
    return Unit(max(sizes, default=1), currency_code(currency[0]) if currency else "")
