"""What the parameters do to the SCR and the solvency ratio."""

from datetime import date

from uspcal.capital.adverse_development import CoverEffect
from uspcal.capital.aggregation import OtherFigures, Position
from uspcal.capital.minimum import Bound, LinearPart, Minimum
from uspcal.capital.operational import OperationalRisk
from uspcal.capital.revision import RevisionCharges
from uspcal.findings import Message
from uspcal.law import LawValue, Module
from uspcal.results.record import Record, Risk

__all__ = [
    "Bound",
    "CapitalUnderLaw",
    "LawComparison",
    "LawMove",
    "Mcr",
    "OperationalRisk",
    "ParameterRange",
    "RevisionEffect",
    "ScrIntervals",
    "ScrRange",
    "ShockRange",
    "Solvency",
]


class RevisionEffect(Record):
    """A USP for revision risk, carried to the SCR."""

    given: RevisionCharges
    charge: float  # for revision risk, with the USP
    scr_change: float  # its part of the change in the SCR


class Solvency(Record):
    """The undertaking's SCR, with the standard and with the chosen parameters."""

    given: OtherFigures
    taken_as_zero: tuple[str, ...]  # keys of `other_modules` that the study leaves out
    own_funds: float | None
    standard: Position
    usp: Position
    change: float  # of the SCR
    relative_change: float
    ratio_change: float | None
    operational: OperationalRisk | None = None  # None if it is held as given
    revision: dict[str, RevisionEffect] = {}  # noqa: RUF012


class Mcr(Record):
    """The minimum capital requirement, with the standard and with the chosen parameters."""

    linear: float
    standard: float
    usp: float
    floor: float  # the absolute one
    segments: dict[str, LinearPart]
    life: float  # the part of `linear` that is given for life obligations
    own_funds: float | None  # as given for the MCR; None if those for the SCR stand in
    with_standard: Minimum
    with_usp: Minimum


class ScrRange(Record):
    """Capital at the two ends of one or more 90% intervals. Each pair has its lower figure first."""

    premium_reserve: dict[Module, tuple[float, float]]  # the modules that move
    scr: tuple[float, float] | None
    ratio: tuple[float, float] | None


class ParameterRange(ScrRange):
    """One parameter at its ends, and every other as chosen."""

    segment: str
    risk: Risk
    sigma: tuple[float, float]


class ShockRange(ScrRange):
    """One revision shock at its ends, and every other parameter as chosen."""

    shock: tuple[float, float]


class ScrIntervals(Record):
    parameters: tuple[ParameterRange, ...]
    envelope: ScrRange  # all of them at their ends together, which is wider than a 90% interval
    without_interval: tuple[tuple[str, Risk], ...]  # USPs that have none, and stay as chosen
    revision: dict[str, ShockRange] = {}  # noqa: RUF012


class CapitalUnderLaw(Record):
    date: date
    standard: dict[Module, float]  # premium and reserve risk
    usp: dict[Module, float]
    with_standard: Position | None  # None without the other modules
    with_usp: Position | None
    risk_margin: tuple[float, float] | None = None  # standard, then with the USPs


class LawMove(Record):
    """A figure of a segment that differs between the two laws."""

    segment: str
    figure: Message
    is_amount: bool
    before: float
    after: float


class LawComparison(Record):
    """The study under the law before, and from, 30 January 2027. One of the two is the study's own."""

    reason: Message | None = None  # why there is no comparison; then there are no figures
    before: CapitalUnderLaw | None = None
    after: CapitalUnderLaw | None = None
    moves: tuple[LawMove, ...] = ()
    covers: dict[str, CoverEffect] = {}  # noqa: RUF012 - under the later law
    rules: tuple[LawValue, ...] = ()  # those used under the later law that the earlier one lacks
