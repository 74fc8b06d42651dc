"""The keys that sources share: where a table is, and how to read it. `sources` has a class for each kind of table."""

import re
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    GetJsonSchemaHandler,
    Tag,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from uspcal.codes import register
from uspcal.findings import did_you_mean
from uspcal.study.fields import FilePath, Name, PositiveAmount, Section, Text, refusal
from uspcal.study.paths import printed_name

TableKind = Literal[
    "premium_history",
    "runoff_history",
    "claims",
    "triangle",
    "premiums",
    "index",
    "expenses",
    "ratios",
    "accounts",
    "curves",
    "ledger",
    "annuities",
]

RANGE = re.compile(r"(?P<left>[A-Z]{1,3})(?P<top>[1-9]\d{0,7})?:(?P<right>[A-Z]{1,3})(?P<bottom>[1-9]\d{0,7})?")

_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}


def _range(text: str) -> str:
    cells = re.sub(r"[$ ]", "", text).upper()
    if not RANGE.fullmatch(cells):
        remedy = "Write it as B3:M15, header included, or B3:M to the last row. The sheet goes in 'sheet'."
        raise refusal(f"'{text}' is not a range of cells.", remedy)
    return cells


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise refusal(f"'{name}' is not an encoding.", "Name one such as utf-8, windows-1250 or mac-roman.") from None
    return name.lower()


def _separator(name: str) -> str:
    if len(sign := _SEPARATORS.get(name, name)) != 1 or sign.isalnum() or sign in '"\r\n':
        raise refusal(f"'{name}' is not a separator.", f"Give one sign in quotes, or one of: {', '.join(_SEPARATORS)}.")
    return sign


_SCALAR = ["string", "number", "boolean"]
Values = Annotated[
    tuple[Text, ...],
    Field(min_length=1),
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given]),
    WithJsonSchema({"type": [*_SCALAR, "array"], "items": {"type": _SCALAR}, "minItems": 1}),
]


def _registered(code: str) -> str:
    if code not in register():
        remedy = "Correct it or, if a later version made this extract, upgrade uspcal."
        raise refusal(f"'{code}' is not the code of a finding.", remedy)
    return code


class Original(Section):
    """The table of which a reduced pack holds an extract."""

    of: Text = Field(description="Its file and sheet.")
    warnings: tuple[Annotated[str, AfterValidator(_registered)], ...] = Field((), description="The codes that it drew.")


class Source(Section):
    """A table: its path from the study's folder, alone or as `file`."""

    kind: ClassVar[TableKind]
    required: ClassVar[tuple[str, ...]]
    optional: ClassVar[tuple[str, ...]] = ()

    file: FilePath
    sheet: Name | None = Field(None, description="Needed if the workbook has several.")
    range: Annotated[str, AfterValidator(_range)] | None = Field(None, description="Such as B3:M15, header included.")
    columns: dict[Text, Name] = Field({}, description="Our name: the file's header.")
    where: dict[Text, Values] = Field({}, description="A column: the value, or list of values, of the rows to read.")
    decimal: Literal["point", "comma", ".", ","] | None = Field(None, description="Default: what the cells show.")
    separator: Annotated[str, AfterValidator(_separator)] | None = Field(None, description="Default: recognised.")
    encoding: Annotated[str, AfterValidator(_encoding)] | None = Field(None, description="Default: recognised.")
    extract: Original | None = Field(None, description="Written by 'uspcal run --reduced'.")

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, content: Any) -> Any:
        return {"file": content} if isinstance(content, str) else content

    @model_validator(mode="after")
    def _known_columns(self) -> Self:
        names = self.required + self.optional
        for name in self.columns:
            if name not in names:
                remedy = f"Write our name first, then the file's. {did_you_mean(name, names)}"
                raise refusal(f"'columns' names '{name}', which is not a column of this kind of table.", remedy)
        return self

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        described = handler(schema)
        own = handler.resolve_ref_schema(described)
        own["type"] = ["string", "object"]
        # `table` is written out before a source is validated, so it is no field.
        own["properties"]["table"] = {"type": "string", "description": "One of the study's 'tables', for its keys."}
        if required := own.pop("required", None):
            own["anyOf"] = [{"required": required}, {"required": ["table"]}]
        return described

    @property
    def files(self) -> tuple[str, ...]:
        return (self.file,)

    @property
    def file_name(self) -> str:
        """For results and documents, which print no path outside the study's folder."""
        return printed_name(self.file)

    @property
    def decimal_mark(self) -> str | None:
        return _DECIMAL_MARKS[self.decimal] if self.decimal else None

    @property
    def identity(self) -> tuple[str, str]:
        """Equal for two sources that give the same table."""
        return type(self).__name__, self.model_dump_json()


OwnUnit = Annotated[
    Annotated[PositiveAmount, Tag("<size>")] | Annotated[dict[Text, PositiveAmount], Tag("<columns>")],
    Discriminator(lambda unit: "<columns>" if isinstance(unit, dict) else "<size>"),
]
_MONEY_COLUMNS = {
    "premium",
    "loss",
    "opening",
    "closing_plus_paid",
    "amount",
    "paid",
    "case_reserve",
    "recovery",
    "sum_insured",
}


class MoneySource(Source):
    unit: OwnUnit | None = Field(
        None, description="1000 if this table is in thousands, or {loss: 1000} for one column. Default: the study's."
    )

    @model_validator(mode="after")
    def _units_of_amounts(self) -> Self:
        names = [name for name in self.required + self.optional if name in _MONEY_COLUMNS]
        for name in self.unit if isinstance(self.unit, dict) else ():
            if name not in names:
                raise refusal(f"'unit' names '{name}', which is not a column of amounts.", did_you_mean(name, names))
        return self


class AmountsSource(Source):
    repeated: Literal["refuse", "add"] = Field("refuse", description="For rows that give the same year or cell.")


_SETTLED_BY_A_FILING = ("range", "columns", "where", "decimal", "separator", "encoding", "amounts", "development")


class FiledSource(MoneySource):
    """It may be a Solvency II filing: an XBRL instance, or a workbook with the templates' codes."""

    filing: Literal["gross", "net"] | None = Field(None, description="The file is a filing, and these are read.")
    line: Name | None = Field(None, description="The filing's line of business. Default: the segment's.")

    @model_validator(mode="after")
    def _keys_of_a_filing(self) -> Self:
        for key in _SETTLED_BY_A_FILING if self.filing else ("line", "earlier"):
            if not getattr(self, key, None):
                continue
            if self.filing:
                raise refusal(f"'{key}' does not go with 'filing'.", "Remove it: the template settles that.")
            raise refusal(f"'{key}' goes with 'filing'.", "Add 'filing: gross' or 'filing: net', or remove it.")
        if self.filing and isinstance(self.unit, dict):
            raise refusal("A filing has one unit.", "Give 'unit' as one number.")
        if self.filing and getattr(self, "discounted", None):
            raise refusal("The balances of S.19.01 are not discounted.", "Remove 'discounted'.")
        return self

    @property
    def table_keys(self) -> dict[str, Any]:
        """The keys that read the table which is cut out of the filing."""
        return {}
