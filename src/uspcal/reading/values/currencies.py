"""How cells, headers and titles mark their currency."""

import re

_CODES = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "$": "USD", "£": "GBP", "KČ": "CZK"}
_CODES |= dict.fromkeys(["ZŁ", "ZL", "ZŁOTYCH"], "PLN")
_SHARED_SIGNS = {"KR": {"SEK", "NOK", "DKK", "ISK"}, "¥": {"JPY", "CNY"}}
_ISO_CODES = ["EUR", "USD", "GBP", "CHF", "SEK", "NOK", "DKK", "ISK", "PLN", "CZK", "HUF", "RON", "BGN", "JPY", "CNY"]

# A pattern, to be matched whatever the case.
CURRENCY = "|".join(map(re.escape, sorted([*_CODES, *_SHARED_SIGNS, *_ISO_CODES], key=len, reverse=True)))


def currency_code(mark: str) -> str:
    """The code of a currency's mark. A sign that several currencies share stays a sign."""
    return _CODES.get(mark.upper(), mark.upper())


def contradicts(code: str, study_currency: str) -> bool:
    """Whether a table's currency is not the study's.

    A study may name its money in free text, which no code contradicts.
    """
    study_code = currency_code(study_currency)
    if not re.fullmatch("[A-Z]{3}", study_code):
        return False
    return study_code not in _SHARED_SIGNS.get(code, {code})
