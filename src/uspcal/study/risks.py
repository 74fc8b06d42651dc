"""The study's section for each risk. Those of a segment have a key for each method in the table."""

from typing import TYPE_CHECKING, Any

from pydantic import create_model, model_validator

from uspcal.methods.revision.keys import RevisedAnnuities
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.study.fields import Section, with_bare_keys_kept
from uspcal.study.methods import Choice


def _choice(name: str, risk: str) -> type[Choice]:
    keys: dict[str, Any] = {key: (each.keys | None, None) for key, each in SEGMENT_METHODS.items() if each.risk == risk}
    return create_model(name, __base__=Choice, __module__=__name__, **keys)


if TYPE_CHECKING:
    PremiumRisk = Choice
    ReserveRisk = Choice
else:
    PremiumRisk, ReserveRisk = _choice("PremiumRisk", "premium"), _choice("ReserveRisk", "reserve")


class Revision(Section):
    """Annex XVII E."""

    life: RevisedAnnuities | None = None
    health: RevisedAnnuities | None = None

    @property
    def modules(self) -> dict[str, RevisedAnnuities]:
        return {name: section for name, section in self if section is not None}

    @model_validator(mode="before")
    @classmethod
    def _bare_module_is_listed(cls, content: Any) -> Any:
        return with_bare_keys_kept(content)
