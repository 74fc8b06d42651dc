import re
from pathlib import Path

import pytest

from uspcal.findings import Finding, Message
from uspcal.language.active import read_catalogue
from uspcal.workbench.remedies import on_screen, remedy_of

ERRORS = read_catalogue(Path(__file__).parents[2] / "src/uspcal/language/error_catalogues/fr.po")
OF_THE_COMMAND_LINE = re.compile(r"--[a-z]|'uspcal [a-z]+'")


def test_no_remedy_names_a_flag_or_a_command():
    # The workbench always drafts into a new folder, so it never meets the advice on --from.
    remedies = [each for each in ERRORS if OF_THE_COMMAND_LINE.search(each) and "--from" not in each]
    assert len(remedies) > 10
    assert not [each for each in remedies if OF_THE_COMMAND_LINE.search(on_screen(each, None))]


@pytest.mark.parametrize(
    ("remedy", "key", "added"),
    [
        ("Add 'columns: {loss: its header}'.", "tables.a", " On the Data screen, see “Column: Loss”."),
        ("Set 'dates: day_first' or 'dates: month_first'.", "tables.a", " On the Data screen, see “Order of dates”."),
        ("Correct 'reference_date'.", "tables.a", " On the Study screen, see “Reference date”."),
        ("Add 'where'.", "tables.a", " Write “where” under YAML, on the Study screen."),
        ("Did you mean 'range'?", "tables.a.rnage", ""),
        ("Give 'because'.", "scenarios.a", ""),
        ("Give 'unit' as one number.", "unit", ""),
    ],
)
def test_a_key_that_is_quoted_is_traced_to_its_field(remedy, key, added):
    assert on_screen(remedy, key) == remedy + added


def test_the_remedy_of_a_finding_is_traced_too():
    finding = Finding("warning", "less_conservative_choice", Message("{text}", text=""))
    assert remedy_of(finding).endswith("On the Study screen, see “Reason”, “Method to use”.")
