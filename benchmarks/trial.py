"""Times how soon the composite study's figures follow a change, against `import chainladder`.

python benchmarks/trial.py [--repeats N] [--peer PYTHON]

Times are processor times, so a busy machine will do. The exit status is 1 if a target is missed.
"""

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from targets import Target, report

from uspcal.reporting.html.render import render_excerpt
from uspcal.workbench.exploring.comparison import comparison
from uspcal.workbench.exploring.trial import Trial
from uspcal.workbench.store import Store, StoredStudy

CONFIGS = Path(__file__).parents[1] / "configs"
CHANGES = {
    "years": {"segments.medical_expense.premium.lognormal_net.years[1]": "2013"},
    "method": {"segments.motor_liability.premium.use": "lognormal_gross"},
    "index": {"segments.marine_aviation_transport.preparation.indexation.claims": "5"},
    "retention": {"segments.general_liability.premium.excess_of_loss.retention": "1500"},
}


def follow(study: StoredStudy, typed: dict[str, str]) -> None:
    """What the Explore screen does, from the value typed to the HTML of the figures and charts."""
    trial = Trial(study)
    trial.change(typed)
    own, tried = trial.trials.own, trial.trials.figures(trial.changes)
    assert tried.solvency != own.solvency, "the change moves nothing"
    render_excerpt(comparison(own, tried, next(iter(typed)).split(".")[1]).blocks)
    trial.drop()


def processor_time(job: Callable[[], object]) -> float:
    """Of this process and of those that it waits for."""

    def spent() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = spent()
    job()
    return spent() - start


def targets(study: StoredStudy, repeats: int, peer: str) -> list[Target]:
    Trial(study)  # opening the screen reads the tables
    yardstick = partial(subprocess.run, [peer, "-c", "import chainladder"], check=True)
    rounds = [
        {"import": processor_time(yardstick)}
        | {name: processor_time(partial(follow, study, typed)) for name, typed in CHANGES.items()}
        for _ in range(repeats)
    ]
    # A user makes each change once, so ours is the worst time, and the yardstick's its best.
    quickest = min(each["import"] for each in rounds)
    slowest = {name: max(each[name] for each in rounds) for name in CHANGES}
    for name, seconds in {"import chainladder": quickest, **slowest}.items():
        print(f"  {name}: {seconds:.3g} s")
    return [Target(f"{name}, over the import", seconds / quickest, most=0.1) for name, seconds in slowest.items()]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peer", default=sys.executable, help="a Python that has chainladder")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        composite = Store(shutil.copytree(CONFIGS, Path(folder) / "configs")).study("composite.yaml")
        sys.exit(not report(targets(composite, arguments.repeats, arguments.peer)))
