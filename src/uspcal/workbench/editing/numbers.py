"""Numbers as a person types them, with a decimal point or a decimal comma."""

import re
from decimal import Decimal

from uspcal.findings import InputError
from uspcal.language import _, format_value

_PARTS = re.compile(r"([+-]?)(.*?)([eE][+-]?[0-9]{1,3})?\s*(%?)", re.DOTALL)
_EITHER_WAY = re.compile(r"([1-9][0-9]{0,2})[.,]([0-9]{3})")
_FIGURES = re.compile(r"([0-9]*|[1-9][0-9]{0,2}([ .,'’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")


def plain_number(typed: str) -> str:
    """As a study writes it: `1 234,5` is `1234.5`, and `3,5 %` is `3.5%`. One that reads both ways is refused."""
    parts = _PARTS.fullmatch(re.sub(r"\s", " ", typed).strip().replace("\N{MINUS SIGN}", "-"))
    assert parts
    sign, figures, exponent, percent = parts.groups("")
    if both := _EITHER_WAY.fullmatch(figures):
        cause = _("'{typed}' can be read in two ways.", typed=typed)
        options = {"whole": f"{sign}{both[1]}{both[2]}", "decimal": f"{sign}{figures}0"}
        raise InputError.at(
            "", cause, _("Write {whole} for the whole number, or {decimal} for the decimal.", **options)
        )
    if not figures or not (number := _FIGURES.fullmatch(figures)):
        cause = _("'{typed}' is not a number.", typed=typed)
        raise InputError.at(
            "", cause, _("Write figures alone, such as {point} or {comma}.", point="1250.5", comma="1 250,5")
        )
    whole = re.sub(r"\D", "", number[1]) or "0"
    return f"{sign}{whole}{f'.{number[3]}' if number[3] else ''}{exponent}{percent}"


def shown_number(written: str, *, is_share: bool = False) -> str:
    """A study's number in the reader's style, in a form that reads one way only.

    A share is shown in per cent, so that whoever meant 0.5% by 0.5 sees 50%.
    """
    if is_share and re.fullmatch(r"-?[0-9]{1,9}(\.[0-9]{1,18})?", written):
        written = f"{(100 * Decimal(written)).normalize():f}%"
    if not (number := re.fullmatch(r"(-?)(0|[1-9][0-9]{0,17})(?:\.([0-9]+))?( ?%)?", written)):
        return written
    sign, whole, decimals, percent = number.groups("")
    decimals += "0" if _EITHER_WAY.fullmatch(f"{whole}.{decimals}") else ""
    grouped = f"{int(whole):,}".replace(",", " ") if len(whole) > 4 else whole
    return f"{sign}{grouped}{format_value(0.5)[1] + decimals if decimals else ''}{percent}"
