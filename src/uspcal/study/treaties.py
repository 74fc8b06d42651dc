"""Reinsurance programmes: next year's, and those of past accident years."""

from itertools import pairwise
from typing import Self

from pydantic import Field, model_validator

from uspcal.study.fields import Amount, LossRatio, PositiveAmount, Section, Share, YearRange, refusal
from uspcal.study.sources import IndexSource


class TreatySection(Section):
    premium_rate: Share | None = Field(None, description="The share of the subject premium that the treaty costs.")


class QuotaShare(TreatySection):
    ceded: Share = Field(description="The share of each claim; by default of the premium too.")


class Surplus(TreatySection):
    """It needs the ledger's column sum_insured."""

    line: PositiveAmount = Field(description="The sum insured that the undertaking keeps.")
    lines: PositiveAmount = Field(description="How many lines the treaty takes above it.")


class Layer(Section):
    retention: PositiveAmount
    cover: PositiveAmount | None = Field(None, description="The width of the layer. Leave it out if unlimited.")
    share: Share = Field(1.0, description="The share placed.")
    aggregate_deductible: Amount = Field(0.0, description="For each accident year, for 100% of the layer.")
    aggregate_limit: PositiveAmount | None = Field(None, description="For each accident year, for 100% of the layer.")


class IndexClause(Section):
    index: IndexSource
    margin: Share = Field(0.0, description="The rise since the accident year above which the clause applies.")


class Layers(TreatySection):
    layers: tuple[Layer, ...] = Field(min_length=1)
    index_clause: IndexClause | None = None

    @model_validator(mode="after")
    def _apart(self) -> Self:
        layers = sorted(self.layers, key=lambda layer: layer.retention)
        for lower, upper in pairwise(layers):
            if lower.cover is None or lower.retention + lower.cover > upper.retention * (1 + 1e-12):
                cause = f"The layer from {lower.retention:,.10g} overlaps the one from {upper.retention:,.10g}."
                raise refusal(cause, "Give 'cover' as the width of a layer, not its top.")
        return self


class StopLossTreaty(TreatySection):
    """In loss ratios, so that it fits each past year's volume."""

    retention: LossRatio = Field(description="As a share of the accident year's subject premium: 110%.")
    cover: LossRatio | None = Field(None, description="The width, likewise. Leave it out if unlimited.")
    share: Share = Field(1.0, description="The share placed.")


Terms = QuotaShare | Surplus | Layers | StopLossTreaty


class Treaty(Section):
    """One of the four kinds."""

    quota_share: QuotaShare | None = None
    surplus: Surplus | None = None
    excess_of_loss: Layers | None = None
    stop_loss: StopLossTreaty | None = None

    @property
    def terms(self) -> Terms:
        return next(terms for _, terms in self if isinstance(terms, Terms))

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(terms is not None for _, terms in self) != 1:
            kinds = ", ".join(type(self).model_fields)
            raise refusal("An entry of the programme is one treaty.", f"Start each with '- ' and one of: {kinds}.")
        return self


class PastProgramme(Section):
    accident_years: YearRange = Field(description="The first and the last that these treaties covered.")
    programme: tuple[Treaty, ...] = Field(description="In the order in which they applied; [] if there were none.")
