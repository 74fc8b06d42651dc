"""What a table that was read tells a draft: its years, its totals, and what could stand for a volume."""

from typing import Any

import numpy as np

from uspcal.data import History, Ledger, Series, Triangle
from uspcal.drafting.candidates import Candidate
from uspcal.reading.tables.readout import Readout
from uspcal.reserving.chain_ladder import chain_ladder


def take_figures(found: Candidate, readout: Readout[Any]) -> None:
    found.years = readout.first_year, readout.last_year
    found.totals = {str(name).lower(): total for name, total in readout.totals}
    match data := readout.data:
        case Series():
            found.premiums = dict(zip(data.years.tolist(), data.values.tolist(), strict=True))
        case History() if found.kind == "premium_history":
            found.premiums = dict(zip(data.years.tolist(), data.exposure.tolist(), strict=True))
        case History():
            found.provision = float(data.exposure[-1])
        case Triangle() if found.kind == "best_estimate":
            found.provision = float(np.nansum(data.values[data.calendar_years == data.closing_year]))
        case Triangle() if found.kind == "paid":
            found.provision = _chain_ladder_reserve(data)
        case Ledger():
            found.years = readout.first_year, data.closing_year
            found.provision = _chain_ladder_reserve(_paid_in(data))
    if any(finding.code == "amounts_keep_rising" for finding in readout.findings):
        found.guesses.append("The amounts are taken as cumulative, although they rise as increments can.")


def _chain_ladder_reserve(paid: Triangle) -> float | None:
    with np.errstate(all="ignore"):
        reserve = float(chain_ladder(paid.values).reserves.sum())
    return reserve if np.isfinite(reserve) else None


def _paid_in(ledger: Ledger) -> Triangle:
    origins, first = ledger.accident_years[ledger.claim], int(ledger.accident_years.min())
    size = ledger.closing_year - first + 1
    increments = np.zeros((size, size))
    np.add.at(increments, (origins - first, ledger.years - origins), ledger.paid)
    is_past = np.add.outer(np.arange(size), np.arange(size)) < size
    return Triangle.of(np.where(is_past, increments.cumsum(axis=1), np.nan), first)
