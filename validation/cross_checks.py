"""Every cross-check on every line of Schedule P: a result or a reason each time, and no NaN or numerical warning.

    python validation/cross_checks.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv (Meyers and Shi; Casualty Actuarial Society; NAIC; through R raw), which this
project does not ship. It has no counts or recoveries, so MADE-UP ones are derived from the amounts. Exits with 1 on a
crash, a warning or a figure that is not finite.
"""

import argparse
import json
import sys
import warnings
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from public_data import FIRST, known, schedule_p
from pydantic import TypeAdapter

from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.table import CROSS_CHECKS
from uspcal.data import Triangle
from uspcal.pipeline.cross_checks.data import CrossCheckData
from uspcal.pipeline.cross_checks.running import PlannedCrossCheck
from uspcal.statistics.streams import Simulation
from uspcal.study.cross_checks.section import Methods

OPTIONS = {name: {} for name, record in CROSS_CHECKS.items() if not record.only_if_listed} | {
    "loss_ratio": {"loss_ratios": 0.7},
    "bornhuetter_ferguson": {"loss_ratios": 0.7},
    "benktander": {"loss_ratios": 0.7},
    "credibility_blend": {"loss_ratios": 0.7, "deviations": 0.1},
    "bootstrap": {"simulations": 2000},
    "mack_bootstrap": {"simulations": 2000},
    "recoveries": {"simulations": 2000},
}
# Further runs, by the name of their row: the method, and its options.
VARIANTS = {
    "benktander, selected": ("benktander", {"loss_ratios": 0.7, "alpha": 2, "factors": {8: 1.01}}),
    "cape_cod, classes": ("cape_cod", {"classes": 3, "alpha": 0}),
    "craighead, settled": ("craighead", {"settled_until": 1990}),
    "mack, uncertain tail": ("mack", {"tail": "exponential", "one_year_tail": "uncertain"}),
    "mack, given tail": ("mack", {"tail": 1.05, "tail_sigma": 1, "tail_error": 0.02}),
    "glm, effects": ("glm", {"tail": "effects"}),
    "glm, plain mean": ("glm", {"family": "plain_lognormal"}),
    "bootstrap, refitted": ("bootstrap", {"simulations": 1000, "tail": "exponential", "refit_tail": True}),
    "mack_bootstrap, refitted": ("mack_bootstrap", {"simulations": 1000, "tail": "sherman", "refit_tail": True}),
}


def planned(name, options):
    return PlannedCrossCheck(CROSS_CHECKS[name], Methods.model_validate({name: options}).listed[name])


def lines(folder):
    rng = np.random.default_rng(1)
    for line in sorted(schedule_p(folder), key=lambda line: (line.kind, line.company)):
        paid, incurred = known(line.paid), known(line.incurred)
        counts = np.ceil(np.fmax.accumulate(incurred.clip(min=0), axis=1) / 20) + 0 * paid
        recoveries = np.cumsum(np.diff(paid, axis=1, prepend=0) * rng.uniform(0.02, 0.12, paid.shape), axis=1)
        triangles = (Triangle.of(values, FIRST) for values in (paid, incurred, counts, recoveries))
        yield (line.kind, line.company), CrossCheckData(*triangles, line.premiums)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    every = list(lines(parser.parse_args().folder))
    methods = {name: planned(name, options) for name, options in OPTIONS.items()}
    methods |= {label: planned(*run) for label, run in VARIANTS.items()}
    counts, largest, adapter = defaultdict(Counter), defaultdict(float), TypeAdapter(CrossCheck)
    warnings.simplefilter("error")
    for key, data in every:
        for label, each in methods.items():
            try:
                result = each.run_with_stability(data, Simulation(0, 1))
                json.dumps(adapter.dump_python(result, mode="json"), allow_nan=False)
            except Exception as error:
                print(f"{key} {label}: {error!r}")
                counts[label]["failed"] += 1
                continue
            counts[label][result.status] += 1
            if result.reserve:
                largest[label] = max(largest[label], abs(result.reserve) / np.abs(data.paid.latest).sum())
    print(f"{len(every)} lines\n")
    print("| Method | Result | Reason | Failed | Largest reserve over payments |\n|---|--:|--:|--:|--:|")
    for name, count in counts.items():
        print(f"| `{name}` | {count['ok']} | {count['not_applicable']} | {count['failed']} | {largest[name]:.1f} |")
    return any(count["failed"] for count in counts.values())


if __name__ == "__main__":
    sys.exit(main())
