"""A batch on a Dask cluster. Files travel with the tasks, so no file system need be shared."""

import os
import shutil
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from pathlib import Path
from tempfile import gettempdir
from typing import Any
from uuid import uuid4

from uspcal.batch.local import worker_died
from uspcal.batch.one_study import kept_outcome, written_outcome
from uspcal.batch.outcome import Outcome, contained, failed
from uspcal.batch.planning import Job
from uspcal.findings import InputError
from uspcal.pack.destination import check_destination
from uspcal.pack.manifest import current_corrections, current_versions
from uspcal.pack.plain_inputs import plain_inputs
from uspcal.pack.writing import contents_of
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.reading.formats.grids import forget_shared_files, sharing_files

_ONE_AT_A_TIME = threading.Lock()
_CONNECTION_SECONDS = 20
_TASKS_PER_THREAD = 3  # in flight: enough to keep workers busy, and few enough to keep memory flat here


class ClusterFailed(InputError):
    """The cluster can run no more of the batch."""


class _File:
    """A file that travels. It is on a worker's disk only while it is read, since a worker may end at any time."""

    def __init__(self, name: str, content: bytes) -> None:
        self._name, self._content, self._folder = name, content, f"uspcal-{uuid4().hex}"

    def __reduce__(self) -> tuple[type["_File"], tuple[str, bytes]]:
        return _File, (self._name, self._content)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        path = Path(gettempdir(), self._folder, self._name)
        path.parent.mkdir(0o700)
        try:
            path.write_bytes(self._content)
            os.utime(path, (0, 0))  # at the same place and time, it is parsed once for all studies
            yield path
        finally:
            shutil.rmtree(path.parent, ignore_errors=True)


@dataclass(frozen=True)
class _Sent:
    job: Job
    loaded: LoadedStudy
    files: list[Any]  # their futures, which keep the files on the cluster


def run_on_cluster(jobs: Sequence[Job], address: str) -> Iterator[Outcome]:
    """Studies are checked and packs are written here; the workers compute. Dask runs a dead worker's tasks again."""
    with _cluster(address) as client:
        running: dict[Any, _Sent] = {}

        def unless_lost(outcome: Outcome) -> Outcome:
            if outcome.state == "failed":
                _require_scheduler(client)
            return outcome

        def finished(most_left: int) -> Iterator[Outcome]:
            while len(running) > most_left:
                for future in _ended(client, list(running)):
                    sent = running.pop(future)
                    yield unless_lost(contained(sent.job.study, partial(_write, sent, future)))

        in_flight = _TASKS_PER_THREAD * _threads(client, address)
        for job in jobs:
            if outcome := contained(job.study, partial(_send, client, job, running)):
                yield unless_lost(outcome)
            yield from finished(in_flight)
        yield from finished(0)


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    client = _client(address)
    try:
        yield client
    finally:
        with suppress(Exception):  # a worker ends when it loses its scheduler, and its memory with it
            _require_scheduler(client)
            client.run(_forget, on_error="ignore")
        with suppress(OSError):
            client.close()


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError.at(
            "--scheduler", "Dask is not installed.", "Install uspcal with its extra: uspcal[cluster]."
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of versions, which are checked next
            return Client(address, timeout=_CONNECTION_SECONDS, set_as_default=True)
    except (OSError, ValueError) as error:
        remedy = "Give the address that 'dask scheduler' prints, such as tcp://host:8786."
        raise InputError.at("--scheduler", f"No scheduler answers at {address} ({error}).", remedy) from None
    except Exception as error:  # what Dask raises depends on both versions
        raise _other_version(f"The scheduler does not answer as this version of Dask expects ({error!r}).") from None


def _threads(client: Any, address: str) -> int:
    """How many the workers have, once the cluster is found fit to be sent files."""
    try:
        _require_same_dask(client.get_versions())
        try:
            client.wait_for_workers(1, timeout=_CONNECTION_SECONDS)
        except TimeoutError:
            _require_scheduler(client)
            raise InputError.at(
                "--scheduler", "The scheduler has no worker.", f"Start one: dask worker {address}"
            ) from None
        client.run_on_scheduler(_edition)  # it unpacks the tasks, so it needs uspcal too
        for theirs in client.run(_edition, on_error="return").values():
            if isinstance(theirs, dict):
                _require_same_edition(_edition(), theirs)
            elif not isinstance(theirs, OSError):  # a worker that has just died is no obstacle
                raise theirs
        return int(sum(client.nthreads().values()))
    except InputError:
        raise
    except Exception as error:
        if isinstance(error, OSError):
            raise _lost() from None
        _require_scheduler(client)
        raise _other_version(f"The cluster cannot run this version of uspcal ({error!r}).") from None


def _require_same_dask(versions: dict[str, Any]) -> None:
    machines = [
        ("The scheduler", versions["scheduler"]),
        *(("A worker", each) for each in versions["workers"].values()),
    ]
    for machine, installed in machines:
        for name in ("dask", "distributed"):
            theirs, ours = installed["packages"].get(name), versions["client"]["packages"][name]
            if theirs != ours:
                raise _other_version(f"{machine} has another version of {name}: {theirs}, and this machine {ours}.")


def _require_same_edition(ours: dict[str, object], theirs: dict[str, object]) -> None:
    if differing := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
        raise _other_version(
            f"A worker has another version of {', '.join(differing)}, so the manifest would be untrue."
        )


def _other_version(cause: str) -> InputError:
    remedy = "Install the same versions of Python and uspcal[cluster] on every machine, and start the cluster again."
    return ClusterFailed.at("--scheduler", cause, remedy)


def _require_scheduler(client: Any) -> None:
    if client.status != "running" or client.scheduler_comm is None or client.scheduler_comm.closed():
        raise _lost()


def _lost() -> InputError:
    remedy = "Start the scheduler and its workers again, and run again with --resume."
    return ClusterFailed.at("--scheduler", "The connection to the scheduler was lost.", remedy)


def _ended(client: Any, futures: list[Any]) -> list[Any]:
    from distributed import wait

    while not (ended := [future for future in futures if future.done()]):
        _require_scheduler(client)
        # `wait` raises if any is cancelled, and may never return if the scheduler has shut down.
        with suppress(CancelledError, TimeoutError):
            wait(futures, timeout=1, return_when="FIRST_COMPLETED")
    return ended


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
        _compute, list(paths)[1:], files, job.results_only, job.reduced, _edition(), key=f"uspcal-study-{uuid4().hex}"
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
    return written_outcome(sent.job, sent.loaded, contents)


def _compute(
    names: list[str], files: list[_File], results_only: bool, reduced: bool, edition: dict[str, object]
) -> dict[str, bytes]:
    """On a worker."""
    _require_same_edition(edition, _edition())  # it may have joined since the batch began
    # The PDF library keeps state of its own, and Python's lock would leave threads little to gain.
    with _ONE_AT_A_TIME:
        with ExitStack() as stack, sharing_files():
            paths = {file: stack.enter_context(file.on_disk()) for file in set(files)}
            study, *tables = (paths[file] for file in files)
            loaded = load_study(study, dict(zip(names, tables, strict=True)))
            plain = plain_inputs(loaded) if reduced else None
        return contents_of(compute_results(loaded), loaded, results_only=results_only, plain=plain)


def _forget() -> None:
    """On a worker. If another batch is at work there, the end of that one will do it."""
    if _ONE_AT_A_TIME.acquire(blocking=False):
        forget_shared_files()
        _ONE_AT_A_TIME.release()


def _edition() -> dict[str, object]:
    return {**current_versions(), "uspcal's corrections": current_corrections()}
