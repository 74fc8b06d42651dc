from dataclasses import replace

import pytest

from uspcal.pipeline.calibrating.choice import choice_findings
from uspcal.statistics.verdicts import judge


@pytest.mark.parametrize(("p_value", "is_chosen", "count"), [(0.03, True, 1), (0.03, False, 0), (0.04, True, 0)])
def test_a_marginal_pass_of_the_chosen_method_is_a_finding(example_run, p_value, is_chosen, count):
    parameter = example_run("medical_liability")[1].segments["general_liability"].premium
    first, second, *_others = parameter.method.tests
    tests = judge([replace(first, p_value=p_value), replace(second, p_value=0.5)])
    methods = {parameter.used: parameter.method.model_copy(update={"tests": tests})}
    parameter = parameter.model_copy(update={"methods": methods, "used": parameter.used if is_chosen else "standard"})
    found = [str(each.message) for each in choice_findings("premium", parameter) if each.code == "marginal_pass"]
    assert len(found) == count
    assert all(message.endswith("its adjusted p-value is 0.060.") for message in found)
