"""The Munich chain ladder against the published example, and on every line of Schedule P at the end of 1997.

    python validation/cross_checks_joint.py PUBLIC_FOLDER

The folder holds quarg_mack_paid.csv, quarg_mack_incurred.csv (Quarg and Mack, 2004) and schedule_p_1988_1997.csv
(Meyers and Shi), which this project does not ship. Exits with 1 on a miss.
"""

import argparse
import sys
import warnings
from pathlib import Path

import numpy as np
from public_data import FIRST, known, schedule_p, wide_triangle

from uspcal.cross_checks import chain_ladder, munich
from uspcal.data import Triangle


def published_example(folder):
    paid, incurred = (wide_triangle(folder, f"quarg_mack_{name}") for name in ("paid", "incurred"))
    result = munich(paid, incurred)
    figures = (
        ("Paid ultimate", sum(result.ultimates.values()), "32121.50"),
        ("Incurred ultimate", sum(result.variants["incurred"].ultimates.values()), "32719.51"),
        ("Paid lambda", result.details["lambda_paid"].value, "0.636021"),
        ("Incurred lambda", result.details["lambda_incurred"].value, "0.436187"),
    )
    print("| Figure | Ours | Expected |\n|---|---|---|")
    misses = 0
    for name, value, expected in figures:
        ours = f"{value:.{len(expected.partition('.')[2])}f}"
        misses += ours != expected
        print(f"| {name} | {ours} | {expected} |")
    return misses


def print_market(folder):
    """The error is that of the total paid by the tenth development year, over the amount then paid."""
    lines = schedule_p(folder)
    print("\n| Smoothed | Results | Warned of divergence | Median error | Chain ladder's | Errors over 100% |")
    print("|---|---|---|---|---|---|")
    for smooth in (False, True):
        errors, diverging = [], 0
        for line in lines:
            paid, incurred = (Triangle.of(known(each), FIRST) for each in (line.paid, line.incurred))
            result, outcome = munich(paid, incurred, smooth=smooth), line.paid[:, -1].sum()
            if result.status == "ok":
                ultimates = np.array([sum(each.ultimates.values()) for each in (result, chain_ladder(paid))])
                errors.append(np.abs(ultimates - outcome) / max(outcome, 1))
                diverging += any(finding.code == "munich_diverges" for finding in result.findings)
        ours, plain = np.median(errors, axis=0)
        wild = int((np.array(errors)[:, 0] > 1).sum())
        print(f"| {smooth} | {len(errors)} of {len(lines)} | {diverging} | {ours:.1%} | {plain:.1%} | {wild} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    public = parser.parse_args().folder
    warnings.simplefilter("error")
    missed = published_example(public)
    print_market(public)
    sys.exit(1 if missed else 0)
