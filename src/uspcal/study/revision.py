"""Revision risk in the study."""

from typing import Any

from pydantic import Field, model_validator

from uspcal.study.acceptance import RevisionAcceptance
from uspcal.study.fields import Section, Text, YearRange
from uspcal.study.sources import AnnuitiesSource


class RevisedAnnuities(Section):
    """Annuities whose benefits could rise with the law or with the beneficiary's health."""

    annuities: AnnuitiesSource
    years: YearRange | None = Field(None, description="The first and last financial year to use. Default: all.")
    because: Text | None = Field(None, description="Why years are left out. Printed in the dossier.")
    accept: RevisionAcceptance = Field({}, description="By the code of a warning, why the shock is right all the same.")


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
        # A module written with nothing under it must not vanish: its missing key is reported instead.
        if not isinstance(content, dict):
            return content
        return {key: {} if value is None else value for key, value in content.items()}
