"""The SCR and the solvency ratio over the business plan. Each pair is a 90% range, with its lower figure first."""

from datetime import date

from uspcal.findings import Message
from uspcal.results.record import Record, Risk


class ProjectedParameter(Record):
    """A USP in one year. Its figures are net standard deviations, or shocks for revision risk."""

    segment: str  # for revision risk, the module
    risk: Risk | None  # None for revision risk
    years: int
    credibility: float
    standard: float
    usp: float  # today's estimate, with that year's credibility
    # None today, and for a method that is not simulated.
    usp_range: tuple[float, float] | None = None
    chance_above_standard: float | None = None  # at this valuation date or an earlier one of the plan


class ProjectedYear(Record):
    """One valuation date. The first is the study's own, and has no ranges."""

    year: int
    law_date: date
    standard: float  # the SCR
    usp: float
    own_funds: float | None  # with the standard parameters
    margin_released: float  # what the USPs add to them
    standard_ratio: float | None
    usp_ratio: float | None
    usp_range: tuple[float, float] | None = None
    usp_ratio_range: tuple[float, float] | None = None
    chance_above_standard: float | None = None  # that the SCR is higher with the USPs, at this date
    parameters: tuple[ProjectedParameter, ...]


class PlanBasis(Record):
    in_dossier: bool  # whether the dossier may print the SCR and the ratio by year
    draws: int
    held_fixed: tuple[Message, ...]  # sentences that belong beside the ratio
