from pathlib import Path
from threading import Event

import pytest

from uspcal import Stopped, run_study
from uspcal.cross_checks.shared.blocks import in_blocks
from uspcal.pack import writing
from uspcal.progress import news, step, watching, within_step

PAID = Path(__file__).parents[2] / "configs" / "data" / "medical_liability_net_paid.csv"
SEGMENT = {"reserve": {"merz_wuthrich": {"paid": PAID}}, "cross_checks": {"paid": PAID, "methods": {"mack": None}}}
STUDY = {
    "format": 1,
    "undertaking": {"name": "Mutual"},
    "reference_date": "2012-12-31",
    "law_date": "2026-12-31",
    "currency": "EUR",
    "simulations": 1000,
    "segments": {"assistance": SEGMENT},
}


def test_steps_are_counted_to_their_total():
    told = []
    run_study(STUDY, progress=told.append)
    assert [(each.what, each.where, each.done, each.total) for each in told] == [
        ("reading", None, 0, None),
        ("merz_wuthrich", "assistance", 1, 4),
        ("mack", "assistance", 2, 4),
        ("capital", None, 3, 4),
        ("done", None, 4, 4),
    ]


def test_news_and_inner_steps_are_no_further_step():
    told = []
    with watching(told.append):
        step("first")
        news("warming up")
        with within_step():
            step("inner")
        step("second")
    assert [(str(each), each.done) for each in told] == [
        ("first", 0),
        ("first: warming up", 0),
        ("first: inner", 0),
        ("second", 1),
    ]


def test_a_simulation_stops_at_its_next_block(monkeypatch):
    monkeypatch.setenv("USPCAL_THREADS", "1")
    stop, sizes = Event(), []
    with watching(None, stop), pytest.raises(Stopped):
        list(in_blocks(lambda size, rng: (sizes.append(size), stop.set()), 10**6, 100, 0))
    assert len(sizes) == 1


def test_a_run_stopped_while_it_writes_leaves_the_earlier_pack(tmp_path, monkeypatch):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    monkeypatch.setattr(writing, "documents", lambda *_: {"dossier.pdf": b"", "workbook.xlsx": b""})
    run_study(STUDY, out=tmp_path)
    before, stop, seal = files(), Event(), writing.seal
    monkeypatch.setattr(writing, "seal", lambda *given: (seal(*given), stop.set()))
    with pytest.raises(Stopped):
        run_study(STUDY | {"seed": 2}, out=tmp_path, stop=stop)
    assert before and files() == before
