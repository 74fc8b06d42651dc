"""How often do the tests make a sound sample "not supported", and an unsound one?

    python validation/assessment.py [--samples 3000] [--power-samples 250]

Each sample is fitted and tested against 199 draws of its own, by the code that a study runs. Prints Markdown tables,
and exits with 1 if more than 6.5% of the sound samples of any method and length are not supported.
"""

import argparse
import sys
from dataclasses import replace

import lognormal_tests
import numpy as np
import revision
from printing import header, row
from triangle_tests import triangles

from uspcal.data import Claims, History
from uspcal.data.annuities import Increases
from uspcal.methods.excess_of_loss.assumptions import TESTS as CLAIMS_TESTS
from uspcal.methods.excess_of_loss.departures import DEPARTURES as CLAIMS_DEPARTURES
from uspcal.methods.lognormal.assumptions import assess_history
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.merz_wuthrich.assumptions import assess_triangle
from uspcal.methods.revision.assumptions import SURGE, TAIL_FREEDOM, assess_increases
from uspcal.methods.stop_loss.assumptions import examine_annual_losses
from uspcal.methods.stop_loss.estimator import estimate_stop_loss
from uspcal.methods.treaty.assumptions import assess_amounts, simulate_null
from uspcal.pipeline.application.assessment import reasons_from_tests
from uspcal.statistics.overall import overall_p_value
from uspcal.statistics.verdicts import judge

DRAWS, YEARS, HIGHEST_RATE = 199, (5, 10, 15), 0.065
CLAIMS_A_YEAR = 10


# Each of these draws one sample and gives its tests. Without a departure the sample is sound.
def lognormal(years, rng, departure=None):
    if departure:
        x = 1.07 ** np.arange(years)
        y = departure(x, years, rng)
    else:
        x, (y,) = lognormal_tests.LAWS[rng.integers(len(lognormal_tests.LAWS))].draw(years, 1, rng)
    fit = estimate_lognormal(History(np.arange(years), x, y))
    return assess_history(fit, DRAWS, rng)


def merz_wuthrich(years, rng, departure=None):
    return assess_triangle(triangles(years, 1, rng, departure=departure)[0], DRAWS, rng)


def excess_of_loss(years, rng, departure=None):
    count = years * CLAIMS_A_YEAR
    logs = departure.law(departure.size, (1, count), rng)[0] if departure else rng.standard_normal(count)
    return assess_amounts(CLAIMS_TESTS, logs, simulate_null(count, DRAWS, rng))


def stop_loss(years, rng, departure=None):
    return _annual_losses(departure(rng, years) if departure else rng.standard_normal(years), rng)


def two_risk_groups(years, rng):
    """Under a stop loss, with a correlation of 0.8 between the logarithms of their annual losses."""
    groups = np.sqrt(0.8) * rng.standard_normal(years) + np.sqrt(0.2) * rng.standard_normal((2, years))
    named = zip("AB", groups, strict=True)
    return judge([replace(test, group=name) for name, logs in named for test in _annual_losses(logs, rng)])


def _annual_losses(logs, rng):
    fit = estimate_stop_loss(Claims(2001 + np.arange(len(logs)), np.exp(0.3 * logs)), 1.0, 1.0)
    return examine_annual_losses(fit, draws=DRAWS, rng=rng)[0]


def revision_risk(years, rng, departure=None):
    law = revision.PORTFOLIOS[0]
    while True:  # until the method applies
        counts = revision.draw_counts(law, years - 1, rng)
        counts[0] *= SURGE if departure else 1
        if counts.sum() > 1 and counts.var(ddof=1) > counts.mean() * (1 + 1e-9):
            break
    logs = rng.standard_t(TAIL_FREEDOM, counts.sum()) if departure else rng.standard_normal(counts.sum())
    increases = Increases(np.arange(1, years), counts + 1_000, counts, np.exp(law.log_deviation * logs))
    return assess_increases(increases, draws=DRAWS, rng=rng)


SOUND = {
    "Lognormal": lognormal,
    "Merz-Wüthrich": merz_wuthrich,
    "Excess of loss": excess_of_loss,
    "Stop loss": stop_loss,
    "Stop loss, two correlated risk groups": two_risk_groups,
    "Revision": revision_risk,
}
UNSOUND = (
    ("Lognormal", "Ratio drifting by 2% a year", lognormal_tests.drift),
    ("Lognormal", "Autocorrelation of 0.7", lognormal_tests.autoregression),
    ("Lognormal", "Pareto ratios", lognormal_tests.pareto_ratio),
    ("Merz-Wüthrich", "Calendar years 40% up or down", "calendar_effect"),
    ("Merz-Wüthrich", "Accident years 30% up or down", "origin_independence"),
    ("Excess of loss", "Pareto tail on the largest 10%", CLAIMS_DEPARTURES["tail_fit"]),
    ("Stop loss", "Fréchet losses", lambda rng, years: rng.gumbel(size=years)),
    ("Revision", "One count tripled, and Student tails", True),
)


def rates(families):
    """Not supported; rejected by Holm's rule; one or the other."""

    def outcomes(tests):
        unsupported = any(
            each.leads_to == "not_supported" for each in reasons_from_tests(tests, overall_p_value(tests))
        )
        rejected = any(test.verdict == "rejected" for test in tests)
        return unsupported, rejected, unsupported or rejected

    return np.mean([outcomes(tests) for tests in families], axis=0)


def cell(shares):
    return "{:.1%} ({:.1%}, {:.1%})".format(*shares)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, default=3_000)
    parser.add_argument("--power-samples", type=int, default=250)
    asked = parser.parse_args()
    lengths, misses = [f"{years} years" for years in YEARS], []
    print("Not supported; in brackets, rejected by Holm's rule, and one or the other\n")
    header(f"{asked.samples:,} sound samples", *lengths)
    for number, (name, method) in enumerate(SOUND.items()):
        streams = {years: np.random.default_rng([0, number, years]) for years in YEARS}
        found = {years: rates(method(years, rng) for _ in range(asked.samples)) for years, rng in streams.items()}
        row(name, *map(cell, found.values()))
        misses += [f"{name} at {years} years: {each[0]:.2%}" for years, each in found.items() if each[0] > HIGHEST_RATE]
    print()
    header(f"{asked.power_samples:,} unsound samples", "Departure", *lengths)
    for number, (name, words, departure) in enumerate(UNSOUND):
        streams = {years: np.random.default_rng([1, number, years]) for years in YEARS}
        drawn = (
            [SOUND[name](years, rng, departure) for _ in range(asked.power_samples)] for years, rng in streams.items()
        )
        row(name, words, *(cell(rates(families)) for families in drawn))
    print("", *(f"MISS: {miss}" for miss in misses), sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
