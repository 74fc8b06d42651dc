"""Each record of the table agrees with its function, its study options, the public names and the manual."""

import ast
import subprocess
import sys
from dataclasses import fields
from inspect import Parameter, getmodule, getsource, signature
from typing import get_args

import pytest
from reference import CONFIGS

from uspcal import InputError, cross_checks
from uspcal.cross_checks.record import DataName, RunControl
from uspcal.cross_checks.table import CROSS_CHECKS
from uspcal.pipeline.cross_checks.data import CrossCheckData
from uspcal.study.cross_checks.section import Data, Methods

each_record = pytest.mark.parametrize("record", CROSS_CHECKS.values(), ids=CROSS_CHECKS)


def study_options(record):
    section, _ = get_args(Methods.model_fields[record.name].annotation)
    return set(section.model_fields) - {"triangle"}  # which the run itself applies


def test_the_table_the_study_and_the_public_names_hold_the_same_methods():
    assert list(CROSS_CHECKS) == list(Methods.model_fields)
    assert set(CROSS_CHECKS) == set(cross_checks.__all__) - {"CrossCheck", "premiums", "triangle"}


def test_type_checkers_see_the_names_that_python_gives():
    imports = (node for node in ast.walk(ast.parse(getsource(cross_checks))) if isinstance(node, ast.ImportFrom))
    typed = {alias.name: node.module for node in imports for alias in node.names}
    for name in cross_checks.__all__:
        assert typed[name] == getattr(cross_checks, name).__module__


def test_a_study_can_give_every_kind_of_data():
    assert {"paid", *get_args(DataName)} == set(Data.model_fields) <= {field.name for field in fields(CrossCheckData)}


@each_record
def test_a_record_names_every_argument_of_its_function(record):
    first, *others = signature(record.function).parameters.values()
    names = {each.name for each in others}
    assert first.name == "paid"
    assert names == {*record.data, *record.run_controls, *study_options(record)}
    assert set(record.run_controls) == names & set(get_args(RunControl))
    required = [each.name for each in others if each.default is Parameter.empty]
    assert required == [*record.required_data, *record.required_options]
    assert record.title is getmodule(record.function).TITLE


@each_record
def test_options_that_name_a_cell_or_hold_beliefs_are_moved_for_the_stability_test(record):
    dated = study_options(record) & {"exclude", "experts", "factors", "priors"}
    assert bool(dated) == (record.options_a_year_earlier is not None)


@each_record
def test_the_manual_lists_it(record):
    manual = (CONFIGS.parent / "docs/methods/cross-checks.md").read_text(encoding="utf-8")
    assert f"`{record.name}`" in manual.partition("## Methods")[2].partition("## The result")[0]


def test_the_methods_are_imported_only_for_a_study_that_has_them():
    script = "import sys, uspcal.pipeline.run; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "uspcal.pipeline.cross_checks.segment" in loaded
    assert not {"uspcal.cross_checks.table", "uspcal.api.triangles", "pandas"} & set(loaded)


ROWS = [[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]]


def arguments_of(record):
    earned = cross_checks.premiums({"year": [1, 2, 3, 4], "premium": [1200, 1250, 1400, 1450]})
    data = {name: earned if name == "premiums" else cross_checks.triangle(ROWS) for name in ("paid", *record.data)}
    return data | dict.fromkeys(record.required_options, 0.75)


@each_record
def test_data_given_as_plain_lists_are_refused_by_name(record):
    for name in ("paid", *record.data):
        with pytest.raises(InputError, match=f"^{name}: The data are not"):
            record.function(**arguments_of(record) | {name: ROWS})


@pytest.mark.parametrize(
    ("name", "option", "value"),
    [
        ("craighead", "min_developed", "25%"),
        ("sherman", "c", "1"),
        ("recoveries", "correlation", "0.5"),
        ("chain_ladder", "tail", [1.02, 1.01]),
    ],
)
def test_an_option_that_is_no_number_is_refused_by_name(name, option, value):
    with pytest.raises(InputError, match=f"^{option}: "):
        CROSS_CHECKS[name].function(**arguments_of(CROSS_CHECKS[name]), **{option: value})
