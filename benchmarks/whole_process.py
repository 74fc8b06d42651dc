"""Times whole commands against `python -c "import chainladder"`.

python benchmarks/whole_process.py [--repeats N]

The exit status is 1 if a target is missed.
"""

import argparse
import csv
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from targets import Target, best_times, python, report

from uspcal.law import SEGMENTS
from uspcal.starter.made_up import history, paid, wide

MEDICAL = Path(__file__).parents[1] / "configs" / "medical_liability.yaml"
LIMITS = {"medical study": 2.5, "16 segments": 5, "--help": 0.15}
YEARS = 15
FACTORS = [1.95, 1.25, 1.12, 1.07, 1.04, 1.025, 1.015, 1.008, 1.004, 1.002, 1.001]


def sixteen_segments(folder: Path) -> Path:
    """MADE-UP data: every segment has 15 years, and both lognormal premium methods and both reserve methods."""
    rng, segments = np.random.default_rng(1), {}

    def table(name: str, rows: list) -> str:
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return f"{name}.csv"

    for key in SEGMENTS:
        gross, net = (history(rng, "year premium loss", YEARS, volume, 0.75, 0.08) for volume in (96_000, 85_000))
        runoff = history(rng, "year opening closing_plus_paid", YEARS, 128_000, 0.99, 0.06)
        segments[key] = {
            "volume": {"premium": 90_000, "reserve": 130_000},
            "premium": {
                "lognormal_gross": {"history": table(f"{key}_gross", gross)},
                "lognormal_net": {"history": table(f"{key}_net", net)},
            },
            "reserve": {
                "lognormal": {"history": table(f"{key}_runoff", runoff)},
                "merz_wuthrich": {"paid": table(f"{key}_paid", wide(paid(rng, YEARS, 23_000, FACTORS, 0.15)))},
            },
        }
    facts = {"format": 1, "undertaking": {"name": "Made-up Insurance"}, "data": {"made_up": True}, "currency": "EUR"}
    (folder / "sixteen.yaml").write_text(yaml.safe_dump(facts | {"reference_date": "2025-12-31", "segments": segments}))
    return folder / "sixteen.yaml"


def targets(repeats: int) -> list[Target]:
    with tempfile.TemporaryDirectory() as name:
        out, one_core, sixteen = Path(name) / "packs", Path(name) / "one_core", sixteen_segments(Path(name))
        contenders = {
            "import chainladder": python("-c", "import chainladder"),
            "medical study": python("-m", "uspcal", "run", MEDICAL, "--out", out),
            "16 segments": python("-m", "uspcal", "run", sixteen, "--out", out),
            "16 segments, one core": python("-m", "uspcal", "run", sixteen, "--out", one_core, USPCAL_THREADS="1"),
            "--help": python("-m", "uspcal", "--help"),
        }
        times = best_times(contenders, repeats)
        manifests = {(folder / sixteen.stem / "manifest.json").read_bytes() for folder in (out, one_core)}
    yardstick = times["import chainladder"]
    return [
        *(Target(f"{name}, over the import", times[name] / yardstick, most=most) for name, most in LIMITS.items()),
        Target("Different packs on one core and on all", len(manifests) - 1, most=0),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    sys.exit(not report(targets(parser.parse_args().repeats)))
