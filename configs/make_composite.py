"""Draws the made-up data of composite.yaml. The same seed gives the same files.

python configs/make_composite.py [FOLDER]
"""

import csv
import sys
from collections.abc import Iterable
from pathlib import Path

import make_ledger
import numpy as np

from uspcal.starter.made_up import Rows, claims, history, long, net_of_reinsurance, paid, wide

SEED = 20251231
# Sound data fail a test now and then by chance. The example is to be one that could be filed, so these tables are taken
# from a later seed with which their segment raises no reservation. Real data allow no such choice.
LATER_SEEDS = {
    1: ("motor_gross_history", "motor_net_history", "medical_expense_history"),
    2: ("income_protection_runoff",),
    3: ("transport_ledger", "transport_premiums", "transport_accounts"),
    5: ("other_motor_losses",),
}


def tables() -> dict[str, Rows]:
    chosen = dict(drawn(SEED))
    for offset, names in LATER_SEEDS.items():
        chosen |= {name: rows for name, rows in drawn(SEED + offset) if name in names}
    return chosen


def drawn(seed: int) -> Iterable[tuple[str, Rows]]:
    rng = np.random.default_rng(seed)
    premium, runoff = "year premium loss", "year opening closing_plus_paid"
    motor_gross = history(rng, premium, 15, 96_000, 0.78, 0.075)
    yield "motor_gross_history", motor_gross
    yield "motor_net_history", net_of_reinsurance(motor_gross, 0.94, 0.85)
    yield "motor_runoff", history(rng, runoff, 14, 128_000, 0.99, 0.055)
    motor_factors = [1.95, 1.25, 1.12, 1.07, 1.04, 1.025, 1.015, 1.008, 1.004, 1.002, 1.001]
    yield "motor_paid", wide(paid(rng, 15, 23_000, motor_factors, 0.15))
    yield "fire_homes_claims", claims(rng, 10, 160, 18, 1.2)
    yield "fire_commercial_claims", claims(rng, 10, 70, 70, 1.4)
    yield "liability_claims", claims(rng, 8, 90, 45, 1.5)
    liability_factors = [2.6, 1.55, 1.26, 1.13, 1.06, 1.025, 1.01, 1.004, 1.001]
    yield "liability_paid", long(paid(rng, 10, 1_900, liability_factors, 0.2))
    yield "medical_expense_history", history(rng, premium, 12, 54_000, 0.82, 0.03)
    yield "income_protection_runoff", history(rng, runoff, 8, 21_000, 0.97, 0.11)
    yield from transport_tables(rng)
    yield (
        "other_motor_losses",
        [["year", "amount"], *zip(range(2016, 2026), rng.lognormal(10.65, 0.11, 10).round(), strict=True)],
    )


def transport_tables(rng: np.random.Generator) -> Iterable[tuple[str, Rows]]:
    """A small book of large claims: the ledger example's vans, drawn afresh, ten times as costly and in thousands."""
    vans = [claim for claim in make_ledger.claims(rng) if claim.group == "Vans" and not claim.event]
    header, *rows = make_ledger.ledger(vans)
    entries: Rows = [
        [*row[:4], *(f"{float(str(cell)) / 100:.2f}" if cell else cell for cell in row[4:6])]
        for row in rows
        if not row[6]
    ]
    yield "transport_ledger", [header[:6], *entries]
    sizes = {group: count * median for group, (count, median) in make_ledger.GROUPS.items()}
    share = sizes["Vans"] / sum(sizes.values()) / 100
    premiums = {year: round(share * premium) for year, premium in make_ledger.premiums().items()}
    yield "transport_premiums", [["year", "premium"], *premiums.items()]
    yield "transport_accounts", accounts(entries, premiums)


def accounts(entries: Rows, premiums: dict[int, int]) -> Rows:
    """The books of each financial year, in whole thousands. Each claim's entries come in order of date."""
    rows: Rows = [["year", "premium", "paid", "case_reserve"]]
    for year, premium in premiums.items():
        payments, reserves = 0.0, {}
        for claim, _accident, _report, day, amount, reserve in entries:
            if (booked := int(str(day)[:4])) <= year:
                payments += float(str(amount or 0)) if booked == year else 0
                if reserve not in (None, ""):
                    reserves[claim] = float(str(reserve))
        rows.append([year, premium, round(payments), round(sum(reserves.values()))])
    return rows


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "data" / "composite"
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables().items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
