"""How often the warning of amounts that keep rising fires on real triangles, and how many increments it catches.

    python validation/rising_amounts.py PUBLIC_FOLDER

The folder holds Schedule P and the published triangles, which this project does not ship. Prints a Markdown table.
"""

import argparse
from pathlib import Path

from public_data import CLOSING, schedule_p, wide_triangle

from uspcal.reading.triangles.triangle import keeps_rising

PUBLISHED = ("taylor_ashe", "merz_wuthrich_2008", "raa", "mortgage", "quarg_mack_paid", "quarg_mack_incurred")
SHIPPED = Path(__file__).parent.parent / "configs" / "data"


def main(folder):
    lines = [line.triangle for line in schedule_p(folder) if line.is_positive]
    published = [wide_triangle(folder, name) for name in PUBLISHED]
    published += (wide_triangle(SHIPPED, path.stem) for path in sorted(SHIPPED.glob("medical*_paid.csv")))
    samples = {
        "Published triangles": published,
        **{
            f"Schedule P, last {years} accident years": [paid.between(CLOSING - years + 1, CLOSING) for paid in lines]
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
