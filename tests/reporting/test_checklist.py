"""What is addressed to the preparer is in the checklist, and not in the dossier."""

import pytest
from rich.console import Console
from studies import RUNOFF, write_study

import uspcal
from uspcal.cli.display import show_findings
from uspcal.findings import InputError
from uspcal.reporting.checklist import build_checklist
from uspcal.reporting.dossier import build_dossier

SEGMENT = {"reserve": {"lognormal": {"history": RUNOFF}}, "accept": {"implausible_loss_ratio": "It is right."}}


def test_keys_codes_and_commands_are_in_the_checklist_alone(tmp_path):
    results = uspcal.run_study(write_study(tmp_path, SEGMENT))
    checklist, dossier = repr(build_checklist(results).blocks), repr(build_dossier(results).blocks)
    for words in (
        "application.decision",
        "implausible_loss_ratio",
        "accept_unused",
        "uspcal check",
        "Official Journal",
    ):
        assert words in checklist
        assert words not in dossier


def test_remedies_that_name_keys_reach_the_preparer_alone(tmp_path):
    reserve = {"lognormal": {"history": RUNOFF, "years": [2003, 2012]}}
    results = uspcal.run_study(write_study(tmp_path, {"reserve": reserve, "non_proportional_cover": None}))
    checklist, dossier = repr(build_checklist(results).blocks), repr(build_dossier(results).blocks)
    for key in ("'because'", "'non_proportional_cover'"):
        assert key in checklist
        assert key not in dossier
    console = Console(record=True, width=400)
    show_findings(console, results.findings)
    assert "Give the reason under 'because', beside 'years'." in console.export_text()


def test_a_check_of_the_law_is_stated_and_no_longer_asked_for(tmp_path):
    check = {"by": "the legal department", "date": "2026-03-02"}
    results = uspcal.run_study(write_study(tmp_path, SEGMENT, application={"law_check": check}))
    assert r"Official Journal on 2\xa0March\xa02026, by the legal department" in repr(build_dossier(results).blocks)
    assert "application.law_check" not in repr(build_checklist(results).blocks)


def test_a_check_of_the_law_needs_its_date(tmp_path):
    with pytest.raises(InputError, match="date"):
        uspcal.run_study(write_study(tmp_path, SEGMENT, application={"law_check": {"by": "Legal"}}))
