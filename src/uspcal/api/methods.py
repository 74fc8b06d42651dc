"""One method on data in memory. Each function gives what a study gives for the same data and seed."""

from datetime import date
from typing import Literal

from numpy.typing import ArrayLike

from uspcal.api.inputs import check_number, check_segment, law_on, read_frame
from uspcal.findings import Finding, InputError, did_you_mean
from uspcal.methods.case import Case
from uspcal.methods.excess_of_loss.case import ExcessOfLossCase
from uspcal.methods.excess_of_loss.covered_claims import CoveredClaims
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.merz_wuthrich.case import MerzWuthrichCase
from uspcal.methods.merz_wuthrich.keys import DEFAULT_TAIL_THRESHOLD
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.pipeline.calibrating.calibrate import Setting, calibrate
from uspcal.pipeline.calibrating.requests import Request
from uspcal.reading.formats.in_memory import TableLike, frame_of, triangle_frame
from uspcal.results import MethodResult
from uspcal.statistics.streams import Simulation
from uspcal.study.schema import DEFAULT_SEED, DEFAULT_SIMULATIONS, FEWEST_SIMULATIONS
from uspcal.study.sources import ClaimsSource, PaidSource, PremiumHistorySource, RunoffHistorySource


def lognormal_premium(
    history: TableLike,
    *,
    basis: Literal["gross", "net"],
    segment: str,
    law_date: date | str,
    non_proportional_cover: bool | None = None,
    simulations: int = DEFAULT_SIMULATIONS,
    seed: int = DEFAULT_SEED,
) -> MethodResult:
    """Annex XVII B, from columns `year`, `premium` and `loss`."""
    _check_option("basis", basis, ["gross", "net"])
    read = read_frame(frame_of(history, "history"), PremiumHistorySource(file="history"))
    case = LognormalCase(read.data)
    return _run(f"lognormal_{basis}", case, read.findings, segment, law_date, non_proportional_cover, simulations, seed)


def lognormal_reserve(
    history: TableLike,
    *,
    segment: str,
    law_date: date | str,
    simulations: int = DEFAULT_SIMULATIONS,
    seed: int = DEFAULT_SEED,
) -> MethodResult:
    """Annex XVII C, from columns `year`, `opening` and `closing_plus_paid`."""
    read = read_frame(frame_of(history, "history"), RunoffHistorySource(file="history"))
    return _run(
        "lognormal", LognormalCase(read.data, is_runoff=True), read.findings, segment, law_date, None, simulations, seed
    )


def merz_wuthrich(
    paid: TableLike | ArrayLike,
    *,
    segment: str,
    law_date: date | str,
    amounts: Literal["cumulative", "incremental"] | None = None,
    simulations: int = DEFAULT_SIMULATIONS,
    seed: int = DEFAULT_SEED,
) -> MethodResult:
    """Annex XVII D, from a wide or long table, or a row of payments for each accident year (NaN for the future)."""
    _check_option("amounts", amounts or "cumulative", ["cumulative", "incremental"])
    read = read_frame(triangle_frame(paid, "paid", amounts), PaidSource(file="paid", amounts=amounts))
    case = MerzWuthrichCase(read.data, DEFAULT_TAIL_THRESHOLD)
    return _run("merz_wuthrich", case, read.findings, segment, law_date, None, simulations, seed)


def excess_of_loss(
    claims: TableLike,
    *,
    retention: float,
    cover: float | None = None,
    segment: str,
    law_date: date | str,
    simulations: int = DEFAULT_SIMULATIONS,
    seed: int = DEFAULT_SEED,
) -> MethodResult:
    """Annex XVII F1, from columns `year` and `amount`. `cover` is the width of the layer; None is unlimited."""
    retention = check_number("retention", retention, zero=False)
    cover = None if cover is None else check_number("cover", cover, zero=False)
    read = read_frame(frame_of(claims, "claims"), ClaimsSource(file="claims"))
    case = ExcessOfLossCase((CoveredClaims(read.data, retention, cover),))
    return _run("excess_of_loss", case, read.findings, segment, law_date, True, simulations, seed)


def _check_option(name: str, given: str, options: list[str]) -> None:
    if given not in options:
        raise InputError.at(name, f"{given!r} is not an option.", did_you_mean(given, options))


def _run(
    name: str,
    case: Case,
    reading_findings: tuple[Finding, ...],
    segment: str,
    law_date: date | str,
    has_cover: bool | None,
    simulations: int,
    seed: int,
) -> MethodResult:
    law = law_on(law_date)
    check_segment(segment, law, has_cover, needs_factor=SEGMENT_METHODS[name].parameter != "reserve_deviation")
    draws = int(check_number("simulations", simulations, least=FEWEST_SIMULATIONS))
    check_number("seed", seed)
    result = calibrate(Request(name, case), Setting(segment, has_cover, law, Simulation(draws, int(seed))))
    return result.model_copy(update={"findings": reading_findings + result.findings})
