"""Values as the active language writes them."""

import re
from collections.abc import Callable
from datetime import date
from decimal import localcontext
from functools import cache, lru_cache
from gettext import c2py

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import NumberPattern, format_decimal, get_currency_name, parse_pattern

from uspcal.language.active import active_language

_SPEC = re.compile(r"(?P<sign>\+?)(?P<kind>pct|share|num|amount|p)(?P<digits>\d*)")
# The words that can open a title and keep their capital in any sentence.
_NAMES = frozenset({
    "Annex", "Bayesian", "Benktander", "Bornhuetter", "Braun", "Cape", "Craighead", "De", "Hertig", "Hill", "London",
    "Mack", "Merz", "Munich", "Pareto", "Poisson", "Sherman",
})  # fmt: skip
_SMALLEST_P_VALUE = 0.001
_DIGITS = 400  # enough for any float; Babel rounds as a Decimal, which fails beyond 28 by default


def format_value(value: object, spec: str = "") -> str:
    """Write `value` by `spec`.

    `pct1`: 12.3%. `num3`: 1,234.568. `amount`: whole units from 1,000, two decimals below. `p`: a p-value.
    `share`: a percentage that never rounds to 0, without needless zeros: 20%, 12.3%, 0.07%, 0.00007%.
    A leading `+` shows the sign. Without a spec an integer is bare, as a year must be. Dates are spelt out,
    lists joined, and None is a dash.
    `# year|# years`: the form that agrees with a count, or with the length of a list; `#` is the count or the list.
    `lower`: a title as it stands within a sentence. `currency`: a currency's name in the plural, from its code.
    `the` or `The`: a method's title with its English article, if it takes one. `clause`: a sentence without its stop.
    """
    with localcontext(prec=_DIGITS):
        return _format(value, spec, _locale(active_language()))


def elided(words: str) -> str:
    """French drops the vowel of "de" before another, which a template cannot foresee."""
    return re.sub(r"\bde (?=[aeéiou])", "d’", words) if active_language().startswith("fr") else words


def _format(value: object, spec: str, locale: Locale) -> str:
    if value is None:
        return "–"
    if "|" in spec:
        return _agreeing(value, spec.split("|"))
    if isinstance(value, date):
        return _format_date(value, locale)
    if isinstance(value, list | tuple):
        return format_list([format_value(item, spec) for item in value], locale=locale)
    if spec == "lower":
        return _within_sentence(str(value))
    if spec in ("the", "The"):
        return _with_article(str(value), spec)
    if spec == "clause":
        return str(value).removesuffix(".")
    if spec == "currency":
        return get_currency_name(str(value), count=2, locale=locale)
    if not spec:
        return format_decimal(value, "#,##0.######", locale) if isinstance(value, float) else str(value)
    parts = _SPEC.fullmatch(spec)
    if parts is None:
        raise ValueError(f"unknown format {spec!r}")
    return _format_number(float(value), parts["kind"], int(parts["digits"] or 0), bool(parts["sign"]), locale)  # type: ignore[arg-type]


def _within_sentence(title: str) -> str:
    first = re.split(r"[\W_]", title)[0]
    is_abbreviation = any(letter.isupper() for letter in first[1:])
    return title if is_abbreviation or first in _NAMES else title[:1].lower() + title[1:]


def _with_article(title: str, article: str) -> str:
    """In English a method with a number takes none: "reserve risk method 1", but "the net premium risk method"."""
    if re.search(r"\d", title):
        return _within_sentence(title) if article.islower() else title
    return f"{article} {_within_sentence(title)}"


def _agreeing(value: object, forms: list[str]) -> str:
    if isinstance(value, list | tuple):
        count, text = len(value), format_value(value)
    else:
        count, text = int(value), format_value(value, "num0")  # type: ignore[call-overload]
    # An untranslated sentence has the two English forms, however many the language has.
    return forms[min(_plural_rule(active_language())(count), len(forms) - 1)].replace("#", text)


@cache
def _plural_rule(language: str) -> Callable[[int], int]:
    from babel.messages.plurals import get_plural

    return c2py(get_plural(language).plural_expr)


def _format_date(day: date, locale: Locale) -> str:
    text = format_date(day, "long", locale)
    # French writes the first of a month as an ordinal, which the locale data do not know.
    text = re.sub(r"^1\b", "1er", text) if locale.language == "fr" else text
    return text.replace(" ", "\N{NO-BREAK SPACE}")


@lru_cache(maxsize=1 << 14)  # Babel is slow, and tables and axes repeat their numbers
def _format_number(number: float, kind: str, digits: int, signed: bool, locale: Locale) -> str:
    if kind == "p":
        prefix = "<\N{NO-BREAK SPACE}" if number < _SMALLEST_P_VALUE else ""
        return prefix + format_decimal(max(number, _SMALLEST_P_VALUE), "0.000", locale)
    if kind == "amount":
        digits = 0 if abs(number) >= 1000 or number == round(number) else 2
    if kind == "share":
        kind, digits = "pct", _share_digits(abs(number) * 100)
    text: str = _pattern(kind == "pct", digits, locale).apply(abs(number), locale)
    if not re.search("[1-9]", text):
        return text
    return ("\N{MINUS SIGN}" if number < 0 else "+" if signed else "") + text


@cache
def _pattern(is_percent: bool, digits: int, locale: Locale) -> NumberPattern:
    whole = locale.percent_formats[None].pattern if is_percent else "#,##0"
    return parse_pattern(whole.replace("0", "0." + "0" * digits, 1) if digits else whole)


def _share_digits(percent: float) -> int:
    most = 1 if percent >= 1 else next((digits for digits in range(2, 12) if round(percent, digits)), 0)
    return next(digits for digits in range(most + 1) if round(percent, digits) == round(percent, most))


@cache
def _locale(language: str) -> Locale:
    # European readers write 31 December 2012, which plain "en" does not.
    return Locale.parse("en_GB" if language == "en" else language)
