"""Every public function documents each parameter, and has an example that runs."""

import doctest
import inspect
import re

import pytest

import uspcal
from uspcal import cross_checks

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name) for module in (uspcal, cross_checks) for name in module.__all__
}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]
WITH_EXAMPLES = [*FUNCTIONS, "uspcal.Results", "uspcal.MethodResult", "uspcal.cross_checks.CrossCheck"]


def described_parameters(docstring):
    """The names under "Parameters" that have an indented description."""
    section = re.search(r"(?ms)^Parameters\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", docstring)
    entries = re.findall(r"(?m)^([\w*][\w*, ]*?)(?: :.*)?\n +\S", section[1]) if section else []
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_parameter_is_described(name):
    function = PUBLIC[name]
    assert described_parameters(inspect.getdoc(function)) == set(inspect.signature(function).parameters)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_example_runs_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a user who installed the package has none of the project's files
    names = {"uspcal": uspcal, "cross_checks": cross_checks}
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, None, 0)
    assert any(example.want for example in test.examples)
    report = []
    assert not doctest.DocTestRunner(verbose=False).run(test, out=report.append).failed, "".join(report)
