"""The figures that carry premium and reserve risk to the SCR and the MCR, and adverse development covers."""

from functools import partial
from math import sqrt
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from uspcal.law import EARLIEST_DATE, Law
from uspcal.study.fields import (
    Amount,
    PositiveAmount,
    Section,
    SegmentKey,
    Share,
    SignedAmount,
    refusal,
)

_ROUNDING = 0.99  # reported charges are rounded


class NonLifeFigures(Section):
    premium_reserve: Amount | None = Field(None, description="Only if the study has no segment of this module.")
    lapse: Amount | None = None
    catastrophe: Amount | None = None


class HealthFigures(NonLifeFigures):
    life_like: Amount | None = Field(None, description="Health similar to life (SLT).")


def _not_positive(adjustment: float) -> float:
    if adjustment > 0:
        raise refusal("The adjustment lowers the SCR, so it cannot be above 0.", "Write it with a minus sign.")
    return adjustment


class Operational(Section):
    """The charge before its cap, or the volumes that give it. Volumes are gross of reinsurance."""

    before_cap: Amount | None = Field(None, description="The larger of the charges on premiums and on provisions.")
    earned_premium: Amount | None = Field(None, description="Non-life, in the last 12 months.")
    previous_earned_premium: Amount | None = Field(None, description="Non-life, in the 12 months before those.")
    provisions: SignedAmount | None = Field(None, description="Non-life technical provisions, without risk margin.")
    unit_linked_expenses: Amount = Field(0.0, description="Of the last 12 months.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        volumes = [each is not None for each in (self.earned_premium, self.previous_earned_premium, self.provisions)]
        if not all(volumes) if self.before_cap is None else any(volumes):
            raise refusal(
                "Operational risk takes either the charge before its cap, or three volumes.",
                "Give 'before_cap' alone, or 'earned_premium', 'previous_earned_premium' and 'provisions'.",
            )
        return self


def _operational_form(given: Any) -> str:
    return "<parts>" if isinstance(given, dict | Operational) else "<total>"


class RevisionFigures(Section):
    """Three charges within the life module, or within health similar to life."""

    revision: PositiveAmount = Field(description="Revision risk under the standard shock.")
    longevity: Amount
    expense: Amount


class RevisionModules(Section):
    life: RevisionFigures | None = None
    health: RevisionFigures | None = None


class OtherModules(Section):
    """Capital requirements before the adjustment. One that is left out counts as 0, with a warning."""

    market: Amount | None = None
    default: Amount | None = Field(None, description="Counterparty default risk.")
    life: Amount | None = None
    non_life: NonLifeFigures = NonLifeFigures()
    health: HealthFigures = HealthFigures()
    intangibles: Amount | None = None
    operational: (
        Annotated[
            Annotated[Amount, Tag("<total>")] | Annotated[Operational, Tag("<parts>")], Discriminator(_operational_form)
        ]
        | None
    ) = Field(None, description="An amount is held as given. Its parts let the cap follow the basic SCR.")
    adjustment: Annotated[SignedAmount, AfterValidator(_not_positive)] | None = Field(
        None, description="For the loss-absorbing capacity of technical provisions and deferred taxes: 0 or negative."
    )
    revision: RevisionModules = Field(RevisionModules(), description="Carries a USP for revision risk to the SCR.")

    @model_validator(mode="after")
    def _modules_hold_their_charges(self) -> Self:
        wholes = {"life": ("life", self.life), "health": ("health.life_like", self.health.life_like)}
        for module, charges in self.revision:
            key, whole = wholes[module]
            if charges and (whole or 0.0) < _ROUNDING * (least := _least_module(charges)):
                raise refusal(
                    f"The charges of 'revision.{module}' make a module of at least {least:,.6g}, but '{key}' is "
                    f"{'not given' if whole is None else f'{whole:,.6g}'}.",
                    f"Give '{key}' with these risks in it, and all four in the study's unit.",
                )
        return self


def _least_module(charges: RevisionFigures) -> float:
    """Whatever its other risks. Only mortality can lower it, by its negative correlation with longevity."""
    given, correlation = dict(charges), partial(Law(EARLIEST_DATE).risk_correlation, "life_correlation")
    square = sum(correlation(s, t) * given[s] * given[t] for s in given for t in given)
    offset = min(0.0, sum(correlation("mortality", risk) * charge for risk, charge in given.items()))
    return sqrt(square - offset**2)


class McrVolumes(Section):
    """Net of reinsurance. Neither is a volume of premium and reserve risk. Below 0 each counts as 0."""

    provisions: SignedAmount = Field(description="The best estimate of claims and premium provisions.")
    written_premium: SignedAmount = Field(description="Written in the last 12 months.")


class Mcr(Section):
    """The minimum capital requirement of an undertaking that is not a composite."""

    floor: PositiveAmount = Field(description="The absolute floor, in the study's currency and unit.")
    segments: dict[SegmentKey, McrVolumes] = Field(min_length=1, description="Every segment that is written.")
    life: Amount = Field(0.0, description="The linear MCR of life obligations, such as annuities from claims.")
    own_funds: SignedAmount | None = Field(None, description="Eligible to cover the MCR. Default: own_funds.")


class AdverseDevelopmentCover(Section):
    """Lowers the standard deviation for reserve risk from 2027-01-30. It is not applied to a USP."""

    best_estimate: PositiveAmount = Field(description="The segment's undiscounted net best estimate of claims.")
    attachment: Amount = Field(description="The amount of those claims above which the cover pays.")
    cover: PositiveAmount = Field(description="The width of the layer.")
    share: Share = Field(description="The share of the layer that is ceded.")
    extra_premium: Amount = Field(description="The additional premium. Write 0 if there is none.")
