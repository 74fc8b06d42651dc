"""Runs a study for each line of Schedule P, with full packs, and measures how the batch scales.

python benchmarks/batch.py PUBLIC_FOLDER

The folder holds schedule_p_1988_1997.csv. It needs two cores, and takes about 15 minutes. The exit status is 1 if a
target is missed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import psutil
import yaml
from targets import Target, report

SEGMENTS = {
    "ppauto": "motor_liability",
    "comauto": "motor_liability",
    "othliab": "general_liability",
    "prodliab": "general_liability",
    "medmal": "general_liability",
    "wkcomp": "workers_compensation",
}
MOST_MEMORY_GROWTH = 1.25  # "flat": ten times the studies may cost a quarter more


class Measure(NamedTuple):
    seconds: float
    megabytes: float  # the peak of all the processes together
    states: Counter


def write_studies(public: Path, folder: Path) -> list[Path]:
    """All read two shared tables. Each has a net premium method and both reserve methods."""
    table = pd.read_csv(public / "schedule_p_1988_1997.csv").query("DevelopmentYear <= 1997")
    table["line"] = table.LOB + "_" + table.GRCODE.astype(str)
    names = {"AccidentYear": "origin", "DevelopmentLag": "development", "CumPaidLoss": "amount"}
    table.rename(columns=names)[["line", *names.values()]].to_csv(folder / "paid.csv", index=False)
    names = {"AccidentYear": "year", "EarnedPremNet": "premium", "IncurLoss": "loss"}
    table.query("DevelopmentLag == 1").rename(columns=names)[["line", *names.values()]].to_csv(
        folder / "history.csv", index=False
    )
    studies = []
    for line, last in table.query("AccidentYear == 1997").set_index("line").iterrows():
        paid = {"file": "paid.csv", "where": {"line": line}, "amounts": "cumulative"}
        segment = {
            "volume": {"premium": max(last.EarnedPremNet, 0), "reserve": last.PostedReserve97},
            "premium": {"lognormal_net": {"history": {"file": "history.csv", "where": {"line": line}}}},
            "reserve": {"lognormal": {"paid": dict(paid)}, "merz_wuthrich": {"paid": paid}},
        }
        facts = {"format": 1, "undertaking": {"name": last.GRNAME}, "currency": "USD", "unit": 1000}
        dates = {"reference_date": "1997-12-31", "law_date": "2026-12-31"}
        studies.append(folder / f"{line}.yaml")
        studies[-1].write_text(yaml.safe_dump(facts | dates | {"segments": {SEGMENTS[last.LOB]: segment}}))
    return studies


def processor_seconds() -> float:
    """Of the ended batches. It tells idle workers from a machine that has slowed down."""
    times = os.times()
    return times.children_user + times.children_system


def measured(studies: list[Path], workers: int) -> Measure:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "uspcal", "run", *studies, "--out", out, "--jobs", str(workers)]
        start, used_before, peak = time.perf_counter(), processor_seconds(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
            time.sleep(0.2)
        seconds, used = time.perf_counter() - start, processor_seconds() - used_before
        summary = pd.read_excel(Path(out) / "summary.xlsx", engine="calamine")
        has_pack = summary.Study.map(lambda name: (Path(out) / name / "manifest.json").exists())
    unexplained = (summary.Status == "failed") | (~has_pack & summary.Reason.isna())
    states = Counter(summary.Status.mask(unexplained, "failed"))
    print(
        f"  {len(studies)} studies, {workers} at a time: {seconds:.1f} s, {used:.1f} s of processor time, "
        f"{peak / 1e6:.0f} MB, {dict(states)}",
        flush=True,
    )
    for reason in summary.Reason[unexplained]:
        print(f"    {reason}")
    return Measure(seconds, peak / 1e6, states)


def targets(public: Path) -> list[Target]:
    with tempfile.TemporaryDirectory() as folder:
        studies = write_studies(public, Path(folder))
        few, alone, every = measured(studies[::10], 2), measured(studies, 1), measured(studies, 2)
    return [
        Target(
            "Studies with neither a pack nor a reason",
            len(studies) - every.states.total() + every.states["failed"],
            most=0,
        ),
        Target("Two workers, speed-up", alone.seconds / every.seconds, least=1.7),
        Target("Ten times the studies, time", every.seconds / few.seconds, most=11),
        Target("Ten times the studies, memory", every.megabytes / few.megabytes, most=MOST_MEMORY_GROWTH),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    sys.exit(not report(targets(parser.parse_args().folder)))
