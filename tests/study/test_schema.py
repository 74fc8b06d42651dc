"""An editor that checks a study against the schema agrees with the program."""

import json

import pytest
import yaml
from jsonschema import Draft202012Validator
from pydantic import ValidationError
from studies import VOLUME, write_study

import uspcal
from uspcal.study.preparation import Indexation
from uspcal.study.risk_margin import RiskMarginSection
from uspcal.study.schema import Study

# The keywords of JSON Schema 2020-12 that a study needs. Any other is ignored by editors.
NESTED_BY_NAME = {"$defs", "properties", "patternProperties"}
NESTED_IN_LIST = {"anyOf", "oneOf", "prefixItems"}
NESTED = {"items", "additionalProperties", "propertyNames"}
KEYWORDS = {"$schema", "$defs", "title", "description", "default", "required", *Draft202012Validator.VALIDATORS}


@pytest.fixture(scope="module")
def editor():
    schema = uspcal.study_schema()
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def keywords_of(node):
    for keyword, value in node.items() if isinstance(node, dict) else ():
        yield keyword
        if keyword in NESTED_BY_NAME:
            children = value.values()
        else:
            children = value if keyword in NESTED_IN_LIST else [value] if keyword in NESTED else []
        for child in children:
            yield from keywords_of(child)


def test_the_schema_has_only_standard_keywords(editor):
    assert set(keywords_of(editor.schema)) - KEYWORDS == set()


def cross_check(method, option):
    return lambda value: {"cross_checks": {"paid": "paid.csv", "methods": {method: {option: value}}}}


def rows_where(value):
    return {"reserve": {"merz_wuthrich": {"paid": {"file": "paid.csv", "where": {"line": value}}}}}


def tail_threshold(value):
    return {"reserve": {"merz_wuthrich": {"paid": "paid.csv", "tail_threshold": value}}}


@pytest.mark.parametrize(
    ("segment", "good", "bad"),
    [
        (cross_check("bootstrap", "simulations"), [1000, 10_000_000], [999, 10_000_001]),
        (cross_check("chain_ladder", "last_years"), [1], [0]),
        (cross_check("correlated_chain_ladder", "max_iterations"), [100], [99]),
        (cross_check("loss_ratio", "loss_ratios"), [0.8, "110%", {2012: 0.8}], [0, 80, {2012: 80}]),
        (cross_check("average_cost", "index"), [0.03, "-1.5 %"], [3, -0.5]),
        (tail_threshold, [0, 1, "5%"], [5, -0.1, "five%"]),
        (rows_where, ["motor", ["motor"]], [[]]),
        (lambda value: {"volume": VOLUME | {"premium": value}}, [0], [-1]),
    ],
)
def test_the_schema_and_the_program_hold_the_same_bounds(editor, tmp_path, segment, good, bad):
    def content(value):
        return json.loads(json.dumps(yaml.safe_load(write_study(tmp_path, segment(value)).read_text("utf-8"))))

    for value in good:
        Study.model_validate(content(value))
        editor.validate(content(value))
    for value in bad:
        with pytest.raises(ValidationError):
            Study.model_validate(content(value))
        assert not editor.is_valid(content(value)), value


@pytest.mark.parametrize(
    ("given", "rate"), [("5e-05", 5e-05), ("-0.5%", -0.005), ("rates.csv", None), ("cpi2020", None)]
)
def test_a_curve_and_an_index_tell_a_rate_from_a_table_alike(given, rate):
    # A study in memory spells 0.00005 as 5e-05, and names a DataFrame by its key, which may end in a digit.
    for value in (RiskMarginSection(curve=given).curve, Indexation(claims=given).claims):
        assert value.file == given if rate is None else value == rate
