"""`verify` explains by its correction what a fault of preparation did to an older pack, and nothing else."""

from dataclasses import replace

import pytest
from known_future import study_of
from packs import reseal

import uspcal
from uspcal.pack import verifying, writing
from uspcal.pack.corrections import CORRECTIONS
from uspcal.pack.layout import DOSSIER, WORKBOOK
from uspcal.pipeline.preparing import expenses, steps
from uspcal.preparation import claim_steps, projection


def no_inflation_ahead(patch):
    index = steps.index_claims
    patch.setattr(steps, "index_claims", lambda *arguments: replace(index(*arguments), inflation=0.0))


def covers_on_payments_alone(patch):
    patch.setattr(claim_steps, "covers_after", lambda *arguments: None)


def expenses_on_net_payments(patch):
    load = expenses.load_expenses
    patch.setattr(expenses, "load_expenses", lambda book, **keys: load(replace(book, gross=None), **keys))


def no_tail_on_large_claims(patch):
    patch.setattr(projection, "_of_large_claims", lambda large, *_: (large.incurred, 1.0))


def verified_after(fault, taken, folder, monkeypatch):
    """The differences of a pack that was sealed with the fault in place."""
    monkeypatch.setattr(verifying, "OTHER_SEEDS", 1)
    monkeypatch.setattr(writing, "documents", lambda *arguments: {DOSSIER: b"", WORKBOOK: b""})
    with monkeypatch.context() as patch:
        fault(patch)
        uspcal.run_study(study_of(folder, taken), out=folder / "out")
    reseal(folder / "out" / "study", corrections=())
    return {each.place: each.correction for each in uspcal.verify_pack(folder / "out" / "study").differences}


@pytest.mark.parametrize(
    ("name", "fault", "taken"),
    [
        ("inflation_before_discounting", no_inflation_ahead, {"indexation", "discounting"}),
        ("annual_covers_on_ultimates", covers_on_payments_alone, {"stop_loss"}),
        ("annual_covers_on_ultimates", covers_on_payments_alone, {"aggregate"}),
        ("expenses_of_older_years", expenses_on_net_payments, {"expense_amounts", "layer"}),
        ("tail_of_large_claims", no_tail_on_large_claims, {"large_claims", "tail"}),
    ],
)
def test_each_fault_is_explained_by_its_correction(tmp_path, monkeypatch, name, fault, taken):
    differences = verified_after(fault, taken, tmp_path, monkeypatch)
    explanation = next(each.explanation for each in CORRECTIONS if each.id == name)
    assert differences["segments.general_liability.premium.methods.lognormal_net.estimate"].endswith(explanation)
    assert None not in differences.values()


def test_a_study_without_those_steps_gets_no_such_excuse(tmp_path, monkeypatch):
    def doubled_rate(patch):
        load = expenses.load_expenses
        patch.setattr(expenses, "load_expenses", lambda book, **keys: load(book, **keys | {"expenses": 0.1}))

    differences = verified_after(doubled_rate, {"expense_rate", "indexation", "tail"}, tmp_path, monkeypatch)
    assert differences["segments.general_liability.premium.methods.lognormal_net.estimate"] is None
