"""Times how soon the composite study's figures follow a change, against `import chainladder`.

python benchmarks/trial.py [--repeats N] [--peer PYTHON]

Times are processor times, so a busy machine will do. The exit status is 1 if a target is missed.
"""

import argparse
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from targets import Target, report

from uspcal.api.trials import Trials

COMPOSITE = Path(__file__).parents[1] / "configs" / "composite.yaml"
CHANGES = {
    "years": {"medical_expense": {"premium": {"lognormal_net": {"years": ["2013", "2025"]}}}},
    "method": {"motor_liability": {"premium": {"use": "lognormal_gross"}}},
    "index": {"marine_aviation_transport": {"preparation": {"indexation": {"claims": "5%"}}}},
    "retention": {"general_liability": {"premium": {"excess_of_loss": {"retention": "1500"}}}},
}


def processor_time(job: Callable[[], object]) -> float:
    """Of this process and of those that it waits for."""

    def spent() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = spent()
    job()
    return spent() - start


def targets(repeats: int, peer: str) -> list[Target]:
    trials = Trials(COMPOSITE)
    trials.figures({})  # the screen opens on the study's own
    yardstick = partial(subprocess.run, [peer, "-c", "import chainladder"], check=True)
    rounds = [
        {"import": processor_time(yardstick)}
        | {name: processor_time(partial(trials.figures, changes)) for name, changes in CHANGES.items()}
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
    sys.exit(not report(targets(arguments.repeats, arguments.peer)))
