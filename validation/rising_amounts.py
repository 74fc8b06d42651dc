"""How often the warning of amounts that keep rising fires on real triangles, and how many increments it catches.

    python validation/rising_amounts.py PUBLIC_FOLDER

The folder holds Schedule P and the published triangles, which this project does not ship. Prints a Markdown table.
"""

import argparse
from pathlib import Path

import numpy as np
from data_quality import FIRST_YEAR, YEARS, schedule_p

from uspcal.data import Triangle
from uspcal.reading.triangles.triangle import keeps_rising

PUBLISHED = ("taylor_ashe", "merz_wuthrich_2008", "raa", "mortgage", "quarg_mack_paid", "quarg_mack_incurred")
SHIPPED = Path(__file__).parent.parent / "configs" / "data"


def wide(path):
    return Triangle.of(np.genfromtxt(path, delimiter=",", skip_header=1)[:, 1:])


def main(folder):
    lines, last = [line.paid for line in schedule_p(folder)], FIRST_YEAR + YEARS - 1
    published = [*(folder / f"{name}.csv" for name in PUBLISHED), *sorted(SHIPPED.glob("medical*_paid.csv"))]
    samples = {
        "Published triangles": [wide(path) for path in published],
        **{
            f"Schedule P, last {years} accident years": [paid.between(last - years + 1, last) for paid in lines]
            for years in (10, 7, 5)
        },
    }
    print("| Cumulative triangles | Warned of | Share |\n|---|---|---|")
    for name, triangles in samples.items():
        count = sum(map(keeps_rising, triangles))
        print(f"| {name} | {count} of {len(triangles)} | {count / len(triangles):.1%} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    main(parser.parse_args().folder)
