"""The kinds of value that a study holds."""

import re
from collections.abc import Callable, Collection, Iterator
from datetime import date, datetime
from typing import Annotated, Any
from unicodedata import normalize

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetPydanticSchema,
    Tag,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import PydanticCustomError

from uspcal.findings import did_you_mean
from uspcal.law import SEGMENTS
from uspcal.study.document import KeyPath

EXPLAINED = "explained"


def refusal(cause: str, remedy: str) -> PydanticCustomError:
    return PydanticCustomError(EXPLAINED, "refused", {"cause": cause, "remedy": remedy})


def empty_if_bare(content: Any) -> Any:
    """YAML gives None for a key with nothing under it."""
    return {} if content is None else content


def with_bare_keys_kept(content: Any, but: Collection[str] = ()) -> Any:
    """For keys that count by being listed. One with nothing under it must not vanish, as it would if it were None."""
    if not isinstance(content, dict):
        return content
    return {key: value if key in but else empty_if_bare(value) for key, value in content.items()}


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _bare_key_is_empty_section(cls, content: Any) -> Any:
        return empty_if_bare(content)

    def walk(self, keys: KeyPath = ()) -> Iterator[tuple[KeyPath, "Section"]]:
        """This section and all those inside it."""
        yield keys, self
        for name, value in self:
            yield from _sections_in(value, (*keys, name))


def _sections_in(value: Any, keys: KeyPath) -> Iterator[tuple[KeyPath, Section]]:
    if isinstance(value, Section):
        yield from value.walk(keys)
    elif isinstance(value, dict | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _sections_in(item, (*keys, key))


def one_of(choices: Collection[str], what: str) -> Callable[[str], str]:
    def check(word: str) -> str:
        if word not in choices:
            raise refusal(f"'{word}' is not {what}.", did_you_mean(word, choices))
        return word

    return check


def enumeration(choices: Collection[str]) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", "enum": list(choices)})


class StandardKeywords(GenerateJsonSchema):
    """Pydantic leaves a bound that follows a validator under its own name, such as `ge`, which editors ignore."""

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        # A percentage is text too, so it would match both a rate and a path under "oneOf".
        keywords = {**self.ValidationsMapping.numeric, "oneOf": "anyOf"}
        return {keywords.get(key, key): value for key, value in super().generate_inner(schema).items()}


def _date(text: Any) -> date:
    if isinstance(text, str) and re.fullmatch(r"\d{4}-\d\d?-\d\d?", text):
        try:
            day = datetime.strptime(text, "%Y-%m-%d").date()
        except ValueError:
            raise refusal(f"There is no such day as {text}.", "Write the date as year-month-day: 2025-12-31.") from None
        if not EARLIEST_YEAR <= day.year <= LATEST_YEAR:
            raise refusal(f"{text} is not between {EARLIEST_YEAR} and {LATEST_YEAR}.", "Correct the year.")
        return day
    raise refusal(f"{text!r} is not a date.", "Write the date as year-month-day: 2025-12-31.")


def _whole(text: Any) -> Any:
    return float(text) if isinstance(text, str) and re.fullmatch(r"\d{1,9}[eE]\d", text) else text


_PERCENTAGE = r"([+-]?\d+(?:\.\d+)?)\s*%"


def _percentage(text: Any) -> Any:
    if isinstance(text, str) and (written := re.fullmatch(_PERCENTAGE, text)):
        return float(f"{written[1]}e-2")
    return text


def _year_range(years: Any) -> Any:
    if not isinstance(years, list) or len(years) != 2:
        raise refusal("A range of years takes the first and the last.", "Write it as [2003, 2012].")
    return years


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise refusal(f"The years run backwards, from {years[0]} to {years[1]}.", "Put the earlier year first.")
    return years


def _path(text: str) -> str:
    if re.search(r"[\x00-\x1f\x85\u2028\u2029]", text):
        cause = "The path holds a control character: in double quotes, a backslash changes the letter after it."
        raise refusal(cause, "Use single quotes, or forward slashes.")
    return text.replace("\\", "/")


def _currency(text: str) -> str:
    # Any text may name the unit of money, "kr." and "scaled units" too. Only a mistyped code is refused.
    code = re.fullmatch(r"([A-Z]{3})[.,;:]?", normalize("NFKC", text))
    if code and code[1] != text:
        raise refusal(f"'{text}' is a currency code with a stray sign or unusual letters.", f"Write {code[1]}.")
    return text


# Far above any balance sheet in any currency, and far below where squares overflow.
LARGEST_AMOUNT = 1e18
# Far below what rounding leaves of 0 in a spreadsheet, and far above where squares vanish.
SMALLEST_AMOUNT = 1e-30
EARLIEST_YEAR, LATEST_YEAR = 1900, 2200


def _not_vanishing(number: float) -> float:
    if 0 < abs(number) < SMALLEST_AMOUNT:
        raise refusal(f"{number:g} is too close to 0 to calculate with.", "Correct the figure.")
    return number


_NOT_VANISHING = AfterValidator(_not_vanishing)

Text = Annotated[str, Field(pattern=r"\S")]
# Sheets and headers are often named by a bare number, which an editor's YAML takes as one.
Name = Annotated[Text, WithJsonSchema({"type": ["string", "number"]})]
SegmentKey = Annotated[str, AfterValidator(one_of(SEGMENTS, "a segment")), enumeration(SEGMENTS)]
Currency = Annotated[Text, AfterValidator(_currency)]
FilePath = Annotated[Text, AfterValidator(_path)]
Date = Annotated[date, BeforeValidator(_date)]
Whole = Annotated[int, BeforeValidator(_whole)]
Year = Annotated[int, Field(ge=1, le=9999)]
YearRange = Annotated[tuple[Year, Year], BeforeValidator(_year_range), AfterValidator(_in_order)]
SignedAmount = Annotated[float, Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT), _NOT_VANISHING]
Amount = Annotated[float, Field(ge=0, le=LARGEST_AMOUNT), _NOT_VANISHING]
PositiveAmount = Annotated[float, Field(gt=0, le=LARGEST_AMOUNT), _NOT_VANISHING]
# The number's own schema, with its bounds, widened to text such as 3%.
_PERCENTAGE_SCHEMA = GetPydanticSchema(
    get_pydantic_json_schema=lambda number, describe: (
        describe(number) | {"type": ["number", "string"], "pattern": f"^{_PERCENTAGE}$"}
    )
)
Share = Annotated[float, Field(ge=0, le=1), _NOT_VANISHING, BeforeValidator(_percentage), _PERCENTAGE_SCHEMA]
# The bounds catch 3 written for 3%.
YearlyRate = Annotated[float, Field(gt=-0.5, lt=1), BeforeValidator(_percentage), _PERCENTAGE_SCHEMA]
LossRatio = Annotated[float, Field(gt=0, lt=10), _NOT_VANISHING, BeforeValidator(_percentage), _PERCENTAGE_SCHEMA]


def _rate_or_table(given: Any) -> str:
    is_figure = isinstance(given, str) and re.fullmatch(r"[-+\d.,%\s]*([eE][-+]?\d+)?", given)
    return "<rate>" if is_figure or isinstance(given, int | float) else "<table>"


def _factor_or_curve(tail: Any) -> str:
    return "<curve>" if isinstance(tail, str) and tail[:1].isalpha() else "<factor>"


# A union's branch is picked by the form of what is given, so that a fault is reported once. The tags are in angle
# brackets, which keep them out of the fault's keys.
RATE_OR_TABLE = Discriminator(_rate_or_table)
FACTOR_OR_CURVE = Discriminator(_factor_or_curve)
TailFactor = Annotated[float, Field(ge=1, le=5), Tag("<factor>")]
