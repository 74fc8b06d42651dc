"""The keys that all methods share, and the choice between the methods of one parameter."""

from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from uspcal.study.document import KeyPath
from uspcal.study.fields import Section, Text, YearRange, refusal, with_bare_keys_kept
from uspcal.study.preparation import Preparation
from uspcal.study.source_keys import Source

STANDARD = "standard"

_Kind = TypeVar("_Kind", bound="MethodSection")


class MethodSection(Section):
    data_key: ClassVar[str]  # of the table that the method needs, unless its data are prepared
    # False where a history is rebuilt from the whole triangle, whichever of its years are then kept.
    years_cut_triangles: ClassVar[bool] = False

    years: YearRange | None = Field(None, description="The first and last year to use. Default: all.")
    because: Text | None = Field(None, description="Why years are left out. Printed in the dossier.")

    @property
    def own_preparation(self) -> Preparation | None:
        """The raw data that the method names itself, if any."""
        return None

    @property
    def has_booked_history(self) -> bool:
        return getattr(self, "history", None) is not None

    @property
    def takes_prepared_data(self) -> bool:
        return not any(isinstance(part, Source) for _, part in self.walk())


def _single_method(use: Any) -> Any:
    if isinstance(use, list) and "lognormal_gross" in use and len(use) > 1 and "lognormal_net" not in use:
        raise refusal(
            "Article 218(1) forbids replacing both the gross deviation and the reinsurance factor of one segment.",
            "Name one of them, or use lognormal_net, whose data carry the reinsurance.",
        )
    if isinstance(use, list):
        raise refusal("One parameter takes one method.", "Name one, without brackets; the others are still compared.")
    return use


class Choice(Section):
    use: Annotated[Text | None, BeforeValidator(_single_method)] = Field(
        None, description="A method listed here, or standard. Default: the one that gives the highest deviation."
    )
    because: Text | None = Field(None, description="Why. Printed in the dossier.")

    @property
    def methods(self) -> dict[str, MethodSection]:
        return {name: section for name, section in self if isinstance(section, MethodSection)}

    def listed(self, kind: type[_Kind]) -> _Kind | None:
        return next((section for section in self.methods.values() if isinstance(section, kind)), None)

    @model_validator(mode="before")
    @classmethod
    def _bare_method_is_listed(cls, content: Any) -> Any:
        return with_bare_keys_kept(content, but=Choice.model_fields)


def years_needed(section: Section) -> dict[tuple[str, str], tuple[int, int] | None]:
    """By each source's identity, the span of the years that its users take; None for all years."""
    windows: dict[KeyPath, tuple[int, int] | None] = {}
    for keys, user in section.walk():
        if isinstance(user, MethodSection):
            for inner, source in user.walk(keys):
                if isinstance(source, Source) and (source.kind != "triangle" or user.years_cut_triangles):
                    windows[inner] = user.years
    spans: dict[tuple[str, str], tuple[int, int] | None] = {}
    for keys, source in section.walk():
        if isinstance(source, Source):
            span = windows.get(keys)
            known = spans.get(source.identity, span)
            spans[source.identity] = (min(known[0], span[0]), max(known[1], span[1])) if known and span else None
    return spans
