"""One method on data in memory. Each function gives what a study gives for the same data and seed."""

from datetime import date
from typing import Literal

from numpy.typing import ArrayLike

from uspcal.api.inputs import check_number, check_option, check_segment, cover_stated, law_on, read_frame
from uspcal.findings import Finding
from uspcal.methods.case import Case
from uspcal.methods.excess_of_loss.case import ExcessOfLossCase
from uspcal.methods.excess_of_loss.covered_claims import CoveredClaims
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.merz_wuthrich.case import MerzWuthrichCase
from uspcal.methods.merz_wuthrich.keys import DEFAULT_TAIL_THRESHOLD
from uspcal.methods.revision.case import RevisionCase
from uspcal.methods.stop_loss.case import CoveredLosses, StopLossCase
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.pipeline.application.assessment import assessed
from uspcal.pipeline.calibrating.calibrate import Setting, calibrate
from uspcal.pipeline.calibrating.examining import examiner
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.calibrating.revision import calibrate_revision
from uspcal.reading.formats.in_memory import TableLike, frame_of, triangle_frame
from uspcal.results import MethodResult
from uspcal.results.revision import RevisionResult
from uspcal.statistics.streams import Simulation
from uspcal.study.schema import DEFAULT_SEED, DEFAULT_SIMULATIONS, FEWEST_SIMULATIONS
from uspcal.study.sources import AnnuitiesSource, ClaimsSource, PaidSource, PremiumHistorySource, RunoffHistorySource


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
    """The deviation for premium risk, by the lognormal method (Annex XVII B).

    Parameters
    ----------
    history : DataFrame or dict of arrays
        Columns `year`, `premium` (earned) and `loss` (as estimated at the end of the year).
    basis : {"gross", "net"}
        Whether the amounts are before or after reinsurance.
    segment : str
        Its key, as in a study.
    law_date : date or str
        The law in force on this day applies.
    non_proportional_cover : bool, optional
        Whether such cover is in place. Needed from 30 January 2027 for segments 1, 4 and 5.
    simulations : int
        The draws behind each simulated p-value.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    MethodResult
        If the method cannot use the data, `status` is "not_applicable" and `reason` says why.

    Examples
    --------
    >>> history = {"year": range(2021, 2026), "premium": [100, 104, 111, 115, 122], "loss": [71, 66, 85, 77, 92]}
    >>> result = uspcal.lognormal_premium(history, basis="net", segment="fire_property", law_date="2026-12-31")
    >>> round(result.estimate, 3), result.credibility, round(result.usp, 3)
    (0.062, 0.34, 0.063)
    """
    check_option("basis", basis, ["gross", "net"])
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
    """The deviation for reserve risk, by the lognormal method (Annex XVII C).

    Parameters
    ----------
    history : DataFrame or dict of arrays
        Columns `year` (financial), `opening` (the best estimate at its start) and `closing_plus_paid` (for the same
        claims, the best estimate at its end plus the year's payments).
    segment : str
        Its key, as in a study.
    law_date : date or str
        The law in force on this day applies.
    simulations : int
        The draws behind each simulated p-value.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    MethodResult
        If the method cannot use the data, `status` is "not_applicable" and `reason` says why.

    Examples
    --------
    >>> history = {
    ...     "year": range(2021, 2026),
    ...     "opening": [200, 210, 230, 235, 250],
    ...     "closing_plus_paid": [190, 224, 221, 251, 243],
    ... }
    >>> result = uspcal.lognormal_reserve(history, segment="fire_property", law_date="2026-12-31")
    >>> round(result.estimate, 3), result.credibility, round(result.usp, 3)
    (0.063, 0.34, 0.088)
    """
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
    """The deviation for reserve risk, by the method of Merz and Wüthrich (Annex XVII D).

    Parameters
    ----------
    paid : DataFrame, dict of arrays or array
        A wide or long table, or a row of payments for each accident year, with NaN or nothing for the future.
    segment : str
        Its key, as in a study.
    law_date : date or str
        The law in force on this day applies.
    amounts : {"cumulative", "incremental"}, optional
        What the cells hold, as in a study.
    simulations : int
        The draws behind each simulated p-value.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    MethodResult
        If the method cannot use the data, `status` is "not_applicable" and `reason` says why.

    Examples
    --------
    >>> paid = [[100, 160, 181, 190, 193], [110, 168, 195, 203], [105, 175, 196], [120, 186], [125]]
    >>> result = uspcal.merz_wuthrich(paid, segment="fire_property", law_date="2026-12-31")
    >>> round(result.estimate, 3), result.credibility, round(result.usp, 3)
    (0.071, 0.34, 0.09)
    """
    check_option("amounts", amounts or "cumulative", ["cumulative", "incremental"])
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
    """The adjustment factor for an excess-of-loss treaty (Annex XVII F1).

    Parameters
    ----------
    claims : DataFrame or dict of arrays
        Columns `year` and `amount` (ultimate, and gross), with a row for each claim.
    retention : float
        What the undertaking keeps of each claim, in the unit of the amounts.
    cover : float, optional
        The width of the layer. By default it is unlimited.
    segment : str
        Its key, as in a study.
    law_date : date or str
        The law in force on this day applies.
    simulations : int
        The draws behind each simulated p-value.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    MethodResult
        If the method cannot use the data, `status` is "not_applicable" and `reason` says why.

    Examples
    --------
    >>> claims = {"year": range(2021, 2026), "amount": [40, 90, 130, 260, 480]}
    >>> result = uspcal.excess_of_loss(claims, retention=150, cover=250, segment="fire_property", law_date="2026-12-31")
    >>> round(result.estimate, 3), result.credibility, round(result.usp, 3)
    (0.656, 0.34, 0.751)
    """
    layer = _layer(retention, cover)
    read = read_frame(frame_of(claims, "claims"), ClaimsSource(file="claims"))
    case = ExcessOfLossCase((CoveredClaims(read.data, *layer),))
    return _run("excess_of_loss", case, read.findings, segment, law_date, True, simulations, seed)


def stop_loss(
    losses: TableLike,
    *,
    retention: float,
    cover: float | None = None,
    segment: str,
    law_date: date | str,
    simulations: int = DEFAULT_SIMULATIONS,
    seed: int = DEFAULT_SEED,
) -> MethodResult:
    """The adjustment factor for a stop-loss treaty (Annex XVII F2).

    Parameters
    ----------
    losses : DataFrame or dict of arrays
        Columns `year` and `amount`. The rows of a year add up to its aggregate loss.
    retention : float
        What the undertaking keeps of a year's loss, in the unit of the amounts.
    cover : float, optional
        The width of the layer. By default it is unlimited.
    segment : str
        Its key, as in a study.
    law_date : date or str
        The law in force on this day applies.
    simulations : int
        The draws behind each simulated p-value.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    MethodResult
        If the method cannot use the data, `status` is "not_applicable" and `reason` says why.

    Examples
    --------
    >>> losses = {"year": range(2021, 2026), "amount": [710, 660, 950, 770, 1120]}
    >>> result = uspcal.stop_loss(losses, retention=900, cover=300, segment="other_motor", law_date="2026-12-31")
    >>> round(result.estimate, 3), result.credibility, round(result.usp, 3)
    (0.662, 0.34, 0.885)
    """
    layer = _layer(retention, cover)
    read = read_frame(frame_of(losses, "losses"), ClaimsSource(file="losses"))
    case = StopLossCase((CoveredLosses(read.data, *layer),))
    return _run("stop_loss", case, read.findings, segment, law_date, True, simulations, seed)


def revision(
    annuities: TableLike,
    *,
    module: Literal["life", "health"],
    law_date: date | str,
    simulations: int = DEFAULT_SIMULATIONS,
    seed: int = DEFAULT_SEED,
) -> RevisionResult:
    """The increase in annuity benefits for revision risk (Annex XVII E).

    Parameters
    ----------
    annuities : DataFrame or dict of arrays
        Columns `beneficiary`, `year` (financial) and `amount`: the year's benefit, gross and with expenses.
    module : {"life", "health"}
        Whose standard shock is replaced.
    law_date : date or str
        The law in force on this day applies.
    simulations : int
        The draws behind each simulated p-value.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    RevisionResult
        If the method cannot use the data, `status` is "not_applicable" and `reason` says why.

    Examples
    --------
    >>> import pandas as pd
    >>> revised_in = [2021, 2022, *[2023] * 9, 2024, *[2025] * 6, *[2030] * 22]  # each annuity rises once
    >>> rows = [
    ...     (f"A{person}", year, 100 + (5 + person) * (year >= revised))
    ...     for person, revised in enumerate(revised_in)
    ...     for year in range(2020, 2026)
    ... ]
    >>> annuities = pd.DataFrame(rows, columns=["beneficiary", "year", "amount"])
    >>> result = uspcal.revision(annuities, module="health", law_date="2026-12-31")
    >>> round(result.estimate, 3), result.credibility, round(result.usp, 3)
    (4.37, 0.51, 2.248)
    """
    check_option("module", module, ["life", "health"])
    read = read_frame(frame_of(annuities, "annuities"), AnnuitiesSource(file="annuities"))
    request = Request("revision", RevisionCase(read.data))
    result = calibrate_revision(module, request, law_on(law_date), _simulation(simulations, seed), {})
    return assessed("revision", result.model_copy(update={"findings": read.findings + result.findings}))


def _layer(retention: float, cover: float | None) -> tuple[float, float | None]:
    kept = check_number("retention", retention, zero=False)
    return kept, None if cover is None else check_number("cover", cover, zero=False)


def _simulation(simulations: int, seed: int) -> Simulation:
    draws = int(check_number("simulations", simulations, least=FEWEST_SIMULATIONS))
    check_number("seed", seed)
    return Simulation(draws, int(seed))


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
    has_cover = cover_stated(has_cover)
    check_segment(segment, law, has_cover, needs_factor=SEGMENT_METHODS[name].parameter != "reserve_deviation")
    request = Request(name, case)
    result = calibrate(
        request, Setting(segment, has_cover, law), examiner(request, segment, _simulation(simulations, seed))
    )
    return assessed(name, result.model_copy(update={"findings": reading_findings + result.findings}))
