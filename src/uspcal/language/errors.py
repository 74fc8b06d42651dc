"""Messages about bad input, in the active language.

They are raised in English, which callers and the terminal rely on. So each sentence is recognised afterwards by its
template, which scripts/catalogue.py takes from the source, with `{0}`, `{1}` and so on for its values.
"""

import re
from functools import cache
from pathlib import Path
from string import Formatter

from uspcal.language.active import SOURCE_LANGUAGE, active_language, read_catalogue

SENTENCE_END = re.compile(r"(?<=[^\s.][.?]) (?=[A-Z0-9'{(])")
_CATALOGUES = Path(__file__).with_name("error_catalogues")
_LONGEST = 2_000  # of a sentence: a longer one quotes a great deal of data, and would be slow to match


def translated(text: str) -> str:
    """A sentence that the catalogue does not know stays as it is."""
    if (language := active_language()) == SOURCE_LANGUAGE:
        return text
    return " ".join(_sentence(sentence, language) for sentence in SENTENCE_END.split(text))


def _sentence(english: str, language: str) -> str:
    for words, pattern, translation in _patterns(language) if len(english) < _LONGEST else ():
        if words in english and (match := pattern.fullmatch(english)):
            return translation.format(*(_value(match, number, language) for number in range(1, pattern.groups + 1)))
    return english


def _value(match: re.Match[str], number: int, language: str) -> str:
    """A value may be a phrase of ours in its turn, but what stands in quotes is the user's."""
    is_quoted = match.string[: match.start(number)].endswith("'")
    return match[number] if is_quoted else _sentence(match[number], language)


@cache
def _patterns(language: str) -> list[tuple[str, re.Pattern[str], str]]:
    """The longest words of each template, its pattern and its translation. The most specific come first."""
    path = _CATALOGUES / f"{language}.po"
    ranked = []
    for template, translation in (read_catalogue(path) if path.exists() else {}).items():
        parts = [(words, name is not None) for words, name, _, _ in Formatter().parse(template)]
        pattern = re.compile("".join(re.escape(words) + "(.*?)" * has_value for words, has_value in parts), re.DOTALL)
        literals = [words for words, _ in parts]
        ranked.append((len("".join(literals)), max(literals, key=len), pattern, translation))
    return [entry[1:] for entry in sorted(ranked, key=lambda entry: -entry[0])]
