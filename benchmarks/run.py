"""Runs every benchmark in turn, on a machine that should be otherwise idle.

python benchmarks/run.py PUBLIC_FOLDER

The exit status is 1 if any target is missed.
"""

import argparse
import subprocess
import sys
from pathlib import Path

# Whether each takes the folder of public data.
BENCHMARKS = {
    "calibration": True,
    "whole_process": False,
    "simulations": False,
    "trial": False,
    "bootstrap": True,
    "correlated_chain_ladder": False,
    "ledger": False,
    "filing": False,
    "batch": True,
}


def passes(name: str, folder: Path) -> bool:
    print(f"\n== {name}", flush=True)
    script = Path(__file__).with_name(f"{name}.py")
    return subprocess.run([sys.executable, script, *[folder] * BENCHMARKS[name]]).returncode == 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    missed = [name for name in BENCHMARKS if not passes(name, folder)]
    sys.exit(f"\nMissed or failed: {', '.join(missed)}" if missed else 0)
