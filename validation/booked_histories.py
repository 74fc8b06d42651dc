"""Booked histories through a study's files against plain sums, and their USPs against rebuilt ones, on Schedule P.

    python validation/booked_histories.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv (Meyers and Shi; Casualty Actuarial Society; NAIC; through R raw), which this
project does not ship. The booked balance is incurred, bulk reserves included, less paid. Exits with 1 on a difference.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from back_test import LAW
from public_data import CLOSING, FIRST, SEGMENTS

from uspcal.findings import InputError, NotApplicable
from uspcal.methods.credibility import replaced
from uspcal.pipeline.load import load_study
from uspcal.pipeline.preparing.booked import rebuilt_case
from uspcal.preparation.rebuilding import FEWEST_ACCIDENT_YEARS

LARGEST = 24  # lines, by premium
TOLERANCE = 1e-12


def requests(rows, segment, folder):
    rows.to_csv(folder / "cells.csv", index=False, columns=["origin", "development", "paid", "best estimate"])
    first = rows[rows.development == 1]
    first.to_csv(folder / "premiums.csv", index=False, columns=["origin", "premium"])
    preparation = {"paid": {"file": "cells.csv", "amounts": "cumulative"}, "best_estimate": "cells.csv"}
    methods = {"premium": {"lognormal_net": {}}, "reserve": {"lognormal": {}}}
    study = {
        "format": 1,
        "undertaking": {"name": "Schedule P"},
        "reference_date": f"{CLOSING}-12-31",
        "law_date": "2026-12-31",
        "currency": "USD",
        "segments": {segment: {"preparation": preparation | {"premiums": "premiums.csv", "basis": "net"}, **methods}},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    loaded = load_study(folder / "study.yaml")
    return [loaded.requests[segment, risk][0] for risk in methods]


def plain(rows):
    """From incurred amounts: a year's run-off is its opening reserve plus their rise."""
    cell = {(row.origin, row.origin + row.development - 1): row for row in rows.itertuples()}
    start = min(t for (_, t), row in cell.items() if row.incurred != row.paid)  # nothing but zeros is unknown
    first = [(i, cell[i, i].premium, cell[i, i].incurred) for i in range(start, CLOSING + 1)]
    runoff = []
    for t in range(start + 1, CLOSING + 1):
        opening = sum(cell[i, t - 1].incurred - cell[i, t - 1].paid for i in range(FIRST, t))
        runoff.append(
            (t, opening, opening + sum(cell[i, t].incurred - cell[i, t - 1].incurred for i in range(FIRST, t)))
        )
    return first, runoff


def usp(case, segment):
    if isinstance(estimate := case.estimate(), NotApplicable):
        return np.nan
    return replaced("reserve_deviation", segment, LAW, None).usp(estimate, LAW.credibility(segment, len(case.years)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    names = {"AccidentYear": "origin", "DevelopmentLag": "development", "CumPaidLoss": "paid", "IncurLoss": "incurred"}
    table = pd.read_csv(parser.parse_args().folder / "schedule_p_1988_1997.csv")
    table = table.rename(columns=names | {"EarnedPremNet": "premium"}).query("origin + development - 1 <= @CLOSING")
    table["best estimate"] = table.incurred - table.paid
    lines, refused, differing = [], [], 0
    with tempfile.TemporaryDirectory() as folder:
        for (kind, company), rows in table.groupby(["LOB", "GRCODE"]):
            if min(rows.paid.min(), rows.premium.min()) <= 0:
                continue
            try:
                found = requests(rows, SEGMENTS[kind], Path(folder))
            except InputError as error:
                refused.append(f"{kind} {company}: {error}")
                continue
            histories = (
                np.column_stack([h.years, h.exposure, h.outcome]) for h in (each.case.history for each in found)
            )
            differing += not all(
                one.shape == np.shape(other) and np.allclose(one, other, rtol=TOLERANCE, atol=0)
                for one, other in zip(histories, plain(rows), strict=True)
            )
            cases = found[1].case, rebuilt_case(found[1].recipe)
            booked, rebuilt = (100 * usp(case, SEGMENTS[kind]) for case in cases)
            common = 100 * usp(cases[0].between(FIRST + FEWEST_ACCIDENT_YEARS, CLOSING), SEGMENTS[kind])
            lines.append({"size": rows.premium.sum(), "gap": booked - rebuilt, "common": common - rebuilt})
    print(
        f"{len(lines)} lines with positive payments and premiums; {differing} differ; {len(refused)} more are refused."
    )
    print(*refused, sep="\n")
    compared = pd.DataFrame(lines).dropna().sort_values("size")
    for group in (compared, compared.tail(LARGEST)):
        gap, common = group[["gap", "common"]].abs().median()
        print(f"The {len(group)} largest lines: median gap {gap:.1f} points, and {common:.1f} on the common years.")
        print(f"The booked USP is the lower in {sum(group.gap < 0)}.")
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main())
