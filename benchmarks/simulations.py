"""Measures the peak memory of `uspcal run` on a study of one method and a plan, as the simulations rise to a million.

python benchmarks/simulations.py [--only STUDY] [--draws FEW MANY]

The peak is that of the whole process, so it shows no growth until the simulations need more than writing the pack does.
The exit status is 1 if a target is missed.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import yaml
from targets import Target, report

DATA = Path(__file__).resolve().parents[1] / "configs" / "data"
MOST_MEGABYTES = 400
BYTES_A_FIGURE = 8
RANKING_COPIES = 6  # of one statistic, while the samples are ranked
ENVELOPE_SHARE = 0.1  # of the samples that the envelope of a QQ plot may hold

# MADE UP. A plan projects the whole SCR.
OTHER_MODULES = {
    "market": 9000,
    "default": 900,
    "life": 0,
    "non_life": {"lapse": 0, "catastrophe": 0},
    "health": {"premium_reserve": 0, "lapse": 0, "life_like": 1500, "catastrophe": 0},
    "intangibles": 0,
    "operational": 900,
    "adjustment": 0,
}


class Study(NamedTuple):
    keys: dict
    statistics: int = 0  # simulated for each sample
    tests: int = 0  # each keeps the samples' p-values, for the overall test
    plotted: int = 0  # points whose envelope rests on every sample

    @property
    def bytes_a_draw(self) -> float:
        return BYTES_A_FIGURE * (self.statistics + self.tests + ENVELOPE_SHARE * self.plotted + RANKING_COPIES)


def segment(risk: str, method: str, volume: float, **keys: object) -> dict:
    section = {key: str(value) if isinstance(value, Path) else value for key, value in keys.items()}
    calibrated = {"volume": {"premium": volume, "reserve": 3 * volume}, risk: {method: section, "use": method}}
    return {"segments": {"general_liability": calibrated | {"non_proportional_cover": True}}}


def medical(risk: str, method: str, key: str, table: str) -> dict:
    """Real data of 23 years, credited in configs/data/README.md."""
    keys = {key: DATA / f"medical_liability_net_{table}.csv"}
    return segment(risk, method, 38e6, **keys) | {"reference_date": "2012-12-31", "unit": 1}


def excess_of_loss(folder: Path, count: int) -> dict:
    """MADE-UP claims."""
    path, rng = folder / f"claims_{count}.csv", random.Random(count)
    rows = (f"{2021 + claim % 5},{rng.lognormvariate(4, 1):.2f}\n" for claim in range(count))
    path.write_text("year,amount\n" + "".join(rows), encoding="utf-8")
    return segment("premium", "excess_of_loss", 30 * count, claims=path, retention=200, cover=5000)


def studies(folder: Path) -> dict[str, Study]:
    made_up = DATA / "composite"
    stop_loss = segment("premium", "stop_loss", 61_000, losses=made_up / "other_motor_losses.csv", retention=46_000)
    revision = {"revision": {"health": {"annuities": str(made_up / "annuities.csv")}}}
    return {
        "lognormal_premium": Study(medical("premium", "lognormal_net", "history", "history"), 6, 5, 23),
        "lognormal_reserve": Study(medical("reserve", "lognormal", "history", "runoff"), 6, 5, 22),
        "merz_wuthrich_10_years": Study(
            segment("reserve", "merz_wuthrich", 9000, paid=made_up / "liability_paid.csv"), 5, 5
        ),
        "merz_wuthrich_23_years": Study(medical("reserve", "merz_wuthrich", "paid", "paid"), 5, 5),
        # The tests take at most 30 million claims in all, so only a short list is drawn a million times.
        "excess_of_loss_30_claims": Study(excess_of_loss(folder, 30), 2, 2),
        "excess_of_loss_5000_claims": Study(excess_of_loss(folder, 5000), 2, 2),
        "stop_loss": Study(stop_loss, 2, 2, 10),
        "revision": Study(revision | {"segments": {"other_motor": {"volume": {"premium": 9000, "reserve": 5000}}}}),
    }


def peak_bytes(folder: Path, keys: dict, draws: int) -> int:
    facts = {"format": 1, "undertaking": {"name": "Made-up Insurance"}, "data": {"made_up": True}, "currency": "EUR"}
    study = facts | {"reference_date": "2025-12-31", "law_date": "2026-12-31", "unit": 1000} | keys
    study["other_modules"] = OTHER_MODULES
    year = int(study["reference_date"][:4])
    study |= {"simulations": draws, "plan": {"growth": "3%", "years": {year + ahead: {} for ahead in range(1, 6)}}}
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    command = [sys.executable, "-m", "uspcal", "run", folder / "study.yaml", "--out", folder / "packs"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The run failed.")
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def targets(only: str | None, few: int, many: int) -> Iterator[Target]:
    with tempfile.TemporaryDirectory() as folder:
        chosen = studies(Path(folder))
        for name in [only] if only else chosen:
            low, high = (peak_bytes(Path(folder), chosen[name].keys, draws) for draws in (few, many))
            print(f"  {name}: {low / 1e6:.0f} MB for {few:,}, {high / 1e6:.0f} MB for {many:,}", flush=True)
            yield Target(f"{name}, peak in MB", high / 1e6, most=MOST_MEGABYTES)
            yield Target(f"{name}, bytes a further draw", (high - low) / (many - few), most=chosen[name].bytes_a_draw)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", metavar="STUDY")
    parser.add_argument("--draws", type=int, nargs=2, default=(100_000, 1_000_000), metavar=("FEW", "MANY"))
    arguments = parser.parse_args()
    sys.exit(not report(targets(arguments.only, *arguments.draws)))
