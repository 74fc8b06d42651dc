"""The business plan, over which the SCR and the solvency ratio are projected."""

from typing import Any

from pydantic import Field

from uspcal.study.capital import OtherModules
from uspcal.study.fields import Amount, Section, SegmentKey, SignedAmount, Year, YearlyRate

LONGEST_PLAN = 10  # years


class PlannedVolume(Section):
    """One that is left out grows from the year before."""

    premium: Amount | None = Field(None, description="The premium volume measure.")
    reserve: Amount | None = Field(None, description="The net best estimate of outstanding claims.")


class PlannedSegment(Section):
    growth: YearlyRate = Field(description="A year, in place of the plan's.")


class PlanYear(Section):
    """Figures at that year's valuation date."""

    volumes: dict[SegmentKey, PlannedVolume] = Field({}, description="By segment.")
    other_modules: OtherModules = Field(OtherModules(), description="Those left out stay as in the year before.")
    own_funds: SignedAmount | None = Field(None, description="With standard parameters. Default: the year before's.")


class Plan(Section):
    until: Year | None = Field(None, description="The last year. Default: the last of 'years'.")
    growth: YearlyRate | None = Field(None, description="Of the premium and reserve volumes, a year.")
    segments: dict[SegmentKey, PlannedSegment] = {}  # noqa: RUF012
    years: dict[Year, PlanYear] = {}  # noqa: RUF012
    in_dossier: bool = Field(False, description="Print the SCR and the ratio by year in the dossier.")

    @property
    def last_year(self) -> int:
        return self.until or max(self.years, default=0)

    def growth_of(self, segment: str) -> float | None:
        return self.segments[segment].growth if segment in self.segments else self.growth

    def figures_of(self, year: int) -> PlanYear:
        return self.years.get(year, PlanYear())

    def other_modules_in(self, year: int, today: OtherModules) -> OtherModules:
        figures = today.model_dump(exclude_unset=True)
        for each in sorted(each for each in self.years if each <= year):
            figures = _merged(figures, self.years[each].other_modules.model_dump(exclude_unset=True))
        return OtherModules.model_validate(figures)


def _merged(before: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Operational risk has several forms, so it is replaced whole."""
    return before | {
        key: _merged(before.get(key) or {}, value) if isinstance(value, dict) and key != "operational" else value
        for key, value in changes.items()
        if value is not None
    }
