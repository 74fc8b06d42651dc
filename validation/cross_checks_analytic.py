"""Mack's model and the GLMs against R ChainLadder 0.2.21, and on every line of Schedule P.

    python validation/cross_checks_analytic.py PUBLIC_FOLDER

The folder holds taylor_ashe.csv, merz_wuthrich_2008.csv, raa.csv, mortgage.csv and schedule_p_1988_1997.csv, which this
project does not ship. Prints Markdown tables, and exits with 1 on a miss. A numerical warning is an error.
"""

import argparse
import sys
import warnings
from collections import Counter
from pathlib import Path

from public_data import R_VALUES, schedule_p, wide_triangle

from uspcal.cross_checks import glm, mack


def comparisons(folder):
    """What, ours, R's, and the decimals that R's value is given to."""
    for name, (reserve, error, one_year) in R_VALUES.items():
        result = mack(wide_triangle(folder, name))
        yield f"{name}: reserve", result.reserve, reserve, 2
        yield f"{name}: Mack error", result.standard_error, error, 2
        yield f"{name}: one-year error", result.one_year_standard_error, one_year, 2
        yield f"{name}: Poisson reserve", glm(wide_triangle(folder, name)).reserve, reserve, 2
    poisson = glm(wide_triangle(folder, "taylor_ashe"))
    yield "taylor_ashe: Poisson dispersion", poisson.details["dispersion"].value, 52_601.36, 2
    yield "taylor_ashe: Poisson error", poisson.standard_error, 2_945_646, 0
    yield "taylor_ashe: gamma reserve", poisson.variants["gamma"].reserve, 18_085_772, 0
    yield "taylor_ashe: gamma error", poisson.variants["gamma"].standard_error, 2_702_701, 0


def market_counts(folder):
    """By method: the results, the reasons, and the outcomes below and above the 95% interval of those that have one."""
    counts = {}
    for line in schedule_p(folder):
        paid, outcome = line.triangle, line.run_off
        results = {"mack": mack(paid)} | {name: glm(paid, family=name) for name in ("poisson", "gamma", "lognormal")}
        for name, result in results.items():
            count = counts.setdefault(name, Counter())
            count[result.status] += 1
            if law := result.distribution:
                points = dict(zip(law.levels, law.quantiles, strict=True))
                count["laws"] += 1
                count["below"] += int(outcome < points[0.025])
                count["above"] += int(outcome > points[0.975])
                count["beyond"] += int(outcome > points[0.995])
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warnings.simplefilter("error")
    misses = 0
    print("| Figure | Ours | R | Met |\n|---|---|---|---|")
    for what, ours, theirs, decimals in comparisons(folder):
        met = round(ours, decimals) == theirs
        misses += not met
        print(f"| {what} | {ours:,.2f} | {theirs:,.{decimals}f} | {'yes' if met else 'NO'} |")
    print("\n| Method | Results | Reasons | With a law | Below 2.5% | Above 97.5% | Above 99.5% |\n" + "|---" * 7 + "|")
    for name, count in market_counts(folder).items():
        cells = (str(count[key]) for key in ("ok", "not_applicable", "laws", "below", "above", "beyond"))
        print(f"| {name} | {' | '.join(cells)} |")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
