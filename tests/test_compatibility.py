"""What a release offered keeps working. tests/released/ only ever grows: never regenerate what is there.

`python tests/test_compatibility.py` prints today's surface, to add new lines to surface.txt at a release.
"""

import inspect
import json
import shutil
from pathlib import Path

import pytest
import typer

import uspcal
from uspcal import cross_checks
from uspcal.cli.app import app
from uspcal.codes import register
from uspcal.pack.figures import agree, figures_of
from uspcal.workbench.app import create_app

RELEASED = Path(__file__).parent / "released"
PACKS = sorted(path.parent for path in RELEASED.glob("*/manifest.json"))


def python_surface():
    for module in (uspcal, cross_checks):
        for name in module.__all__:
            yield f"python {module.__name__}.{name}"
            thing = getattr(module, name)
            if inspect.isfunction(thing):
                for position, each in enumerate(inspect.signature(thing).parameters.values()):
                    place = "keyword" if each.kind == each.KEYWORD_ONLY else position
                    default = (
                        "required" if each.default is each.empty else "..." if callable(each.default) else each.default
                    )
                    yield f"python {module.__name__}.{name}({each.name}) {place} = {default}"
            fields = getattr(thing, "model_fields", None) or getattr(thing, "__dataclass_fields__", ())
            yield from (f"python {module.__name__}.{name}.{field}" for field in fields)


def command_surface():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts if flag.startswith("-"))


def route_surface():
    description = create_app(RELEASED, "", 0).openapi()
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            route = f"route {method.upper()} {path}"
            yield from (f"{route} {status}" for status in operation["responses"])
            for each in operation["parameters"]:
                yield f"{route} {each['name']} = {each['schema'].get('default', 'required')}"
    for name, schema in description["components"]["schemas"].items():
        yield from (f"route answer {name}.{field}" for field in schema.get("properties", ()))


def study_surface():
    schema = uspcal.study_schema()

    def keys(node, path):
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        for branch in (*node.get("anyOf", ()), *node.get("oneOf", ())):
            yield from keys(branch, path)
        for name, child in node.get("properties", {}).items():
            yield f"study {path}{name}"
            yield from keys(child, f"{path}{name}.")
        for child in (node.get("additionalProperties"), node.get("items"), *node.get("patternProperties", {}).values()):
            if isinstance(child, dict):
                yield from keys(child, f"{path}*.")

    return keys(schema, "")


def surface():
    return {
        *python_surface(),
        *command_surface(),
        *route_surface(),
        *study_surface(),
        *(f"finding {code}" for code in register()),
    }


def released_surface():
    return set((RELEASED / "surface.txt").read_text(encoding="utf-8").splitlines())


def test_nothing_that_was_offered_has_gone_or_changed():
    assert released_surface() - surface() == set()


def test_the_python_api_grows_only_on_purpose():
    assert set(python_surface()) - released_surface() == set()


def test_the_json_routes_grow_only_on_purpose():
    assert set(route_surface()) - released_surface() == set()


def test_the_released_packs_are_kept():
    assert {"format_1", "format_1_extended"} <= {pack.name for pack in PACKS}


@pytest.mark.parametrize("pack", PACKS, ids=lambda path: path.name)
def test_a_released_pack_verifies_but_for_known_corrections(pack):
    outcome = uspcal.verify_pack(pack)
    assert [difference for difference in outcome.differences if not difference.correction] == []
    assert outcome.figures > 1000


@pytest.mark.parametrize("pack", PACKS, ids=lambda path: path.name)
def test_a_released_study_opens_and_its_pack_serves_as_previous(pack, tmp_path):
    (study,) = shutil.copytree(pack / "inputs", tmp_path / "inputs").glob("*.yaml")
    next_filing = study.read_text(encoding="utf-8").replace("  version: 2\n", "  version: 3\n")
    study.write_text(f"{next_filing}previous: {json.dumps(str(pack))}\n", encoding="utf-8")
    results = uspcal.run_study(study)
    filed = figures_of(json.loads((pack / "results.json").read_text(encoding="utf-8")))
    assert results.complete and agree(results.update.scr["non_life"].before, filed["scr.non_life.usp"])


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
