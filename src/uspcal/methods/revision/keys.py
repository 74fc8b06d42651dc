"""Revision risk in the study."""

from pydantic import Field

from uspcal.study.acceptance import RevisionAcceptance
from uspcal.study.fields import YearRange
from uspcal.study.methods import MethodSection
from uspcal.study.sources import AnnuitiesSource


class RevisedAnnuities(MethodSection):
    """Annuities whose benefits could rise with the law or with the beneficiary's health."""

    data_key = "annuities"

    annuities: AnnuitiesSource
    years: YearRange | None = Field(None, description="The first and last financial year to use. Default: all.")
    accept: RevisionAcceptance = Field({}, description="By the code of a warning, why the shock is right all the same.")
