"""How often the statistical data quality checks flag sound data, and how often they catch a slip.

    python validation/data_quality.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv (from R raw), which this project does not ship. Prints a Markdown table.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from public_data import schedule_p

from uspcal.data import Claims, History, Triangle
from uspcal.findings import Message
from uspcal.quality.outliers import check_factors, check_ratios, check_volume_breaks
from uspcal.quality.repeats import check_identical_claims, check_repeated_years

DRAWS = 2_000
YEARS = 10
NAME = Message("data")


def drawn_triangle(rng, years, variation):
    """Gamma increments with variance in proportion to the mean; `variation` is that of a first-year payment."""
    pattern = np.diff(1 - np.exp(-((np.arange(years + 1) / 3) ** 1.3)))
    dispersion = variation**2 * pattern[0]
    values = rng.gamma(np.tile(pattern / dispersion, (years, 1)), dispersion).cumsum(axis=1)
    return Triangle.of(np.where(np.add.outer(range(years), range(years)) < years, values, np.nan))


def drawn_history(rng, years, deviation):
    return History(np.arange(years), np.ones(years), rng.lognormal(0, deviation, years))


def drawn_claims(rng, yearly, median):
    """Ten years of lognormal claims, rounded to whole units."""
    years = np.repeat(np.arange(YEARS), rng.poisson(yearly, YEARS))
    return Claims(years, np.ceil(rng.lognormal(np.log(median), 1.2, len(years))))


def slipped_cell(rng, triangle, multiple):
    cells = np.argwhere(triangle.observed[:-1])  # the youngest year has no factor
    values = triangle.values.copy()
    values[tuple(cells[rng.integers(len(cells))])] *= multiple
    return replace(triangle, values=values)


def slipped_loss(rng, history, multiple):
    return replace(history, outcome=history.outcome * np.where(rng.permutation(len(history)) == 0, multiple, 1))


def report(title, data, check, tables):
    flagged = [check([(NAME, table)]).status == "flagged" for table in tables]
    print(f"| {title} | {data} | {len(flagged):,} | {np.mean(flagged):.1%} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    lines = [line for line in schedule_p(parser.parse_args().folder) if line.is_positive]
    rng, draws = np.random.default_rng(1), range(DRAWS)
    large = [line for line in lines if line.is_large]
    samples = {"Schedule P, large": large, "Schedule P, all": lines}
    print("| Check | Data | Tables | Flagged |\n|---|---|--:|--:|")

    for years, variation in ((10, 0.1), (10, 0.3), (20, 0.3), (10, 0.6)):
        data = f"Simulated, {years} years, variation {variation:.0%}"
        report("Factors", data, check_factors, (drawn_triangle(rng, years, variation) for _ in draws))
    for data, sample in samples.items():
        report("Factors", data, check_factors, (line.triangle for line in sample))
    for multiple in (2, 10):
        slipped = (slipped_cell(rng, line.triangle, multiple) for line in large * 10)
        report("Factors", f"Schedule P, large, one cell times {multiple}", check_factors, slipped)

    for years, deviation in ((5, 0.1), (5, 0.3), (10, 0.3), (20, 0.3)):
        data = f"Simulated, {years} years, deviation {deviation:.0%}"
        report("Ratios", data, check_ratios, (drawn_history(rng, years, deviation) for _ in draws))
    for data, sample in samples.items():
        report("Ratios", data, check_ratios, (line.history for line in sample))
    for multiple in (2, 10):
        slipped = (slipped_loss(rng, line.history, multiple) for line in large * 10)
        report("Ratios", f"Schedule P, large, one loss times {multiple}", check_ratios, slipped)

    for data, sample in samples.items():
        report("Breaks in volume", data, check_volume_breaks, (line.premiums for line in sample))
    paid, histories = [line.triangle for line in lines], [line.history for line in lines]
    report("Repeated years", "Schedule P, all, triangles", lambda named: check_repeated_years([], named, []), paid)
    report("Repeated years", "Schedule P, all, histories", lambda named: check_repeated_years(named, [], []), histories)
    for yearly, median in ((10, 50), (200, 50), (200, 5)):
        data = f"Simulated, {yearly} claims a year, median {median}"
        report("Identical claims", data, check_identical_claims, (drawn_claims(rng, yearly, median) for _ in draws))


if __name__ == "__main__":
    main()
