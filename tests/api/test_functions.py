"""Six-digit values come from an independent implementation of Annex XVII."""

import numpy as np
import pandas as pd
import pytest
from reference import CONFIGS
from studies import NET, PAID, RUNOFF, codes, write_study

import uspcal

SETTING = {"segment": "general_liability", "law_date": "2026-12-31", "simulations": 199}


def test_a_dataframe_gives_what_a_study_gives(tmp_path):
    results = uspcal.run_study(write_study(tmp_path, {"premium": {"lognormal_net": {"history": NET}}}))
    in_study = results.segments["general_liability"].premium.method
    alone = uspcal.lognormal_premium(pd.read_csv(NET), basis="net", **SETTING)
    assert (alone.usp, alone.tests) == (in_study.usp, in_study.tests)


@pytest.mark.parametrize("form", [lambda f: f.set_index("year"), lambda f: {name: f[name].to_numpy() for name in f}])
def test_a_history_as_an_indexed_frame_or_as_arrays(form):
    assert uspcal.lognormal_reserve(form(pd.read_csv(RUNOFF)), **SETTING).usp == pytest.approx(0.157028, abs=5e-7)


@pytest.mark.parametrize(
    "form",
    [
        lambda wide: wide,
        lambda wide: wide.reset_index(),
        lambda wide: wide.rename_axis(None),
        lambda wide: wide.to_numpy(),
        lambda wide: [row[~np.isnan(row)].tolist() for row in wide.to_numpy()],
        lambda wide: wide.reset_index().melt("origin", var_name="development", value_name="amount").dropna()[::-1],
    ],
)
def test_a_triangle_in_any_form(form):
    result = uspcal.merz_wuthrich(form(pd.read_csv(PAID, index_col=0)), **SETTING)
    assert result.usp == pytest.approx(0.049208, abs=5e-7)


def test_claims_as_lists():
    claims = {"year": range(2008, 2013), "amount": [40, 90, 130, 260, 480]}
    assert uspcal.excess_of_loss(claims, retention=150, cover=250, **SETTING).estimate == pytest.approx(
        0.65645, abs=5e-7
    )


def test_stop_loss_gives_what_a_study_gives(tmp_path):
    losses = CONFIGS / "data" / "composite" / "other_motor_losses.csv"
    segment = {"premium": {"stop_loss": {"losses": str(losses), "retention": 46000}}}
    results = uspcal.run_study(write_study(tmp_path, segment, reference_date="2025-12-31"))
    in_study = results.segments["general_liability"].premium.method
    alone = uspcal.stop_loss(pd.read_csv(losses), retention=46000, **SETTING)
    assert alone.model_dump(exclude={"files", "scr"}) == in_study.model_dump(exclude={"files", "scr"})
    assert "formula_is_our_reading" in codes(alone)


def test_revision_gives_what_a_study_gives(tmp_path):
    annuities = CONFIGS / "data" / "composite" / "annuities.csv"
    study = write_study(tmp_path, reference_date="2025-12-31", revision={"life": {"annuities": str(annuities)}})
    in_study = uspcal.run_study(study).revision["life"]
    alone = uspcal.revision(pd.read_csv(annuities), module="life", law_date="2026-12-31", simulations=199)
    assert alone.model_dump(exclude={"files"}) == in_study.model_dump(exclude={"files"})
    assert "implausible_revision_shock" in codes(alone)
    with pytest.raises(uspcal.InputError, match="Did you mean 'health'"):
        uspcal.revision(pd.read_csv(annuities), module="helth", law_date="2026-12-31")


def test_data_that_a_method_cannot_use_give_a_reason():
    result = uspcal.lognormal_reserve(pd.read_csv(RUNOFF).drop(index=7), **SETTING)
    assert (result.status, result.usp) == ("not_applicable", None) and "2000" in str(result.reason)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"segment": "general_liabilty"}, "Did you mean 'general_liability'"),
        ({"law_date": "2012-12-31"}, "applies from 2016"),
        ({"law_date": "2027-06-30"}, "non_proportional_cover"),
        ({"basis": "nett"}, "Did you mean 'net'"),
        ({"simulations": 5}, "199 or more"),
        ({"history": {"year": [1, 2], "premium": [1, 2]}}, "no column 'loss'"),
        ({"history": {"year": [1, 2], "premium": [1, 2], "loss": [1, np.nan]}}, "row 2"),
        ({"history": [1, 2, 3]}, "not a table"),
    ],
)
def test_bad_arguments(change, words):
    with pytest.raises(uspcal.InputError, match=words):
        uspcal.lognormal_premium(**{"history": pd.read_csv(NET), "basis": "net", **SETTING, **change})


def test_only_a_yes_earns_the_factor_for_cover():
    def scr(stated, law_date="2027-12-31"):
        segments = {"motor_liability": {"premium": 100, "reserve": 0, "non_proportional_cover": stated}}
        return uspcal.premium_reserve_scr(segments, law_date=law_date)["non_life"].scr

    # By hand: 3 x 10% x 100, and 80% of that.
    assert [scr(each) for each in (False, np.False_, "no", 0, None)] == pytest.approx([30] * 5)
    assert [scr(each) for each in (True, np.True_, "yes", 1.0)] == pytest.approx([24] * 4)
    assert scr(np.nan, "2026-12-31") == pytest.approx(24)  # the law does not ask yet
    for unknown in (np.nan, pd.NA, "partly", [True]):
        with pytest.raises(uspcal.InputError, match="Pass True or False"):
            scr(unknown)
    with pytest.raises(uspcal.InputError, match="Pass True or False"):
        uspcal.lognormal_premium(pd.read_csv(NET), basis="net", non_proportional_cover="partly", **SETTING)


def test_every_public_name_can_be_imported():
    assert all(getattr(uspcal, name) for name in uspcal.__all__)
