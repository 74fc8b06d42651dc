"""A study as a dict. The expected figures are those of the same study in files."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from uspcal import InputError, check_study, run_study, verify_pack
from uspcal.pack.figures import figures_of

DATA = Path(__file__).parents[2] / "configs" / "data"
PAID, HISTORY = DATA / "medical_liability_net_paid.csv", DATA / "medical_liability_net_history.csv"
SEGMENT = "segments.general_liability"


def study(history=HISTORY, paid=PAID, **more):
    segment = {
        "volume": {"premium": np.float64(36_310_010), "reserve": np.int64(118_137_086)},
        "non_proportional_cover": True,
        "premium": {"lognormal_net": {"history": history, "years": (2003, 2012)}},
        "reserve": {"merz_wuthrich": {"paid": paid}},
    }
    facts = {"format": 1, "undertaking": {"name": "NO"}, "reference_date": date(2012, 12, 31), "currency": "EUR"}
    return facts | {"law_date": "2026-12-31", "simulations": 1000, "segments": {"general_liability": segment}} | more


def figures(results):
    return figures_of(json.loads(results.to_json()) | {"inputs": [], "findings": [], "study": {}})


def problems(content):
    with pytest.raises(InputError) as raised:
        check_study(content)
    return raised.value.problems


@pytest.fixture(scope="module")
def from_files(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "study.yaml"
    text = json.dumps(study(), default=lambda value: value.item() if isinstance(value, np.generic) else str(value))
    path.write_text(yaml.safe_dump(json.loads(text)), encoding="utf-8")
    found = figures(run_study(path))
    assert len(found) > 100
    return found


def test_paths_and_frames_give_the_figures_of_the_files(from_files):
    assert figures(run_study(study())) == from_files
    history = pd.read_csv(HISTORY).rename(columns={"loss": "charge"})
    mixed = pd.concat([history.assign(line="ours"), history.assign(line="theirs", charge=1.0)])
    source = {"file": mixed, "columns": {"loss": "charge"}, "where": {"line": "ours"}}
    assert figures(run_study(study(source, pd.read_csv(PAID, index_col=0)))) == from_files
    assert source["file"] is mixed


def test_the_pack_holds_files_and_verifies(from_files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.yaml").write_text("another study", encoding="utf-8")
    lighter = pd.read_csv(HISTORY).assign(loss=lambda table: table.loss / 3)
    changes = {"segments": {"general_liability": {"premium": {"lognormal_net": {"history": lighter}}}}}
    results = run_study(study(pd.read_csv(HISTORY), scenarios={"A third": changes}), out="out", name="mine")
    assert verify_pack("out/mine").passed
    assert len(list(Path("out/mine/inputs/tables").iterdir())) == 3
    assert figures(run_study("out/mine/inputs/study.yaml")) == figures(results)
    assert [
        each["file"] for each in json.loads(Path("out/mine/manifest.json").read_text(encoding="utf-8"))["originals"]
    ] == [PAID.name]


def test_faults_are_keyed_by_their_path():
    history = pd.read_csv(HISTORY).astype(object)
    history.loc[12, "loss"] = "a lot"
    unknown, cell = problems(study(history, seeed=1))
    assert (unknown.place, unknown.key, unknown.file, unknown.line) == ("seeed", "seeed", None, None)
    assert (cell.key, cell.file, cell.line, cell.column) == (
        f"{SEGMENT}.premium.lognormal_net.history",
        None,
        13,
        "loss",
    )
    (changed,) = problems(study(scenarios={"Old": {"law_date": "soon"}}))
    assert changed.key == "scenarios.Old.law_date"


@pytest.mark.parametrize(
    ("content", "key", "cause"),
    [
        (study(currency=pd.DataFrame({"a": [1]})), "currency", "takes no table"),
        (study(pd.Series([1, 2])), f"{SEGMENT}.premium.lognormal_net.history", "cannot hold a Series"),
        (study(paid={"file": pd.read_csv(PAID), "sheet": "A"}), f"{SEGMENT}.reserve.merz_wuthrich.paid", "for files"),
        (study(paid=pd.DataFrame()), f"{SEGMENT}.reserve.merz_wuthrich.paid", "no rows"),
        (pd.DataFrame(), None, "is not a study"),
    ],
)
def test_likely_mistakes_are_refused(content, key, cause):
    (problem,) = problems(content)
    assert problem.key == key and cause in problem.cause


class Triangle:
    """What is used of chainladder's."""

    is_cumulative, is_pattern, is_ultimate, origin_close, origin_grain = True, False, False, "DEC", "Y"
    origin = valuation = incr_to_cum = None

    def __init__(self, wide, **changes):
        self.values = wide.to_numpy(float)[None, None]
        self.shape, self.origin = self.values.shape, pd.PeriodIndex(wide.index.astype(str), freq="Y")
        ends = [f"{year + age}-12-31 23:59:59" for age in range(wide.shape[1]) for year in wide.index]
        self.valuation, self.valuation_date = pd.DatetimeIndex(ends), pd.Timestamp("2012-12-31 23:59:59")
        vars(self).update(changes)

    def set_backend(self, name):
        return self


def test_a_chainladder_triangle_gives_the_same_figures(from_files):
    wide = pd.read_csv(PAID, index_col=0)
    assert figures(run_study(study(paid=Triangle(wide)))) == from_files
    assert "2 triangles" in problems(study(paid=Triangle(wide, shape=(1, 2, 9, 9))))[0].cause
    assert "is cumulative" in problems(study(paid={"file": Triangle(wide), "amounts": "incremental"}))[0].cause
