"""A batch on a Dask cluster. Files travel with the tasks, so no file system need be shared."""

import shutil
import threading
import weakref
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import cached_property, partial
from hashlib import sha256
from pathlib import Path
from tempfile import mkdtemp
from typing import Any
from uuid import uuid4

from uspcal.batch.local import worker_died
from uspcal.batch.one_study import kept_outcome
from uspcal.batch.outcome import Outcome, contained, failed, outcome_of
from uspcal.batch.planning import Job
from uspcal.findings import InputError
from uspcal.pack.destination import check_destination
from uspcal.pack.layout import RESULTS
from uspcal.pack.manifest import current_corrections, current_versions
from uspcal.pack.writing import contents_of, write_contents
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.reading.grids import sharing_files

_ONE_AT_A_TIME = threading.Lock()
_CONNECTION_SECONDS = 20
_TASKS_PER_THREAD = 3  # in flight: enough to keep workers busy, and few enough to keep memory flat here


class _File:
    """A file that travels. It is on a worker's disk only while Dask holds it there."""

    def __init__(self, name: str, content: bytes) -> None:
        self._name, self._content = name, content

    def __reduce__(self) -> tuple[type["_File"], tuple[str, bytes]]:
        return _File, (self._name, self._content)

    @cached_property
    def path(self) -> Path:
        folder = Path(mkdtemp(prefix="uspcal-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        (folder / self._name).write_bytes(self._content)
        return folder / self._name


@dataclass(frozen=True)
class _Sent:
    job: Job
    loaded: LoadedStudy
    files: list[Any]  # their futures, which keep the files on the cluster


def run_on_cluster(jobs: Sequence[Job], address: str) -> Iterator[Outcome]:
    """Studies are checked and packs are written here; the workers compute. Dask runs a dead worker's tasks again."""
    with _client(address) as client:
        from distributed import wait

        running: dict[Any, _Sent] = {}

        def finished(most_left: int) -> Iterator[Outcome]:
            while len(running) > most_left:
                for future in wait(list(running), return_when="FIRST_COMPLETED").done:
                    sent = running.pop(future)
                    yield contained(sent.job.study, partial(_write, sent, future))

        in_flight = _TASKS_PER_THREAD * sum(client.nthreads().values())
        for job in jobs:
            if outcome := contained(job.study, partial(_send, client, job, running)):
                yield outcome
            yield from finished(in_flight)
        yield from finished(0)


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError.at(
            "--scheduler", "Dask is not installed.", "Install uspcal with its extra: uspcal[cluster]."
        ) from None
    try:
        client = Client(address, timeout=_CONNECTION_SECONDS, set_as_default=True)
    except (OSError, ValueError) as error:
        remedy = "Give the address that 'dask scheduler' prints, such as tcp://host:8786."
        raise InputError.at("--scheduler", f"No scheduler answers at {address} ({error}).", remedy) from None
    try:
        client.wait_for_workers(1, timeout=_CONNECTION_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError.at(
            "--scheduler", "The scheduler has no worker.", f"Start one: dask worker {address}"
        ) from None
    return client


def _send(client: Any, job: Job, running: dict[Any, _Sent]) -> Outcome | None:
    """An outcome if the study needs no worker."""
    if kept := kept_outcome(job):
        return kept
    with sharing_files():
        loaded = load_study(job.study)
    check_destination(loaded, job.folder, results_only=job.results_only, force=job.force)
    paths = {"": job.study, **loaded.folder.used}
    # A task named by its content is sent to each worker once, and can be made again if that worker dies.
    files = [
        client.submit(_File, path.name, content, key=f"uspcal-file-{sha256(content).hexdigest()}-{path.name}")
        for path in paths.values()
        for content in [path.read_bytes()]
    ]
    future = client.submit(
        _compute, list(paths)[1:], files, job.results_only, _edition(), key=f"uspcal-study-{uuid4().hex}"
    )
    running[future] = _Sent(job, loaded, files)
    return None


def _write(sent: _Sent, future: Any) -> Outcome:
    from distributed import KilledWorker

    try:
        contents = future.result()
    except KilledWorker:
        return worker_died(sent.job)
    except CancelledError:
        return failed(
            sent.job.study, "The cluster dropped the study.", "Check the scheduler, and run again with --resume."
        )
    kept_as = write_contents(contents, sent.loaded, sent.job.folder, force=sent.job.force)
    return outcome_of(sent.job.study, contents[RESULTS], moved_aside=kept_as)


def _compute(names: list[str], files: list[_File], results_only: bool, edition: dict[str, object]) -> dict[str, bytes]:
    """On a worker."""
    if differing := [name for name, theirs in _edition().items() if edition.get(name) != theirs]:
        cause = f"A worker has another version of {', '.join(differing)}, so the manifest would be untrue."
        raise InputError.at("--scheduler", cause, "Install the same versions on every machine.")
    study, *tables = (file.path for file in files)
    # The PDF library keeps state of its own, and Python's lock would leave threads little to gain.
    with _ONE_AT_A_TIME:
        with sharing_files():
            loaded = load_study(study, dict(zip(names, tables, strict=True)))
        return contents_of(compute_results(loaded), loaded, results_only=results_only)


def _edition() -> dict[str, object]:
    return {**current_versions(), "uspcal's corrections": current_corrections()}
