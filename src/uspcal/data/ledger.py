"""A claims ledger as it was read."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from uspcal.data.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Labels:
    """A text for each claim, held as positions in `names`; -1 where there is none."""

    codes: Integers
    names: NDArray[Any]  # of str


@dataclass(frozen=True, eq=False, kw_only=True)
class Ledger:
    """Claims, and the dated rows that move them. Years are financial years, named by the year in which they close."""

    closing_year: int

    # One entry for each claim.
    ids: NDArray[Any]  # of str
    accident_years: Integers
    report_years: Integers
    has_report_dates: bool = True  # if not, `report_years` are the accident years, and tell nothing of reporting
    events: Labels | None = None
    risk_groups: Labels | None = None
    sums_insured: Floats | None = None

    # One entry for each row.
    claim: Integers  # a position among the claims
    days: Integers  # since 1970-01-01
    years: Integers
    paid: Floats  # negative for a reversal
    recovered: Floats | None = None  # salvage and subrogation, not reinsurance
    case_reserve: Floats | None = None  # outstanding after the row; NaN where the row leaves it as it was

    # Rows that repeat an earlier one in every column read. They stay in.
    duplicate_rows: int = 0
    duplicate_amount: float = 0.0  # their payments
