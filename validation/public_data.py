"""The public data that the scripts read from their FOLDER. docs/validation/scripts.md lists the files."""

import csv
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from uspcal.data import History, Series, Triangle

# R ChainLadder 0.2.21, with Mack's rule for the last variance: reserve, Mack's error, one-year error.
R_VALUES = {
    "taylor_ashe": (18_680_855.61, 2_447_094.86, 1_778_967.66),
    "merz_wuthrich_2008": (2_237_826.11, 108_401.39, 81_080.55),
    "raa": (52_135.23, 26_909.01, 25_181.95),
    "mortgage": (14_546_730.14, 3_728_870.24, 3_105_043.11),
}

FIRST, CLOSING = 1988, 1997
ORIGINS = np.arange(FIRST, CLOSING + 1)
SEGMENTS = {
    "ppauto": "motor_liability",
    "comauto": "motor_liability",
    "othliab": "general_liability",
    "prodliab": "general_liability",
    "medmal": "general_liability",
    "wkcomp": "workers_compensation",
}
_LARGE_PREMIUM = 5_000  # thousands of dollars, in every year


@dataclass(frozen=True)
class Line:
    """One company's line in Schedule P. Its amounts are full squares, by accident year and development year."""

    kind: str
    company: int
    paid: np.ndarray
    incurred: np.ndarray
    premiums: Series  # net earned

    @property
    def segment(self):
        return SEGMENTS[self.kind]

    @property
    def is_large(self):
        return self.premiums.at(ORIGINS).min() >= _LARGE_PREMIUM

    @property
    def triangle(self):
        """Of payments, at the closing."""
        return Triangle.of(known(self.paid), FIRST)

    @property
    def history(self):
        """The premium, and the incurred loss at the end of the first year."""
        return History(ORIGINS, self.premiums.at(ORIGINS), self.incurred[:, 0])

    @property
    def run_off(self):
        """What was paid after the closing, up to the last development year."""
        return self.paid[:, -1].sum() - self.triangle.latest.sum()

    @property
    def is_positive(self):
        return min(np.nanmin(known(self.paid)), self.history.exposure.min(), self.history.outcome.min()) > 0


def schedule_p(folder):
    """Every line, in the order of the file."""
    squares = defaultdict(lambda: np.full((3, len(ORIGINS), len(ORIGINS)), np.nan))
    with (folder / "schedule_p_1988_1997.csv").open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            origin, lag = int(row["AccidentYear"]) - FIRST, int(row["DevelopmentLag"]) - 1
            amounts = [float(row[column]) for column in ("CumPaidLoss", "IncurLoss", "EarnedPremNet")]
            squares[row["LOB"], int(row["GRCODE"])][:, origin, lag] = amounts
    return [
        Line(*key, paid, incurred, Series(ORIGINS, premiums[:, 0]))
        for key, (paid, incurred, premiums) in squares.items()
    ]


def known(square, year=CLOSING):
    return np.where(ORIGINS[:, None] + np.arange(len(ORIGINS)) <= year, square, np.nan)


def wide_triangle(folder, name):
    return Triangle.of(np.genfromtxt(folder / f"{name}.csv", delimiter=",", skip_header=1)[:, 1:])
