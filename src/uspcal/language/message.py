"""A sentence with its values, put into words only when it is read."""

from dataclasses import dataclass
from string import Formatter
from typing import Any

from uspcal.language.active import translate
from uspcal.language.formats import format_value


class _Formatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return format_value(value, format_spec)


@dataclass(frozen=True, init=False, repr=False)
class Message:
    """`Message("{year} holds {loss:amount}", year=2004, loss=0.0)`; `str()` gives it in the active language.

    The template must be a literal, so that the catalogues can be checked against the source. Values are data: they
    are never read as templates. `format_value` lists the specs.
    """

    template: str
    values: tuple[tuple[str, Any], ...]

    def __init__(self, template: str, /, **values: Any) -> None:
        object.__setattr__(self, "template", template)
        object.__setattr__(self, "values", tuple(values.items()))

    @classmethod
    def verbatim(cls, text: str) -> "Message":
        """Text that is already in its final words."""
        return cls("{text}", text=text)

    def then(self, *sentences: "Message | None") -> "Message":
        """This sentence, followed by those that are given."""
        text = self
        for sentence in filter(None, sentences):
            text = Message("{first} {second}", first=text, second=sentence)
        return text

    def __str__(self) -> str:
        return _Formatter().vformat(translate(self.template), (), dict(self.values))

    def __repr__(self) -> str:
        return repr(str(self))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        from_text = core_schema.no_info_after_validator_function(cls.verbatim, core_schema.str_schema())
        return core_schema.json_or_python_schema(
            json_schema=from_text,
            python_schema=core_schema.union_schema([core_schema.is_instance_schema(cls), from_text]),
            serialization=core_schema.to_string_ser_schema(when_used="always"),
        )


def _(template: str, /, **values: Any) -> str:
    """A sentence in the active language, now."""
    return str(Message(template, **values))
