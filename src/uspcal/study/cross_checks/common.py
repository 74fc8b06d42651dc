"""The options that several cross-checks share. Their defaults are those of the methods' own functions."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag

from uspcal.reserving.draws import FEWEST_DRAWS, MOST_DRAWS
from uspcal.study.fields import FACTOR_OR_CURVE, LossRatio, Section, TailFactor, Whole, Year

Tail = Annotated[TailFactor | Annotated[Literal["exponential", "sherman"], Tag("<curve>")], FACTOR_OR_CURVE]
GlmTail = Annotated[
    TailFactor | Annotated[Literal["exponential", "sherman", "effects"], Tag("<curve>")], FACTOR_OR_CURVE
]
TailHorizon = Annotated[Whole | None, Field(description="The last step of a fitted tail. Default: 40.")]
# One for all accident years, or one for each by year.
LossRatios = Annotated[
    Annotated[LossRatio, Tag("<ratio>")] | Annotated[dict[Year, LossRatio], Tag("<by year>")],
    Discriminator(lambda given: "<by year>" if isinstance(given, dict) else "<ratio>"),
]
Alpha = Annotated[Literal[0, 1, 2], BeforeValidator(lambda given: int(given) if given in ("0", "1", "2") else given)]
Draws = Annotated[Whole, Field(ge=FEWEST_DRAWS, le=MOST_DRAWS)]

# The options that say how to fit. The gross data keep them, or gross and net would not be the same method.
_OF_THE_METHOD = (
    *("triangle", "alpha", "last_years", "last_variance", "family", "simulations", "horizon"),
    *("c", "min_developed", "settled_until", "groups", "classes", "smooth", "covariates"),
)
_OF_A_FITTED_TAIL = ("tail", "tail_horizon", "refit_tail", "one_year_tail")


class Options(Section):
    @property
    def arguments(self) -> dict[str, Any]:
        """Those given, for the method's function."""
        return {name: value for name, value in self if value is not None and name != "triangle"}

    def for_gross_data(self) -> Self:
        """Without the judgements that were made for the net triangle: its ratios, costs and given tail."""
        kept = _OF_THE_METHOD + (_OF_A_FITTED_TAIL if isinstance(getattr(self, "tail", None), str) else ())
        return self.model_copy(update={name: None for name, _ in self if name not in kept})


class OnOneTriangle(Options):
    triangle: Literal["paid", "incurred"] | None = Field(None, description="What is projected. Default: paid.")


class WithTail(OnOneTriangle):
    tail: Tail | None = Field(None, description="A factor, or a curve fitted to the factors. Default: none.")
    tail_horizon: TailHorizon = None


class ChainLadder(WithTail):
    alpha: Alpha | None = Field(None, description="Ratios are weighted by their volume to this power. Default: 1.")
    last_years: Whole | None = Field(None, ge=1, description="Only the latest ratios of each step. Default: all.")
    exclude: tuple[tuple[Year, Whole], ...] | None = Field(
        None, description="Ratios to leave out: [accident year, the development year from 0 that it starts in]."
    )
