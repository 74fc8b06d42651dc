"""The register of finding codes, against the source and the manual."""

import ast
import runpy
from functools import cache
from pathlib import Path

import pytest
from pydantic import ValidationError

import uspcal
from uspcal.codes import read_register, register
from uspcal.findings import IMPLAUSIBLE, Finding, Message
from uspcal.study.source_keys import Original

SOURCE = Path(uspcal.__file__).parent
# Checks of quality that raise nothing: one only says "not checked", and reading has warned of the other.
SILENT_CHECKS = {"quality_accounts", "quality_last_year"}
# The calls that take a code, and its position among their arguments.
TAKE_A_CODE = {"Finding": 1, "rejection_findings": 1, "VolumeComparison": 0, "Limits": 0, "Check": 1}


@cache
def raised_codes():
    nodes = [node for path in SOURCE.rglob("*.py") for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    assigned = {}
    for node in (node for node in nodes if isinstance(node, ast.Assign)):
        (target, *_), value = node.targets, node.value
        is_unpacked = isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple)
        for name, each in zip(target.elts, value.elts, strict=False) if is_unpacked else [(target, value)]:
            if isinstance(name, ast.Name) and name.id.isupper() and isinstance(each, ast.Constant):
                assigned.setdefault(name.id, []).append(each.value)

    def values(node):
        if isinstance(node, ast.IfExp):
            return values(node.body) + values(node.orelse)
        found = [node.value] if isinstance(node, ast.Constant) else assigned.get(getattr(node, "id", None), [])
        return [each for each in found if isinstance(each, str)]

    codes = set()
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        if (name := getattr(call.func, "id", None)) in TAKE_A_CODE:
            given = [*call.args[TAKE_A_CODE[name] :][:1], *(each.value for each in call.keywords if each.arg == "code")]
            codes |= {f"quality_{code}" if name == "Check" else code for each in given for code in values(each)}
    return codes - SILENT_CHECKS


def test_every_code_that_is_raised_is_registered():
    assert raised_codes() - register().keys() == set()


def test_every_registered_code_is_raised():
    assert register().keys() - raised_codes() == set()


def test_a_finding_with_an_unregistered_code_cannot_be_made():
    with pytest.raises(ValueError, match=r"'material_tale'.*codes\.toml"):
        Finding("note", "material_tale", Message("Gaps"))


def test_the_implausible_figures_are_those_that_can_be_accepted():
    accepted = {name for name, code in register().items() if code.accept_under in ("segment", "revision")}
    assert accepted == {name for name in register() if name.startswith(IMPLAUSIBLE)} != set()


def test_the_manual_lists_the_register():
    script = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / "list_codes.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "Run scripts/list_codes.py."


def write_codes(folder, text):
    folder.mkdir()
    (folder / "codes.toml").write_text(text, encoding="utf-8")


def test_a_new_folder_brings_its_codes_but_cannot_take_those_of_another(tmp_path):
    write_codes(tmp_path / "one", 'title = "One"\n[preparer]\nodd = "It is odd."')
    odd = read_register(tmp_path)["odd"]
    assert (odd.meaning, odd.audience, odd.group) == ("It is odd.", "preparer", "One")
    write_codes(tmp_path / "two", 'title = "Two"\n[supervisor]\nodd = "So is this."')
    with pytest.raises(ValueError, match="'odd' is registered already, under 'One'"):
        read_register(tmp_path)


def test_an_unknown_audience_is_refused(tmp_path):
    write_codes(tmp_path / "one", 'title = "One"\n[reader]\nodd = "It is odd."')
    with pytest.raises(ValueError, match=r"under \[supervisor\] or \[preparer\]"):
        read_register(tmp_path)


def test_an_extract_cannot_carry_an_unknown_code():
    assert Original(of="a.csv", warnings=["hidden_rows"]).warnings == ("hidden_rows",)
    with pytest.raises(ValidationError) as raised:
        Original(of="a.csv", warnings=["hiden_rows"])
    assert "'hiden_rows' is not the code of a finding" in str(raised.value.errors())
