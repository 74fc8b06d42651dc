"""The cross-checks that fit a line or a curve, on each line of Schedule P at the end of 1997, against its run-off.

    python validation/curves.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv (Meyers and Shi; Casualty Actuarial Society; NAIC; through R raw), which this
project does not ship. Prints a Markdown table, and exits with 1 on a crash or a numerical warning.
"""

import argparse
import csv
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.curves.craighead import craighead
from uspcal.cross_checks.curves.de_vylder import de_vylder
from uspcal.cross_checks.curves.hertig import hertig
from uspcal.cross_checks.curves.london_chain import london_chain
from uspcal.cross_checks.curves.sherman import sherman
from uspcal.data import Series, Triangle

FIRST, CLOSING = 1988, 1997
ORIGINS = np.arange(FIRST, CLOSING + 1)


def read_lines(folder):
    """Each line's paid triangle, its premiums, and what it went on to pay up to the last column."""
    squares = defaultdict(lambda: np.full((2, len(ORIGINS), len(ORIGINS)), np.nan))
    with (folder / "schedule_p_1988_1997.csv").open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            origin, lag = int(row["AccidentYear"]) - FIRST, int(row["DevelopmentLag"]) - 1
            squares[row["LOB"], row["GRCODE"]][:, origin, lag] = float(row["CumPaidLoss"]), float(row["EarnedPremNet"])
    for square, premiums in squares.values():
        paid = Triangle(ORIGINS, square, ORIGINS[-1] + len(ORIGINS)).as_at(CLOSING)
        yield paid, Series(ORIGINS, premiums[:, 0]), square[:, -1].sum() - paid.latest.sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    triangles, premiums, outcomes = zip(*read_lines(parser.parse_args().folder), strict=True)
    warnings.simplefilter("error")
    results = {
        each.__name__: list(map(each, triangles)) for each in (chain_ladder, london_chain, sherman, hertig, de_vylder)
    }
    results["craighead"] = list(map(craighead, triangles, premiums))
    common = [
        line
        for line, outcome in enumerate(outcomes)
        if outcome > 0 and not any(each[line].reason for each in results.values())
    ]
    print(f"| Method | Results, of {len(triangles)} | Median error, on {len(common)} lines |\n|---|---|---|")
    for name, each in results.items():
        error = np.median([abs(each[line].reserve / outcomes[line] - 1) for line in common])
        print(f"| `{name}` | {sum(not result.reason for result in each)} | {error:.1%} |")
    passed = [
        outcome > each.quantile_995
        for each, outcome in zip(results["hertig"], outcomes, strict=True)
        if not each.reason
    ]
    print(f"\nThe run-off passes Hertig's 99.5% point on {sum(passed)} of {len(passed)} lines.")


if __name__ == "__main__":
    main()
