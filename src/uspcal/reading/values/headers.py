"""The headers that each kind of table answers to, and what a header or a title says that its figures are."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from uspcal.reading.values.units import without_unit

_SMALL_WORDS = {"of", "the", "de", "du", "des", "d", "la", "le", "l", "der", "di", "del", "dei", "della", "van", "het"}
_STROKED = str.maketrans("łøđ", "lod")  # letters from which Unicode separates no accent
# A pattern for simplified text. Polish "przyrost" is an increment, but "narastająco" is cumulative.
INCREMENTAL_WORD = (
    r"in[ck]rement|de[ck]umul|desacumul|\b(?:non|nicht|niet|nie|no|un) ?[as]?[ck]umul|zuwachs|zuwaechs|przyrost"
)


def simplified(text: str) -> str:
    """The text in lower case, without accents or punctuation."""
    letters = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold().translate(_STROKED)))


def _words(text: str) -> list[str]:
    """The words of a text, with Prämie and Praemie as one."""
    return [re.sub("(?<=[aou])e", "", word) for word in simplified(text).split() if word not in _SMALL_WORDS]


def _key(header: str) -> str:
    return "".join(_words(header))


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("headers.toml").read_text(encoding="utf-8"))


@cache
def synonyms() -> dict[str, dict[str, list[str]]]:
    """The known headers, by kind of table and then by our name.

    An entry that starts with @ stands for a list of `shared`.
    """
    shared = _vocabulary()["shared"]
    return {
        kind: {
            name: [word for entry in entries for word in (shared[entry[1:]] if entry[0] == "@" else [entry])]
            for name, entries in columns.items()
        }
        for kind, columns in _vocabulary().items()
        if kind not in ("shared", "measures", "around")
    }


@cache
def _keys(section: str, *names: str) -> frozenset[str]:
    lists = synonyms().get(section) or _vocabulary()[section]
    return frozenset(_key(word) for name in names for word in lists.get(name, []))


@cache
def _composed(measure: str, *around: str) -> re.Pattern[str]:
    """The keys of headers such as "Cumulative paid claims": a word for the measure, among words that add nothing."""
    word, filler = ("|".join(sorted(keys)) for keys in (_keys("measures", measure), _keys("around", *around)))
    return re.compile(f"(?:{filler}){{0,3}}(?:{word})(?:{filler}){{0,3}}")


# The columns that hold one measure, whichever source reads them.
_MEASURES = {
    ("premium_history", "loss"): "incurred",
    ("claims", "amount"): "incurred",
    ("accounts", "paid"): "paid",
    ("ledger", "amount"): "paid",
    ("ledger", "recovery"): "recoveries",
}
_TRIANGLE_MEASURES = ("paid", "incurred", "counts", "recoveries")
# Words that name a measure without saying that the figures are of it.
_ASIDE = re.compile(
    r"\b(?:(?:nets?|nettes?|nett?o|gross|bruts?|before|after|avant|apres|hors|nach|vor|excluding|including|en) "
    r"(?:salvage and )?\w+|incurred (?:year|date)|year incurred)\b"
)


def measures_in(text: str) -> set[str]:
    """What a title says the figures are. A number of paid claims is a count, and paid plus reserves is incurred."""
    phrase = " ".join(_words(re.sub("(?<=[a-z])(?=[A-Z])", " ", text)))
    named = _measures_named(_ASIDE.sub(_unless_measure_itself, phrase))
    if "counts" in named:
        return {"counts"}
    return {"incurred"} if {"paid", "reserves"} <= named and re.search(r"\+|\bplus\b", text, re.I) else named


def _unless_measure_itself(aside: re.Match[str]) -> str:
    """In "net paid" the measure stays; in "net of recoveries" it goes."""
    is_aside = aside[0].startswith(("en ", "incurred", "year")) or "recoveries" in _measures_named(aside[0])
    return "" if is_aside else aside[0]


def _measures_named(phrase: str) -> set[str]:
    words = phrase.split()
    runs = {"".join(words[start : start + count]) for start in range(len(words)) for count in (1, 2, 3)}
    return {measure for measure in _vocabulary()["measures"] if runs & _keys("measures", measure)}


@dataclass(frozen=True)
class Naming:
    """How one source calls its columns."""

    kind: str
    given: Mapping[str, str]  # the study's key `columns`
    measure: str | None = None  # what a triangle is for; None takes any

    def matches(self, name: str, header: Sequence[str]) -> list[int]:
        """The columns that may be `name`. The study's word outranks our own name and its synonyms."""
        if name in self.given:
            return titled(self.given[name], header)
        taken = {column for title in self.given.values() for column in titled(title, header)}
        keys = {column: _key(without_unit(title)) for column, title in enumerate(header) if column not in taken}
        exact = [column for column, key in keys.items() if key == _key(name)]
        listed = [column for column, key in keys.items() if column in exact or key in _keys(self.kind, name)]
        if measure := self.measure_of(name):
            # "# claims" is not "Claims".
            keys = {column: key for column, key in keys.items() if "#" not in header[column] or measure == "counts"}
            listed = [column for column in listed if column in keys]
            if not listed:
                return self._holding(keys, measure)
            if rivals := self._rivals(listed, keys, measure, header):
                return sorted({*listed, *rivals})
        # Beside "Earned premium", "Premium" may be the written one. Ledgers and long triangles do say things twice.
        return exact if exact and (self.kind == "ledger" or name in ("origin", "development")) else listed

    def measure_of(self, name: str) -> str | None:
        if (self.kind, name) == ("triangle", "amount"):
            return self.measure or "any"
        return _MEASURES.get((self.kind, name))

    def _holding(self, keys: Mapping[int, str], measure: str) -> list[int]:
        if measure == "any":
            paid, incurred, *others = (self._holding(keys, each) for each in _TRIANGLE_MEASURES)
            return sorted(paid + incurred or [column for columns in others for column in columns])
        pattern = _composed(measure, "any", self.kind)
        return [column for column, key in keys.items() if pattern.fullmatch(key)]

    def _rivals(self, listed: list[int], keys: Mapping[int, str], measure: str, header: Sequence[str]) -> list[int]:
        """A header such as "Amount" or "Claims" leaves open what its figures are, so it is not preferred to another."""
        title = header[listed[0]]
        if self.kind == "triangle":
            return [c for each in ("paid", "incurred", self.measure) if each for c in self._holding(keys, each)]
        if self.kind == "ledger" and any(keys[column] in _keys("shared", "amount") for column in listed):
            return self._holding(keys, measure)
        if self.kind == "premium_history" and _key(title) in _keys("shared", "claims"):
            money = _keys("shared", "amount", "cost") | _keys("measures", measure)
            said = [column for column in keys if money.intersection(_words(header[column]))]
            return self._holding(keys, measure) + [c for c in said if measures_in(header[c]) <= {measure}]
        return []


def titled(title: str, header: Sequence[str]) -> list[int]:
    exact = [column for column, text in enumerate(header) if text == title.strip()]
    return exact or [column for column, text in enumerate(header) if text and simplified(text) == simplified(title)]
