import builtins
import gc
import threading
from pathlib import Path

import pytest

from uspcal import Stopped
from uspcal.law import Law
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.load import load_study
from uspcal.progress import checkpoint, watching
from uspcal.statistics.streams import Simulation
from uspcal.threads import THREADS_VARIABLE, seldom_collecting, started

COMPOSITE = Path(__file__).parents[1] / "configs" / "composite.yaml"


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "3")


def endless(ended):
    try:
        while True:
            checkpoint()
    finally:
        ended.append(True)


def test_jobs_run_at_once_and_each_gives_its_own_result():
    together = threading.Barrier(3, timeout=60)
    with started([lambda n=n: (together.wait(), n)[1] for n in range(6)]) as results:
        assert [result() for result in reversed(results)] == [5, 4, 3, 2, 1, 0]


def test_a_failure_reaches_the_one_who_waits_and_ends_the_other_jobs():
    ended = []
    with pytest.raises(ZeroDivisionError), started([lambda: endless(ended), lambda: 1 / 0]) as results:
        results[1]()
    assert ended


def test_a_run_can_be_stopped_while_it_waits():
    stop, ended = threading.Event(), []
    with watching(None, stop), pytest.raises(Stopped), started([lambda: endless(ended), stop.set]) as results:
        results[0]()
    assert ended


def test_every_method_gives_the_same_bytes_on_any_number_of_threads_and_imports_nothing_there(monkeypatch):
    loaded, importing, importers = load_study(COMPOSITE), builtins.__import__, set()

    def noted(name, *rest, **options):
        if name.startswith(("scipy", "statsmodels", "pandas", "uspcal")):
            importers.add(threading.current_thread())
        return importing(name, *rest, **options)

    def written():
        law = Law(loaded.study.law_in_force_on)
        return [each.model_dump_json() for each in segment_results(loaded, law, Simulation(199, 1)).values()], law.used

    monkeypatch.setattr(builtins, "__import__", noted)
    with_three = written()
    assert importers == {threading.current_thread()}
    monkeypatch.setenv(THREADS_VARIABLE, "1")
    assert written() == with_three


def test_the_collector_is_left_as_it_was():
    before = gc.get_threshold()
    with pytest.raises(ZeroDivisionError), seldom_collecting(), seldom_collecting():
        assert gc.get_threshold()[0] > before[0]
        raise ZeroDivisionError
    assert gc.get_threshold() == before
