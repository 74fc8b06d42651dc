"""How sure and how stable the parameters are."""

from pydantic import Field

from uspcal.capital.aggregation import Position
from uspcal.findings import Message
from uspcal.law import Module
from uspcal.results.record import Record, Risk
from uspcal.results.second_round import Retest


class Uncertainty(Record):
    """A method's 90% interval, carried through credibility. The interval of the estimate is the method's `interval`."""

    procedure: Message
    draws: int | None
    usp: tuple[float, float]
    sigma: tuple[float, float]
    standard_inside: bool  # whether the interval of the estimate holds the parameter replaced


class Variant(Record):
    """The method's figures with one thing changed. It has none if it has a `reason`."""

    label: Message
    position: float | None = None  # on the sensitivity's axis
    reason: Message | None = None
    credibility: float | None = None
    estimate: float | None = None
    usp: float | None = None
    sigma: float | None = None
    change: float | None = None  # of sigma


class Sensitivity(Record):
    id: str
    title: Message
    description: Message
    axis: Message | None = None  # None if the variants have no natural order
    variants: tuple[Variant, ...] = ()
    lowest: Variant | None = None  # by sigma
    highest: Variant | None = None
    reason: Message | None = None  # completes "not shown, because ..."; then there are no variants


class BackTestYear(Record):
    """The method as calibrated at the end of `year`, against what the next year brought."""

    year: int
    years: int
    estimate: float
    usp: float
    outcome: float
    # What the outcome is set against, by "estimate", "usp" and "standard": three deviations, or the factor itself.
    limits: dict[str, float]


class BackTest(Record):
    outcome: Message  # what it measures
    is_capital: bool  # the limits are three deviations, which one year in 200 should pass
    closings: tuple[BackTestYear, ...]
    exceeded: dict[str, int]  # how many outcomes pass each limit
    # A loss passed three times the USP; never so for a factor. The first release's results lack it.
    failed: bool = Field(default_factory=lambda test: test["is_capital"] and test["exceeded"]["usp"] > 0)
    hindsight: Message | None = None


class Assessment(Record):
    """One method's standing on the four criteria: assumptions, data, stability and prudence."""

    rejected: int
    tested: int
    data_needed: Message
    years: int
    credibility: float
    interval_width: float | None  # of sigma
    largest_year_effect: float | None  # on sigma, of leaving one year out, without its sign
    history_range: float | None  # of sigma, over every length of history
    sigma: float
    back_tested: int  # years
    back_test_exceeded: int  # of the USP's limit


class Comparison(Record):
    methods: dict[str, Assessment]  # the applicable ones
    most_conservative: str
    favoured: str | None  # by the evidence; None if it favours none
    conclusion: Message


class ParameterChange(Record):
    segment: str
    risk: Risk
    used: str
    sigma: float
    base_sigma: float | None  # None for a segment that the scenario adds


class ScenarioResult(Record):
    name: str
    because: str | None
    changes: tuple[tuple[str, str | None], ...]  # keys of the study and their new values; None removes a key
    parameters: tuple[ParameterChange, ...]  # those that move
    scr: dict[Module, float]
    scr_change: dict[Module, float]
    remarks: tuple[Message, ...]  # what only the scenario cannot calculate, or rests on and is implausible
    margin_released: float = 0.0  # what its USPs add to own funds, through the risk margin
    position: Position | None = None  # the undertaking's SCR and solvency ratio; None if the study has none
    retests: tuple[Retest, ...] | None = None  # None unless it asks for its tests


class TornadoBar(Record):
    """The range of a module's SCR over one sensitivity of one chosen parameter, or in one scenario."""

    id: str  # of the sensitivity; or "interval", "method", or "scenario" and its name
    module: Module
    segment: str | None
    risk: Risk | None
    title: Message
    low: float  # the SCR; `low` and `high` enclose the study's own
    high: float
