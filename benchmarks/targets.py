"""What the benchmarks share: timing, peak memory, and the report of each ratio against its target."""

import compileall
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

# pip compiled the peers. A checkout is never compiled where PYTHONDONTWRITEBYTECODE is set, and would be on the clock.
compileall.compile_dir(Path(find_spec("uspcal").origin).parent, quiet=1)


class Target(NamedTuple):
    name: str
    figure: float
    least: float | None = None
    most: float | None = None

    @property
    def holds(self) -> bool:
        return self.figure >= self.least if self.most is None else self.figure <= self.most

    def __str__(self) -> str:
        limit = f"at least {self.least:g}" if self.most is None else f"at most {self.most:g}"
        return f"{self.name}: {self.figure:,.2f} ({limit}){'' if self.holds else ' MISSED'}"


def report(targets: Iterable[Target]) -> bool:
    """Whether all hold."""
    targets = list(targets)
    print(*targets, sep="\n", flush=True)
    return all(target.holds for target in targets)


def best_times(contenders: dict[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """They take turns, so that they share any noise."""
    best = dict.fromkeys(contenders, float("inf"))
    for name in list(contenders) * repeats:
        start = time.perf_counter()
        contenders[name]()
        best[name] = min(best[name], time.perf_counter() - start)
    for name, seconds in best.items():
        print(f"  {name}: {seconds:.4g} s", flush=True)
    return best


def peak_megabytes() -> float:
    """Of this process so far, on a Unix system."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def python(*arguments: object, **variables: str) -> Callable[[], object]:
    """A whole process."""
    command = [sys.executable, *map(str, arguments)]
    return lambda: subprocess.run(command, check=True, capture_output=True, env=os.environ | variables)
