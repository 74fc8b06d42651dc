"""Reserve risk by the Merz-Wüthrich method, Annex XVII D."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan, sqrt

import numpy as np

from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.years import check_years
from uspcal.reserving import mack
from uspcal.reserving.chain_ladder import ChainLadder, chain_ladder, steps_made

MINIMUM_DEVELOPMENT_YEARS = 5  # Annex XVII D(2)

# A reserve or an error below this share of the payments is rounding noise.
_NOISE = 1e-12


@dataclass(frozen=True, kw_only=True)
class DevelopmentStep:
    """The step from development year j to j + 1."""

    development: int  # j, from 0
    ratios: int  # how many accident years have made the step
    factor: float  # f_j
    variance: float  # s²_j
    by_minimum_rule: bool  # true for the last step, whose variance is set from the two before it
    relative_variance: float  # Q_j = s²_j / f_j²
    volume: float  # S_j: column j without its latest diagonal
    volume_with_diagonal: float  # S'_j: column j whole


@dataclass(frozen=True, kw_only=True)
class OriginReserve:
    """One accident year. A closed year has a reserve and errors of 0."""

    year: int
    development: int  # the column of `latest`
    latest: float
    ultimate: float  # U_i
    reserve: float
    estimation_error: float  # D_i, relative to the squared ultimate
    msep: float  # the year's own term, U_i² (Q / latest + D_i)
    one_year_standard_error: float  # the root of `msep`
    ultimate_standard_error: float  # Mack's


@dataclass(frozen=True, kw_only=True)
class DirectLastVariance:
    """A trapezoid's figures if the last variance were estimated like the others. A sensitivity, never the USP."""

    variance: float
    one_year_standard_error: float
    estimate: float


@dataclass(frozen=True, kw_only=True)
class MerzWuthrichEstimate:
    """The reserve risk deviation before credibility, with every step that leads to it."""

    estimate: float  # one_year_standard_error / reserve
    reserve: float
    msep: float  # own_msep + covariance
    one_year_standard_error: float
    ultimate_standard_error: float  # Mack's, for comparison only
    latest: float  # all accident years together
    ultimate: float
    own_msep: float  # the sum of the accident years' own terms
    covariance: float  # 2 sum_{i<k} U_i U_k D_i
    cells: tuple[tuple[float | None, ...], ...]  # cumulative payments, one row for each of `origins`; None is future
    steps: tuple[DevelopmentStep, ...]
    origins: tuple[OriginReserve, ...]
    direct_last_variance: DirectLastVariance | None  # None unless there are more accident than development years
    findings: tuple[Finding, ...]


def estimate_merz_wuthrich(paid: Triangle) -> MerzWuthrichEstimate | NotApplicable:
    """The one-year standard error of the chain ladder reserve, over that reserve. `paid` is cumulative."""
    paid = paid.as_at(paid.closing_year)
    if refusal := check_years(paid.origins) or _check_shape(paid) or _check_cells(paid):
        return refusal
    ladder = chain_ladder(paid.values)
    reserve, latest = float(ladder.reserves.sum()), float(ladder.latest.sum())
    if reserve <= _NOISE * latest:
        return NotApplicable(
            Message(
                "the chain-ladder reserve at the end of {year} is {reserve:amount}, and the method divides by it, so "
                "it must be above 0",
                year=paid.closing_year,
                reserve=reserve,
            )
        )

    variances = mack.mack_variances(ladder)
    one_year, to_ultimate = mack.one_year_error(ladder, variances), mack.ultimate_error(ladder, variances)
    msep = float(one_year.msep)
    return MerzWuthrichEstimate(
        estimate=sqrt(msep) / reserve,
        reserve=reserve,
        msep=msep,
        one_year_standard_error=sqrt(msep),
        ultimate_standard_error=sqrt(to_ultimate.msep),
        latest=latest,
        ultimate=float(ladder.ultimates.sum()),
        own_msep=float(one_year.own.sum()),
        covariance=float(one_year.covariance),
        cells=tuple(tuple(None if isnan(cell) else cell for cell in row) for row in paid.values.tolist()),
        steps=_steps(ladder, variances),
        origins=_origins(paid, ladder, one_year, to_ultimate),
        direct_last_variance=_direct_last_variance(ladder, reserve) if _is_trapezoid(paid) else None,
        findings=tuple(_findings(paid, ladder, msep)),
    )


def _is_trapezoid(paid: Triangle) -> bool:
    return len(paid.origins) > len(paid.values[0])


def _check_shape(paid: Triangle) -> NotApplicable | None:
    if paid.origins[-1] < paid.closing_year:
        return NotApplicable(
            Message(
                "the accident years stop at {youngest} while the payments run to {closing}, and the method needs "
                "every accident year up to the valuation date",
                youngest=int(paid.origins[-1]),
                closing=paid.closing_year,
            )
        )
    if paid.values.shape[1] < MINIMUM_DEVELOPMENT_YEARS:
        return NotApplicable(
            Message(
                "the law asks for at least {minimum} development years and the triangle holds {count}",
                minimum=MINIMUM_DEVELOPMENT_YEARS,
                count=paid.values.shape[1],
            )
        )
    return None


def _check_cells(paid: Triangle) -> NotApplicable | None:
    values = paid.values
    if cell := _first_cell(paid, ~np.isfinite(values) & ~paid.future):
        return NotApplicable(Message("the cumulative payment of {cell} is missing", cell=cell))
    if cell := _first_cell(paid, values < 0):
        return NotApplicable(
            Message("the cumulative payment of {cell} is negative, which would make a variance negative", cell=cell)
        )
    starts_from_zero = (values[:, :-1] == 0) & steps_made(values)
    if cell := _first_cell(paid, starts_from_zero & (values[:, 1:] > 0)):
        return NotApplicable(
            Message(
                "the cumulative payment of {cell} is 0 and a payment follows, so its development ratio is infinite",
                cell=cell,
            )
        )
    if cell := _first_cell(paid, starts_from_zero):
        return NotApplicable(
            Message(
                "the cumulative payment of {cell} is 0 and stays 0, so its development ratio, which the law's "
                "variance needs, does not exist",
                cell=cell,
            )
        )
    return None


def _first_cell(paid: Triangle, faulty: Flags) -> Message | None:
    """Named by calendar year, which means the same however the file labels its columns."""
    if not faulty.any():
        return None
    row, column = np.argwhere(faulty)[0].tolist()
    year = int(paid.origins[row])
    return Message("accident year {year} at the end of {calendar_year}", year=year, calendar_year=year + column)


def _steps(ladder: ChainLadder, variances: Floats) -> tuple[DevelopmentStep, ...]:
    ratios = steps_made(ladder.cells).sum(axis=0)
    relative, with_diagonal = mack.relative_variances(ladder, variances), mack.volumes_with_diagonal(ladder)
    return tuple(
        DevelopmentStep(
            development=j,
            ratios=int(ratios[j]),
            factor=float(ladder.factors[j]),
            variance=float(variances[j]),
            by_minimum_rule=j == len(variances) - 1,
            relative_variance=float(relative[j]),
            volume=float(ladder.volumes[j]),
            volume_with_diagonal=float(with_diagonal[j]),
        )
        for j in range(len(variances))
    )


def _origins(
    paid: Triangle, ladder: ChainLadder, one_year: mack.PredictionError, to_ultimate: mack.PredictionError
) -> tuple[OriginReserve, ...]:
    developments, ultimates, reserves = paid.latest_development, ladder.ultimates, ladder.reserves
    return tuple(
        OriginReserve(
            year=year,
            development=int(developments[i]),
            latest=float(ladder.latest[i]),
            ultimate=float(ultimates[i]),
            reserve=float(reserves[i]),
            estimation_error=float(one_year.estimation[i]),
            msep=float(one_year.own[i]),
            one_year_standard_error=sqrt(one_year.own[i]),
            ultimate_standard_error=sqrt(to_ultimate.own[i]),
        )
        for i, year in enumerate(paid.origins.tolist())
    )


def _direct_last_variance(ladder: ChainLadder, reserve: float) -> DirectLastVariance:
    variances = mack.direct_variances(ladder)
    error = sqrt(mack.one_year_error(ladder, variances).msep)
    return DirectLastVariance(variance=float(variances[-1]), one_year_standard_error=error, estimate=error / reserve)


def _findings(paid: Triangle, ladder: ChainLadder, msep: float) -> Iterator[Finding]:
    noise = _NOISE * ladder.latest.sum()
    if years := tuple(paid.origins[ladder.latest == 0].tolist()):
        message = Message(
            "Cumulative payments stand at 0 for {years}, so the chain ladder gives "
            "{years:that accident year|those accident years} no reserve and no error, whatever the outstanding claims.",
            years=years,
        )
        yield Finding("warning", "nothing_paid", message)
    if years := tuple(paid.origins[ladder.reserves < -noise].tolist()):
        message = Message(
            "The chain-ladder reserve is negative for {years}, which lowers the total reserve by which the standard "
            "error is divided.",
            years=years,
        )
        yield Finding("warning", "negative_reserve", message)
    if sqrt(msep) <= noise:
        message = Message(
            "The development ratios show no scatter, so the estimate is 0, which suggests that the triangle holds a "
            "pattern and not actual payments."
        )
        yield Finding("warning", "no_scatter", message)
    if first := _first_cell(paid, falls := paid.increments < 0):
        message = Message(
            "The triangle holds {count:# negative yearly payment|# negative yearly payments}, kept unchanged, "
            "{count:in|the first in} {cell}.",
            count=int(falls.sum()),
            cell=first,
        )
        yield Finding("note", "negative_increments", message)
    if _is_trapezoid(paid):
        message = Message(
            "The triangle has more accident years than development years, and the undertaking reads Annex XVII D as "
            "counting the closed years in the factors and variances, with no error of their own and with the minimum "
            "rule still setting the last variance."
        )
        yield Finding("note", "trapezoid", message)
