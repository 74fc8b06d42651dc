"""Options of the cross-checks that start from premiums or counts."""

from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag

from uspcal.study.cross_checks.common import LossRatios, OnOneTriangle, WithTail
from uspcal.study.fields import PositiveAmount, Year, YearlyRate, YearRange

Index = Annotated[
    Annotated[YearlyRate, Tag("<rate>")] | Annotated[dict[Year, PositiveAmount], Tag("<by year>")],
    Discriminator(lambda given: "<by year>" if isinstance(given, dict) else "<rate>"),
]


class LossRatioMethod(OnOneTriangle):
    loss_ratios: LossRatios | None = Field(
        None, description="Required. One for all years, or by year; older years than those keep the chain ladder."
    )


class ComplementaryLossRatio(OnOneTriangle):
    pass


class PriorRatios(WithTail, LossRatioMethod):
    pass


class CapeCod(WithTail):
    groups: tuple[YearRange, ...] | None = Field(
        None, description="The [first, last] accident years that share a loss ratio. Default: all."
    )

    def for_gross_data(self) -> Self:
        """The groups stay, or gross and net would not be the same method."""
        return super().for_gross_data().model_copy(update={"groups": self.groups})


class CredibilityBlend(LossRatioMethod):
    deviations: LossRatios | None = Field(
        None, description="Required. The standard deviation of each prior loss ratio, as a share of premium."
    )


class AverageCost(OnOneTriangle):
    index: Index | None = Field(None, description="A yearly rate, or levels by accident year. Adds the indexed form.")
    first_cost: PositiveAmount | None = Field(
        None, description="The ultimate cost of a claim of the oldest accident year. Default: the one projected."
    )
