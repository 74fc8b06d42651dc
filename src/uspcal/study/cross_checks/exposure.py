"""Options of the cross-checks that start from premiums or counts."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from uspcal.study.cross_checks.common import Alpha, LossRatios, OnOneTriangle, WithTail
from uspcal.study.fields import PositiveAmount, Whole, Year, YearlyRate, YearRange

Index = Annotated[
    Annotated[YearlyRate, Tag("<rate>")] | Annotated[dict[Year, PositiveAmount], Tag("<by year>")],
    Discriminator(lambda given: "<by year>" if isinstance(given, dict) else "<rate>"),
]
Factors = Annotated[
    Annotated[tuple[PositiveAmount, ...], Tag("<all>")] | Annotated[dict[Whole, PositiveAmount], Tag("<by step>")],
    Discriminator(lambda given: "<by step>" if isinstance(given, dict) else "<all>"),
]
Groups = Annotated[
    Annotated[tuple[YearRange, ...], Tag("<ranges>")] | Annotated[dict[str, tuple[Year, ...]], Tag("<by name>")],
    Discriminator(lambda given: "<by name>" if isinstance(given, dict) else "<ranges>"),
]


class LossRatioMethod(OnOneTriangle):
    loss_ratios: LossRatios | None = Field(
        None, description="Required. One for all years, or by year; older years than those keep the chain ladder."
    )


class ComplementaryLossRatio(OnOneTriangle):
    pass


class WithPattern(WithTail):
    alpha: Alpha | None = Field(None, description="Ratios are weighted by their volume to this power. Default: 1.")
    factors: Factors | None = Field(
        None, description="Selected factors: one for each step, or some by the development year from 0 they start in."
    )


class PriorRatios(WithPattern, LossRatioMethod):
    pass


class CapeCod(WithPattern):
    groups: Groups | None = Field(
        None, description="Accident years that share a loss ratio: [first, last] pairs, or named lists. Default: all."
    )
    classes: Whole | None = Field(
        None, ge=1, description="So many groups, cut at the quantiles of the chain ladder's loss ratios."
    )


class CredibilityBlend(LossRatioMethod):
    deviations: LossRatios | None = Field(
        None, description="Required. The standard deviation of each prior loss ratio, as a share of premium."
    )


class AverageCost(OnOneTriangle):
    index: Index | None = Field(None, description="A yearly rate, or levels by accident year. Adds the indexed form.")
    first_cost: PositiveAmount | None = Field(
        None, description="The ultimate cost of a claim of the oldest accident year. Default: the one projected."
    )
