"""What import-linter's layers leave open: cycles within a package, and test modules that import one another."""

import re
from graphlib import TopologicalSorter

import grimp
from reference import ROOT


def test_no_modules_import_one_another_in_a_cycle():
    graph = grimp.build_graph("uspcal", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert any(imports.values())
    TopologicalSorter(imports).prepare()  # its error names the cycle


def test_what_tests_share_is_in_helper_modules():
    imports_a_test = re.compile(r"(?m)^\s*(from|import) (\w+\.)*test_\w+")
    modules = (ROOT / "tests").rglob("*.py")
    assert [path.name for path in modules if imports_a_test.search(path.read_text(encoding="utf-8"))] == []
