"""How often a ledger is refused or doubted as running totals, on made-up ledgers of each kind.

    python validation/running_totals.py

Prints a Markdown table.
"""

import argparse
from collections import Counter
from collections.abc import Callable

import numpy as np

from uspcal.data import Floats
from uspcal.reading.ledgers.running_totals import totals_verdict

DRAWS, SIZES, MOST_ROWS = 300, (20, 100, 1000), 8
STEPS = np.arange(MOST_ROWS)
rng = np.random.default_rng(1)


def payments(claims: int, spread: float = 1.0, trend: float = 1.0, mean_rows: float = 3.0) -> Floats:
    """A row for each claim, with NaN after its last payment."""
    amounts = rng.lognormal(7, 1.2, (claims, 1)) * rng.lognormal(0, spread, (claims, MOST_ROWS)) * trend**STEPS
    return np.where(rng.poisson(mean_rows - 1, (claims, 1)) >= STEPS, amounts, np.nan)


def settled_last(claims: int) -> Floats:
    amounts = payments(claims)
    amounts[np.arange(claims), np.isfinite(amounts).sum(axis=1) - 1] *= 10
    return amounts


def totals(claims: int, falls: float = 0.0, mean_rows: float = 3.0) -> Floats:
    """A fall takes back up to 30% of the total."""
    amounts = payments(claims, trend=0.7, mean_rows=mean_rows)
    for step in STEPS[1:]:
        change = np.where(
            rng.random(claims) < falls, -rng.uniform(0, 0.3, claims) * amounts[:, step - 1], amounts[:, step]
        )
        amounts[:, step] = np.where(np.isnan(amounts[:, step]), np.nan, amounts[:, step - 1] + change)
    return amounts


KINDS: dict[str, Callable[[int], Floats]] = {
    "Payments in no order": payments,
    "Payments, mostly single": lambda claims: payments(claims, mean_rows=1.2),
    "Payments, equal": lambda claims: payments(claims, spread=0, mean_rows=6),
    "Payments, indexed by 3%": lambda claims: payments(claims, spread=0, trend=1.03, mean_rows=6),
    "Payments, the last 10 times larger": settled_last,
    "Payments that tend to double": lambda claims: payments(claims, trend=2),
    "Running totals": totals,
    "Running totals, 10% of changes falls": lambda claims: totals(claims, 0.1),
    "Running totals, 20% of changes falls": lambda claims: totals(claims, 0.2),
    "Running totals, mostly single rows": lambda claims: totals(claims, mean_rows=1.2),
}


def rates(draw: Callable[[int], Floats], claims: int) -> str:
    claim, days = np.repeat(np.arange(claims), MOST_ROWS), np.tile(STEPS, claims)
    verdicts = Counter(totals_verdict(claim, days, draw(claims).ravel()) for _ in range(DRAWS))
    return f"{verdicts['sure'] / DRAWS:.0%} / {verdicts['likely'] / DRAWS:.0%}"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| Refused / warned of |", " | ".join(f"{claims:,} claims" for claims in SIZES), "|")
    print("|---" * (len(SIZES) + 1) + "|")
    for name, draw in KINDS.items():
        print(f"| {name} |", " | ".join(rates(draw, claims) for claims in SIZES), "|")


if __name__ == "__main__":
    main()
