"""Every method's record is complete, and a new method needs no more than docs/architecture.md says."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import is_dataclass
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader
from reference import history
from studies import PAID, RUNOFF, write_study

import uspcal
from uspcal.codes import register
from uspcal.methods.case import Case
from uspcal.methods.table import METHODS, SEGMENT_METHODS
from uspcal.pipeline.application.topics import OF_THE_DATA
from uspcal.reporting.methods.pages import MethodPages

SOURCE = Path(uspcal.__file__).parent
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def test_every_folder_with_a_case_is_in_the_table():
    folders = {path.parent.name for path in SOURCE.glob("methods/*/case.py")} - {"treaty"}
    assert folders == {method.case.__module__.split(".")[2] for method in METHODS.values()}


@each_method
def test_its_keys_and_conditions_name_what_exists(method):
    conditions = method.conditions
    assert method.keys.data_key in method.keys.model_fields
    assert conditions.stated and conditions.stated.keys() <= OF_THE_DATA.keys()
    assert {*conditions.cited, *conditions.doubts} <= conditions.stated.keys()
    codes = {code for each in conditions.doubts.values() for code in each}
    codes |= {code for each in conditions.found for code in (*each.in_doubt, *each.not_shown)}
    assert codes <= register().keys()


@each_method
def test_it_has_pages_in_the_dossier_and_formulas_in_the_workbook(method):
    pages = import_module(f"uspcal.reporting.methods.{method.report}")
    formulas = import_module(f"uspcal.reporting.workbook.methods.{method.report}")
    if method.name in SEGMENT_METHODS:
        assert isinstance(pages.PAGES, MethodPages) and callable(formulas.write)
    else:  # revision risk has a chapter of its own
        assert callable(pages.explain) and callable(formulas.write_revision)


@each_method
def test_the_composite_example_runs_it_to_all_that_its_record_promises(method, example_run):
    loaded, results = example_run("composite")
    runs = [
        (request, results.segments[key].parameters[risk].methods[request.name])
        for (key, risk), requests in loaded.requests.items()
        for request in requests
    ] + [(loaded.revision_request(module), result) for module, result in results.revision.items()]
    own = [(request, result) for request, result in runs if request.name == method.name and result.status == "ok"]
    assert own, "Add the method to configs/composite.yaml."
    for request, result in own:
        assert isinstance(request.case, Case) and is_dataclass(method.details)
        for part in getattr(result, "groups", ()) or [result]:
            assert type(part.details) is method.details
            assert type(part.diagnostics) is (method.diagnostics or type(None))
        assert (
            {test.id for test in result.tests} == {name for ids in method.conditions.assumed for name in ids} != set()
        )
        assert result.interval and list(request.case.probes())


def test_a_trial_method_takes_a_folder_a_report_section_and_an_entry_in_the_table(tmp_path):
    package = shutil.copytree(SOURCE, tmp_path / "src" / "uspcal")
    shutil.copytree(Path(__file__).parent / "trial", package, dirs_exist_ok=True)
    table = package / "methods" / "table.py"
    entered = table.read_text(encoding="utf-8").replace("    REVISION,\n", "    TRIAL,\n    REVISION,\n")
    table.write_text("from uspcal.methods.trial.record import TRIAL\n" + entered, encoding="utf-8")
    listed = {"lognormal": {"history": RUNOFF}, "merz_wuthrich": {"paid": PAID}, "trial": {"history": RUNOFF}}
    study, pack = write_study(tmp_path, {"reserve": {"use": "trial", **listed}}), tmp_path / "out" / "study"

    for arguments in (["run", study, "--out", pack.parent], ["verify", pack]):
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        done = subprocess.run([sys.executable, "-m", "uspcal", *arguments], env=environment, capture_output=True)
        assert done.returncode == 0, done.stdout + done.stderr

    results = json.loads((pack / "results.json").read_bytes())
    reserve, runoff = results["segments"]["general_liability"]["reserve"], history("medical_liability_net_runoff")
    assert reserve["used"] == "trial"
    assert reserve["methods"]["trial"]["estimate"] == pytest.approx((runoff.outcome / runoff.exposure).std(ddof=1))
    text = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(pack / "dossier.pdf").pages)
    for words in ("The trial takes the sample deviation.", "Sample deviation of the ratios", "Made-up provision"):
        assert words in text
    sheet = openpyxl.load_workbook(pack / "workbook.xlsx")["5 Trial method"]
    assert any(str(cell.value).startswith("=STDEV(") for row in sheet for cell in row)
