"""Work shared among processes. The jobs are of the standard library or of this module, which a worker can import."""

import gc
import os
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import pytest

from uspcal import Stopped, workers
from uspcal.law import Law
from uspcal.pipeline.calibrating import examining
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.load import load_study
from uspcal.progress import watching
from uspcal.statistics.streams import Simulation
from uspcal.threads import THREADS_VARIABLE, seldom_collecting
from uspcal.workers import shared_out

COMPOSITE = Path(__file__).parents[1] / "configs" / "composite.yaml"


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "2")


@pytest.fixture
def workers_alone(monkeypatch):
    """The caller takes no job while a worker runs, so a test does not depend on who is quicker."""
    take, caller = workers._Queue.take, threading.current_thread()

    def patient(queue):
        is_fed = any(thread.name.endswith("(_feed)") for thread in threading.enumerate())
        return None if is_fed and threading.current_thread() is caller else take(queue)

    monkeypatch.setattr(workers._Queue, "take", patient)


def where(number):
    return number, os.getpid()


def fatal_but_in(caller):
    return "done" if os.getpid() == caller else os._exit(1)


def results_of(jobs, is_long=True):
    with shared_out(jobs, is_long=is_long) as results:
        return [result() for result in results]


def test_a_worker_does_long_work_and_is_not_started_for_short(workers_alone):
    jobs = [partial(where, number) for number in range(5)]
    numbers, processes = zip(*results_of(jobs), strict=True)
    assert numbers == (0, 1, 2, 3, 4) and os.getpid() not in processes
    assert results_of(jobs, is_long=False) == [(number, os.getpid()) for number in range(5)]


def test_the_caller_does_what_a_worker_dies_of_and_meets_any_error(workers_alone):
    assert results_of([partial(fatal_but_in, os.getpid())] * 2) == ["done"] * 2
    with pytest.raises(ZeroDivisionError):
        results_of([partial(divmod, 1, 0)] * 2)


@pytest.mark.parametrize("program", ["excel.exe", "python-that-is-not-there", None])
def test_without_a_python_to_start_the_caller_does_it_all(monkeypatch, workers_alone, program):
    monkeypatch.setattr(sys, "executable", program)
    assert results_of([os.getpid] * 2) == [os.getpid()] * 2


def test_a_stop_does_not_wait_for_the_workers(workers_alone):
    stop = threading.Event()
    jobs = [partial(time.sleep, 3600)] * 2
    with watching(None, stop), pytest.raises(Stopped), shared_out(jobs, is_long=True) as results:
        stop.set()
        results[0]()


def test_a_broken_pipe_of_the_callers_is_not_taken_for_a_workers():
    with pytest.raises(BrokenPipeError), shared_out([os.getpid] * 2, is_long=True):
        raise BrokenPipeError  # as when its progress is printed into `head`


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import functools, time\nfrom uspcal.workers import shared_out\n"
        "open('runs', 'a').write('x')\n"
        "with shared_out([functools.partial(time.sleep, 0.5)] * 4, is_long=True) as results:\n"
        "    [result() for result in results]\n",
        encoding="utf-8",
    )
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True)
    assert (tmp_path / "runs").read_text(encoding="utf-8") == "x"


def test_every_method_gives_the_same_bytes_from_a_worker(monkeypatch, workers_alone):
    loaded = load_study(COMPOSITE)

    def written():
        law = Law(loaded.study.law_in_force_on)
        return [each.model_dump_json() for each in segment_results(loaded, law, Simulation(199, 1)).values()], law.used

    monkeypatch.setattr(examining, "_DRAWS_WORTH_A_WORKER", 0)
    with monkeypatch.context() as in_this_process:
        in_this_process.delattr("uspcal.methods.case.overall_p_value")  # so any job that is left to the caller fails
        from_a_worker = written()
    monkeypatch.setenv(THREADS_VARIABLE, "1")
    assert written() == from_a_worker


def test_the_collector_is_left_as_it_was():
    before = gc.get_threshold()
    with pytest.raises(ZeroDivisionError), seldom_collecting(), seldom_collecting():
        assert gc.get_threshold()[0] > before[0]
        raise ZeroDivisionError
    assert gc.get_threshold() == before
