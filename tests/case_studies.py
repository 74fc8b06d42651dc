"""The made-up studies of tests/cases, and the right values on the data that they share (from plain separate code)."""

import shutil
from pathlib import Path

import yaml

CASES = Path(__file__).parent / "cases"

TRIANGLE_ESTIMATE, TRIANGLE_LATEST, TRIANGLE_RESERVE = 0.090348, 55_442, 13_798.98
LEDGER_ESTIMATE, LEDGER_PAYMENTS, LEDGER_RESERVE = 0.068923, 87_882, 16_132.63
HISTORY_ESTIMATE, HISTORY_PREMIUM = 0.071931, 113_000


def case_study(name, folder, change=None):
    """The path of a copy of the case's study. `change` edits the study's content in place."""
    path = shutil.copytree(CASES / name, folder / name) / "study.yaml"
    if change:
        study = yaml.safe_load(path.read_text(encoding="utf-8"))
        change(study)
        path.write_text(yaml.safe_dump(study, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path
