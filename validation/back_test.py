"""Both reserve methods, calibrated on each line of Schedule P at the end of 1997, against what 1998 brought.

    python validation/back_test.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv (Meyers and Shi; Casualty Actuarial Society; NAIC; through R raw), which this
project does not ship. Prints Markdown tables, and exits with 1 if the count of a plain implementation is not met.
"""

import argparse
import sys
import warnings
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
from public_data import CLOSING, FIRST, ORIGINS, SEGMENTS, known, schedule_p
from scipy.stats import binomtest

from uspcal.capital.premium_reserve import DEVIATIONS_IN_SCR
from uspcal.findings import Message, NotApplicable
from uspcal.law import Law
from uspcal.methods.credibility import replaced
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich
from uspcal.preparation.book import Amounts, Book
from uspcal.preparation.rebuilding import PastClosings, rebuild
from uspcal.reserving.chain_ladder import chain_ladder

LAW = Law(date(2026, 12, 31))
# By a plain implementation of raw Merz-Wüthrich: lines that pass three deviations, of those with all amounts positive.
PLAIN_COUNT = (7, 346)


@dataclass(frozen=True)
class Trial:
    segment: str
    opening: float  # the reserve at the closing
    loss: float  # of the next year, as a share of it
    deviations: tuple[float, float, float]  # the raw estimate, the USP and the standard parameter

    @classmethod
    def of(cls, segment, estimate, years, opening, loss):
        standard = replaced("reserve_deviation", segment, LAW, None)
        usp = standard.usp(estimate, LAW.credibility(segment, years))
        return cls(segment, opening, loss / opening, (estimate, usp, standard.standard))


def is_positive(line):
    return np.nanmin(known(line.paid, CLOSING + 1)) > 0 and chain_ladder(known(line.paid, CLOSING)).reserves.sum() > 0


def chain_ladder_year(line):
    """The reserve at the closing, and the rise in the same accident years' ultimates a year later."""
    then = chain_ladder(known(line.paid, CLOSING))
    # The next accident year is not in the data. Its one cell enters no factor, and its ultimate is left out.
    later = chain_ladder(np.vstack([known(line.paid, CLOSING + 1), np.full(len(ORIGINS), np.nan)]))
    return then.reserves.sum(), later.ultimates[:-1].sum() - then.ultimates.sum()


def merz_wuthrich(line):
    fit = estimate_merz_wuthrich(line.triangle)
    if isinstance(fit, NotApplicable):
        return None
    return Trial.of(line.segment, fit.estimate, len(ORIGINS), *chain_ladder_year(line))


def lognormal(line, history, opening, loss):
    fit = estimate_lognormal(history)
    if isinstance(fit, NotApplicable) or opening <= 0:
        return None
    return Trial.of(line.segment, fit.estimate, len(history), opening, loss)


def lognormal_rebuilt(line):
    past = rebuild(Book(amounts=Amounts(line.triangle), premiums=NotApplicable(Message("none are needed"))))
    return None if isinstance(past, NotApplicable) else lognormal(line, past.runoff_history(), *chain_ladder_year(line))


def lognormal_booked(line):
    closings = np.arange(FIRST, CLOSING + 2)
    lags = closings[:, None] - ORIGINS
    paid, incurred = (
        np.where(lags == lags.clip(0, CLOSING - FIRST), square[ORIGINS - FIRST, lags.clip(0, CLOSING - FIRST)], np.nan)
        for square in (line.paid, line.incurred)
    )
    history = PastClosings(closings, ORIGINS, paid, incurred - paid).runoff_history()
    opening = history.exposure[-1]
    return lognormal(line, history.between(FIRST, CLOSING), opening, history.outcome[-1] - opening)


METHODS = {
    "Merz-Wüthrich": merz_wuthrich,
    "Lognormal, rebuilt reserves": lognormal_rebuilt,
    "Lognormal, booked reserves": lognormal_booked,
}


def exceedances(trials):
    return np.sum([trial.loss > DEVIATIONS_IN_SCR * np.array(trial.deviations) for trial in trials], axis=0).tolist()


def print_table(heading, groups):
    print(f"\n| {heading} | Lines | Raw estimate | USP | Standard | Median deviations |\n" + "|---" * 6 + "|")
    for name, trials in groups.items():
        counts = " | ".join(f"{count} ({count / len(trials):.1%})" for count in exceedances(trials))
        medians = ", ".join(f"{each:.1%}" for each in np.median([trial.deviations for trial in trials], axis=0))
        print(f"| {name} | {len(trials)} | {counts} | {medians} |")


def main():
    parser = argparse.ArgumentParser(description="The reserve methods against 1998, on Schedule P.")
    parser.add_argument("folder", type=Path, metavar="PUBLIC_FOLDER")
    warnings.simplefilter("error")
    lines = schedule_p(parser.parse_args().folder)
    positive = [line for line in lines if is_positive(line)]
    print(f"{len(positive)} of {len(lines)} lines have every paid cell to 1998, and the reserve, above 0.")
    trials = {name: list(filter(None, map(method, positive))) for name, method in METHODS.items()}
    if not np.isfinite([trial.loss for each in trials.values() for trial in each]).all():
        raise ValueError("a line has no loss for the year after the closing")
    print_table("Method", trials)
    for name, each in trials.items():
        groups = {f"`{key}`": [t for t in each if t.segment == key] for key in dict.fromkeys(SEGMENTS.values())}
        by_size = sorted(each, key=lambda trial: trial.opening)
        groups |= {"Smaller half by reserve": by_size[: len(each) // 2], "Larger half": by_size[len(each) // 2 :]}
        print_table(name, groups)
        for label, count in zip(("raw estimate", "USP"), exceedances(each), strict=False):
            low, high = binomtest(count, len(each)).proportion_ci(0.9)
            print(f"\nExact 90% interval of the {label}'s rate, if lines were independent: {low:.1%} to {high:.1%}.")
    found = exceedances(trials["Merz-Wüthrich"])[0], len(trials["Merz-Wüthrich"])
    if found != PLAIN_COUNT:
        print(f"\nMISS: raw Merz-Wüthrich gives {found}, and a plain implementation {PLAIN_COUNT}")
    return int(found != PLAIN_COUNT)


if __name__ == "__main__":
    sys.exit(main())
