"""The limits are uspcal's own. Each history is built to have a known mean ratio."""

import json
from io import BytesIO

import numpy as np
import pytest
import yaml
from case_studies import TRIANGLE_RESERVE, case_study
from openpyxl import load_workbook
from pypdf import PdfReader
from reference import CONFIGS
from studies import GROSS, NET, PAID, RUNOFF, VOLUME, codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.codes import acceptable
from uspcal.language import format_value
from uspcal.pipeline.application.topics import OF_THE_DATA, OF_THE_WHOLE
from uspcal.pipeline.plausibility import limits, volumes
from uspcal.reporting.dossier import render_dossier
from uspcal.starter.made_up import sample_sheets

YEARS = np.arange(2006, 2013)
SWINGS = np.array([1, -1, 0.5, -0.5, 0, 1, -1])  # their mean is 0
SETTING = {"segment": "general_liability", "law_date": "2026-12-31", "simulations": 199}
STATED = dict.fromkeys(OF_THE_WHOLE | OF_THE_DATA, "Stated.") | {"start_date": "2026-12-31", "signatories": ["Chair"]}
REASON = "The line was priced to break even on investment income."


def history(ratio, swing=0.2, exposure=VOLUME["premium"]):
    return YEARS, np.full(7, float(exposure)), exposure * ratio * (1 + swing * SWINGS)


def premium_study(folder, ratio, name="study", **segment):
    table = write_table(folder, f"{name}.csv", "year,premium,loss", zip(*history(ratio), strict=True))
    return write_study(folder, {"premium": {"lognormal_net": {"history": table}}, **segment}, name, application=STATED)


def implausible(result):
    return [finding.code.removeprefix("implausible_") for finding in result.findings if finding.is_implausible]


def summary_page(results):
    pages = (" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(render_dossier(results))).pages)
    return next(page for page in pages if "Before signing" in page)


def test_every_warning_of_a_segment_can_be_accepted():
    raised = {each.code for each in vars(limits).values() if isinstance(each, limits.Limits)}
    on_the_data = {"implausible_label", "implausible_entity_size", "implausible_underwriting_years"}
    assert raised | {volumes.PREMIUM_VOLUME, volumes.RESERVE_VOLUME} | on_the_data == set(acceptable("segment"))


@pytest.mark.parametrize(
    ("is_runoff", "ratio", "swing", "expected"),
    [
        (False, 0.21, 0.2, []),
        (False, 1.29, 0.2, []),
        (False, 0.19, 0.2, ["loss_ratio"]),
        (False, 1.31, 0.2, ["loss_ratio"]),
        (False, 9.9, 0.2, ["loss_ratio", "premium_deviation"]),
        (False, 0.7, 0.01, ["premium_deviation"]),
        (False, 0.019, 0.2, "same unit"),
        (False, 10.1, 0.2, "same unit"),
        (False, 0.7, 0.001, "rounding"),
        (False, 1.0, 0.999, "over 1,000%"),
        (True, 0.51, 0.2, []),
        (True, 1.49, 0.2, []),
        (True, 0.49, 0.2, ["runoff_ratio"]),
        (True, 1.51, 0.2, ["runoff_ratio"]),
        (True, 1.0, 0.005, ["reserve_deviation"]),
        (True, 0.09, 0.2, "same unit"),
        (True, 10.1, 0.2, "same unit"),
    ],
)
def test_the_limits_from_python(is_runoff, ratio, swing, expected):
    columns = ("year", "opening", "closing_plus_paid") if is_runoff else ("year", "premium", "loss")
    table = dict(zip(columns, history(ratio, swing), strict=True))
    method, options = (uspcal.lognormal_reserve, {}) if is_runoff else (uspcal.lognormal_premium, {"basis": "net"})
    result = method(table, **options, **SETTING)
    if isinstance(expected, str):
        assert (result.status, result.usp) == ("not_applicable", None) and expected in str(result.reason)
    else:
        assert (result.status, implausible(result)) == ("ok", expected)


def test_a_triangle_that_follows_a_pattern_but_for_rounding_is_not_applicable():
    paid = np.round(np.outer(np.linspace(100_003, 170_011, 7), [0.31, 0.57, 0.73, 0.87, 0.93, 0.98, 1]))
    paid[np.add.outer(range(7), range(7)) > 6] = np.nan
    assert "rounding" in str(uspcal.merz_wuthrich(paid, **SETTING).reason)


def test_the_scr_warns_of_a_percentage_given_as_a_number():
    def findings(sigma):
        segments = {"assistance": {"premium": 100, "reserve": 100, "reserve_sigma": sigma}}
        return uspcal.premium_reserve_scr(segments, law_date="2026-12-31")["non_life"].findings

    assert [(each.code, each.segment) for each in findings(8)] == [("implausible_reserve_deviation", "assistance")]
    assert not findings(0.08)


@pytest.mark.parametrize(
    ("case", "words"),
    [("losses-in-thousands", ["0.07%", "unit"]), ("planned-ratio-rounded", ["constant but for rounding"])],
)
def test_an_absurd_history_is_not_applicable_in_run_and_check(tmp_path, case, words):
    study = case_study(case, tmp_path)
    results, checked = uspcal.run_study(study), uspcal.check_study(study)
    premium = results.segments["general_liability"].premium
    reason = premium.methods["lognormal_net"].reason
    assert premium.used == "standard" and all(each in str(reason) for each in words)
    assert not results.complete and not checked.complete and checked.methods[0].reason == reason


def test_the_volume_of_another_line_is_told_once_and_first(tmp_path):
    study = case_study("volume-of-another-line", tmp_path)
    results = uspcal.run_study(study)
    assert implausible(results) == ["reserve_volume"] and "quality_scale" not in codes(results)
    assert f"{360_000 / TRIANGLE_RESERVE:.1f} times" in str(results.findings[0].message)
    assert results.segments["general_liability"].quality[-1].status == "flagged"
    for arguments in (["check"], ["run", "--out", tmp_path / "out", "--only", "results"]):
        output = uspcal_command(*arguments, study).output
        assert output.index("26.1") < output.index("implausible_reserve_volume") < output.index("Segment")


@pytest.mark.parametrize(
    ("method", "premium", "expected"),
    [
        ("lognormal_net", 0.51, []),
        ("lognormal_net", 0.49, ["premium_volume"]),
        ("lognormal_net", 2.01, ["premium_volume"]),
        ("lognormal_net", 0, ["premium_volume"]),
        ("lognormal_gross", 0.2, []),
        ("lognormal_gross", 0.05, ["premium_volume"]),
        ("lognormal_gross", 2.5, ["premium_volume"]),
    ],
)
def test_a_net_volume_may_be_far_below_a_gross_premium(tmp_path, method, premium, expected):
    # The volume is today's, so an early window of years is no reason for a warning.
    section = {"history": GROSS if method == "lognormal_gross" else NET, "years": [1995, 2001]}
    volume = VOLUME | {"premium": premium * VOLUME["premium"]}
    study = write_study(tmp_path, {"volume": volume, "premium": {method: section}})
    assert [code for code in implausible(uspcal.check_study(study)) if "volume" in code] == expected


def test_each_method_keeps_the_warning_on_their_common_volume(tmp_path):
    reserve = {"lognormal": {"history": RUNOFF}, "merz_wuthrich": {"paid": PAID}}
    results = uspcal.run_study(write_study(tmp_path, {"volume": VOLUME | {"reserve": 118_137}, "reserve": reserve}))
    methods = results.segments["general_liability"].reserve.methods.values()
    assert [implausible(each) for each in (results, *methods)] == [["reserve_volume"]] * 3


def test_a_warning_keeps_the_dossier_a_draft_until_it_is_accepted(tmp_path):
    doubted = uspcal.run_study(premium_study(tmp_path, 1.4))
    assert doubted.application.draft and not doubted.application.gaps and doubted.complete
    page = summary_page(doubted)
    assert page.index("mean loss ratio") < page.index("applies")
    assert "missing" not in page

    accepted = uspcal.run_study(premium_study(tmp_path, 1.4, accept={"implausible_loss_ratio": REASON}))
    method = accepted.segments["general_liability"].premium.method
    assert not accepted.application.draft and "draft" not in codes(accepted)
    assert [finding.accepted for finding in method.findings if finding.is_implausible] == [REASON]
    assert method.usp == doubted.segments["general_liability"].premium.method.usp
    assert REASON in (page := summary_page(accepted)) and "DRAFT" not in page


@pytest.mark.parametrize("ratio", [0.7, 0.0007])
def test_a_reason_that_matches_nothing_is_told_and_restores_nothing(tmp_path, ratio):
    checked = uspcal.check_study(premium_study(tmp_path, ratio, accept={"implausible_loss_ratio": REASON}))
    assert "accept_unused" in codes(checked, "warning") and checked.complete == (ratio == 0.7)
    said = next(str(finding.message) for finding in checked.findings if finding.code == "accept_unused")
    assert ("can be removed" in said, "not applicable" in said) == (checked.complete, not checked.complete)


@pytest.mark.parametrize(
    ("accept", "words"),
    [
        ({"implausible_lossratio": REASON}, "Did you mean 'implausible_loss_ratio'"),
        ({"implausible_revision_shock": REASON}, "under 'revision'"),
        *(({"implausible_loss_ratio": reason}, "No reason is given") for reason in (None, " ", True, "-")),
        (["implausible_loss_ratio"], "needs a reason for each code"),
    ],
)
def test_a_faulty_acceptance_is_refused(tmp_path, accept, words):
    with pytest.raises(uspcal.InputError, match=words):
        uspcal.check_study(premium_study(tmp_path, 1.4, accept=accept))


def test_sensitivities_and_the_back_test_keep_figures_beyond_the_limits(tmp_path):
    ratios = [0.7, 0.7001, 0.6999, 0.7, 0.7001, 0.7, 0.9]
    table = {"year": YEARS, "premium": [1000] * 7, "loss": 1000 * np.array(ratios)}
    result = uspcal.lognormal_premium(table, basis="net", **SETTING)
    assert min(each.lowest.estimate for each in result.sensitivities if each.lowest) < 0.001
    assert [closing.estimate < 0.001 for closing in result.back_test.closings] == [True, True]


def test_a_large_revision_shock_needs_its_own_reason(tmp_path):
    def checked(**keys):
        revision = {"health": {"annuities": str(CONFIGS / "data/composite/annuities.csv"), **keys}}
        return uspcal.check_study(write_study(tmp_path, reference_date="2025-12-31", revision=revision))

    first = checked().findings[0]
    assert first.is_unexplained and "not against the annuities" in str(first.message)
    assert checked(accept={first.code: REASON}).revision["health"].findings[0].accepted == REASON


def test_a_batch_tells_of_implausible_figures_first(tmp_path):
    studies = premium_study(tmp_path, 1.4, "doubted"), premium_study(tmp_path, 0.7, "sound")
    output = uspcal_command("run", *studies, "--out", tmp_path / "out", "--only", "results", "--jobs", 1).output
    assert output.index("140%") < output.index("Status")
    header, *rows = load_workbook(tmp_path / "out" / "summary.xlsx")["Studies"].values
    assert [row[header.index("Implausible")] for row in rows] == [1, 0] and "140%" in rows[0][-1]


@pytest.mark.parametrize(("number", "text"), [(0.2, "20%"), (0.1234, "12.3%"), (7.24e-4, "0.07%"), (3e-6, "0.0003%")])
def test_a_share_never_rounds_to_nothing(number, text):
    assert format_value(number, "share") == text


def test_the_sample_figures_are_those_of_the_released_starter():
    assert [list(rows[1][:3]) for *_, rows in sample_sheets()] == [
        [2014, 24657, 18105],
        [2014, 30213, 31021],
        [2014, 7388, 11802],
        [2018, 0.55],
    ]


@pytest.mark.parametrize("left", [None, "Premium history", "Run-off history", "Net paid", "Claims"])
def test_sample_figures_are_made_up_until_all_are_replaced(tmp_path, left):
    uspcal_command("init", tmp_path)
    study, workbook = tmp_path / "study.yaml", load_workbook(tmp_path / "data.xlsx")
    for sheet in workbook:
        for year, *amounts in sheet.iter_rows(min_row=6):
            is_replaced = sheet.title != left or year.value > 2018  # so only a part of the one sheet is left
            for cell in (cell for cell in amounts if cell.value and is_replaced):
                cell.value *= 1.013
    workbook.save(tmp_path / "ours.xlsx")
    content = yaml.safe_load(study.read_text(encoding="utf-8").replace("data.xlsx", "ours.xlsx"))
    del content["data"]
    study.write_text(yaml.safe_dump(content | {"simulations": 199}), encoding="utf-8")
    results = json.loads(uspcal.run_study(study).to_json())
    told = [finding["message"] for finding in results["findings"] if finding["code"] == "sample_data"]
    assert results["study"]["made_up"] == bool(left)
    assert [message.endswith(f"in ours.xlsx ({left}).") for message in told] == ([True] if left else [])
