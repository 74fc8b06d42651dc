"""A finished pack is not lost to another application whose study has the same file name."""

import pytest
from packs import files_in
from studies import write_study

import uspcal
from uspcal.pack import writing

OTHER = {"undertaking": {"name": "Another made-up insurer"}}


@pytest.mark.filterwarnings("ignore:.*was moved aside")
@pytest.mark.parametrize(
    ("first", "second", "is_kept"),
    [
        ({}, OTHER, True),
        ({}, {"reference_date": "2013-12-31"}, True),
        ({}, {"seed": 2}, False),
        ({"unconfirmed": {"undertaking": "Not stated."}}, OTHER, False),
    ],
)
def test_only_a_finished_pack_of_another_application_is_moved_aside(tmp_path, monkeypatch, first, second, is_kept):
    monkeypatch.setattr(writing, "documents", lambda *_: {"dossier.pdf": b"dossier", "workbook.xlsx": b"workbook"})
    out = tmp_path / "reports"
    uspcal.run_study(write_study(tmp_path, **first), out=out)
    before = sorted(files_in(out / "study").values())
    uspcal.run_study(write_study(tmp_path, **second), out=out)
    assert sorted(files_in(out / "study").values()) != before
    assert [sorted(files_in(kept).values()) for kept in out.glob("study.kept-*")] == [before] * is_kept
