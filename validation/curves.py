"""The cross-checks that fit a line or a curve, on each line of Schedule P at the end of 1997, against its run-off.

    python validation/curves.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv (Meyers and Shi; Casualty Actuarial Society; NAIC; through R raw), which this
project does not ship. Prints a Markdown table, and exits with 1 on a crash or a numerical warning.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
from public_data import schedule_p

from uspcal.cross_checks import chain_ladder, craighead, de_vylder, hertig, london_chain, sherman


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    lines = schedule_p(parser.parse_args().folder)
    triangles, premiums, outcomes = zip(*((line.triangle, line.premiums, line.run_off) for line in lines), strict=True)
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
