"""Results as text, HTML, tables and figures."""

import runpy
import subprocess
import sys

import pandas as pd
import pytest
from reference import CONFIGS, ROOT
from studies import NET, PAID, RUNOFF, write_study

import uspcal
from uspcal import cross_checks

NAME = "<script>Smith & $ons$</script>"
SEGMENT = {
    "premium": {"lognormal_net": {"history": NET}},
    "reserve": {"lognormal": {"history": RUNOFF}, "merz_wuthrich": {"paid": PAID}},
}
SETTING = {"segment": "fire_property", "law_date": "2026-12-31", "simulations": 199}
CLAIMS = {"year": range(2008, 2013), "amount": [40, 90, 130, 260, 480]}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("views"), SEGMENT, undertaking={"name": NAME}, language="fr")


@pytest.fixture(scope="module")
def results(study):
    return uspcal.run_study(study)


@pytest.fixture(scope="module")
def every_kind(results):
    annuities = pd.read_csv(CONFIGS / "data" / "composite" / "annuities.csv")
    return [
        results,
        *results.segments["general_liability"].reserve.methods.values(),
        uspcal.excess_of_loss(CLAIMS, retention=150, **SETTING),
        uspcal.stop_loss(CLAIMS, retention=150, **SETTING),
        uspcal.revision(annuities, module="health", law_date="2026-12-31", simulations=199),
        cross_checks.mack(cross_checks.triangle(pd.read_csv(PAID))),
    ]


def test_results_print_briefly(every_kind, results, study):
    segment = results.segments["general_liability"]
    for result in (*every_kind, segment, segment.reserve, uspcal.check_study(study)):
        assert 100 < len(repr(result)) < 3500 and str(result) == repr(result)
        assert "<table>" in result._repr_html_()
    # From an independent implementation of Annex XVII: 0.157028.
    assert "general_liability reserve lognormal 11.00% 15.70%" in " ".join(repr(results).split())


def test_a_verification_prints_its_outcome(tmp_path):
    uspcal.run_study(write_study(tmp_path), out=tmp_path / "out")
    pack = tmp_path / "out" / "study"
    assert repr(uspcal.verify_pack(pack)).startswith("Verification passed")
    (pack / "dossier.pdf").write_bytes(b"changed")
    text = repr(uspcal.verify_pack(pack))
    assert text.startswith("Verification failed") and "dossier.pdf: " in text


def test_users_text_is_escaped(results):
    assert "&lt;script&gt;Smith &amp; $ons$" in results._repr_html_() and "<script" not in results._repr_html_()


def test_the_table_has_each_method_and_marks_the_chosen(results):
    reserve = results.to_frame().loc["general_liability", "reserve"]
    assert reserve["chosen"].to_dict() == {"lognormal": True, "merz_wuthrich": False}
    assert reserve["usp"].tolist() == pytest.approx([0.157028, 0.049208], abs=5e-7)


def test_every_kind_gives_a_table_and_a_picture(every_kind):
    for result in every_kind:
        assert not result.to_frame().empty
        figure = result.plot()
        assert figure.axes and all(axes.has_data() for axes in figure.axes)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_study_plots_its_deviations_in_its_language(results):
    (axes,) = results.plot().axes
    assert axes.get_xticklabels()[0].get_text() == "0\N{NO-BREAK SPACE}%"
    sigmas = [each.sigma for _key, _risk, parameter in results.parameters() for each in parameter.methods.values()]
    assert sorted(bar.get_xy()[:, 0].max() for bar in axes.patches) == sorted(sigmas)
    assert results.plot(language="en").axes[0].get_xlabel() == "Net standard deviation"
    with pytest.raises(uspcal.InputError, match="not a language"):
        results.plot(language="French")


def test_a_method_that_is_not_applicable_says_why():
    result = uspcal.lognormal_reserve(pd.read_csv(RUNOFF).head(3), **SETTING)
    assert "not applicable, because" in repr(result) and result.to_frame()["usp"].isna().all()
    with pytest.raises(uspcal.InputError, match="at least 5 years"):
        result.plot()


def test_heavy_libraries_wait_until_they_are_needed(study):
    script = f"""
import sys, uspcal
uspcal.check_study({str(study)!r})
assert not {{"pandas", "statsmodels", "scipy.stats"}} & sys.modules.keys()
results = uspcal.run_study({str(study)!r})
repr(results)
assert not {{"matplotlib", "statsmodels.api"}} & sys.modules.keys()
results.plot()._repr_png_()
assert "matplotlib.pyplot" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_example_notebook_runs(capsys):
    names = runpy.run_path(str(ROOT / "examples" / "notebook.py"))
    assert names["lognormal"].usp == names["results"].segments["general_liability"].reserve.sigma
    assert "15.70%" in capsys.readouterr().out
