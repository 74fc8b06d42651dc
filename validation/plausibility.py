"""How often the plausibility checks doubt real lines, and how often they catch a slip of unit.

    python validation/plausibility.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv (from R raw), which this project does not ship. Prints a Markdown table, and
exits with 1 if the premium histories miss their target.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from public_data import ORIGINS, schedule_p

from uspcal.data import History
from uspcal.findings import NotApplicable
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.merz_wuthrich.case import MerzWuthrichCase
from uspcal.methods.merz_wuthrich.keys import DEFAULT_TAIL_THRESHOLD
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.plausibility.figures import judged_estimate

TARGET = 0.06


def premium_request(line):
    return Request("lognormal_net", LognormalCase(line.history))


def runoff_request(line):
    """Booked reserves: incurred less paid at each year end, against what the same claims cost a year later."""
    paid, incurred = line.paid, line.incurred
    cells = [(np.arange(year), year - 1 - np.arange(year)) for year in range(1, len(ORIGINS))]
    opening = [(incurred[i, j] - paid[i, j]).sum() for i, j in cells]
    runoff = [(incurred[i, j + 1] - paid[i, j]).sum() for i, j in cells]
    return Request("lognormal", LognormalCase(History(ORIGINS[1:], opening, runoff), True))


def triangle_request(line):
    return Request("merz_wuthrich", MerzWuthrichCase(line.triangle, DEFAULT_TAIL_THRESHOLD))


def usable(requests):
    return [request for request in requests if not isinstance(request.case.estimate(), NotApplicable)]


def slipped(request, multiple):
    history = request.case.history
    return replace(request, whole=replace(request.case, history=replace(history, outcome=history.outcome * multiple)))


def report(title, requests):
    """Prints a row, and gives the share that is warned of or refused."""
    judged = [judged_estimate(request) for request in requests]
    refused = np.mean([isinstance(estimate, NotApplicable) for estimate, _ in judged])
    warned = np.mean([bool(warnings) for _, warnings in judged])
    ratio, deviation = (
        np.mean([any(each.code.endswith(kind) for each in warnings) for _, warnings in judged])
        for kind in ("ratio", "deviation")
    )
    print(f"| {title} | {len(judged)} | {ratio:.1%} | {deviation:.1%} | {warned:.1%} | {refused:.1%} |")
    return warned + refused


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    lines = schedule_p(parser.parse_args().folder)
    large = [line for line in lines if line.is_large]
    print("| Data | Usable | Ratio | Deviation | Either warning | Not applicable |\n|---|--:|--:|--:|--:|--:|")
    kinds = {"Premium histories": premium_request, "Run-off histories": runoff_request, "Triangles": triangle_request}
    doubted = {}
    for title, request_of in kinds.items():
        requests = usable(map(request_of, lines))
        doubted[request_of] = report(title, requests)
        report(f"{title}, large lines", usable(map(request_of, large)))
        for words, multiple in {} if request_of is triangle_request else {"over": 1e-3, "times": 1e3}.items():
            report(f"{title}, outcomes {words} 1,000", [slipped(request, multiple) for request in requests])
    return int(doubted[premium_request] > TARGET)


if __name__ == "__main__":
    sys.exit(main())
