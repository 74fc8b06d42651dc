import re

import pytest
import yaml
from filings import MadeUp
from openpyxl import load_workbook

from uspcal import check_study

HISTORY = "year,premium,loss\n" + "".join(
    f"{2016 + n},{1000 + 50 * n},{700 + 90 * (n % 3) + 30 * n}\n" for n in range(10)
)


def drop(client, files, path="/data/start", **data):
    return client.post(path, files=[("files", each) for each in files.items()], data=data)


def test_dropped_files_become_a_study_in_a_new_folder(client, folder):
    for name in ("fire_net", "fire_net-2"):
        assert drop(client, {"fire_net.csv": HISTORY}).url.params["study"] == f"{name}/study.yaml"
        assert check_study(folder / name / "study.yaml").methods[0].years == tuple(range(2016, 2026))


def test_files_of_no_use_leave_their_reason_and_nothing_else(client, folder):
    answer = drop(client, {"notes.csv": "nothing,here\n"})
    assert answer.status_code == 422
    assert "notes.csv" in answer.json()["problems"][0]["place"]
    assert not list(folder.iterdir())


STUDY = "?study=fire_net/study.yaml"
PREMIUM = "segments.motor_liability.premium.lognormal_net.history"


def version_of(client, query):
    return client.get(f"/data{query}").text.split('data-version="')[1].split('"')[0]


def test_the_screen_shows_totals_and_what_was_left_out(client):
    drop(client, {"fire_net.csv": HISTORY, "<b>notes.csv": "nothing,here\n"})
    shown = client.get(f"/data{STUDY}").text
    assert "12,250" in shown  # ten premiums from 1,000 to 1,450
    assert "&lt;b&gt;notes.csv" in shown
    assert "It holds no table of figures" in shown


def test_confirming_every_guess_removes_them_and_their_marks_and_no_comment(client, folder):
    drop(client, {"fire_net.csv": HISTORY})
    path = folder / "fire_net/study.yaml"
    path.write_text(
        before := path.read_text(encoding="utf-8").replace("Your undertaking", "Made-up Mutual"), encoding="utf-8"
    )
    for key in (expected := yaml.safe_load(before)).pop("unconfirmed"):
        assert client.post(f"/data/confirm{STUDY}", data={"key": key, "version": version_of(client, STUDY)}).is_success
    after = path.read_text(encoding="utf-8")
    assert yaml.safe_load(after) == expected | {"unconfirmed": {}}
    assert "# guess" not in after
    assert all(line in after for line in before.splitlines() if line.startswith("#"))


def test_the_placeholder_name_cannot_be_confirmed(client, folder):
    drop(client, {"fire_net.csv": HISTORY})
    shown = client.get(f"/data{STUDY}").text
    assert 'name="key" value="currency"' in shown and 'name="key" value="undertaking"' not in shown
    answer = client.post(f"/data/confirm{STUDY}", data={"key": "undertaking", "version": version_of(client, STUDY)})
    assert answer.status_code == 422 and "only stands in" in answer.text
    assert "undertaking" in yaml.safe_load((folder / "fire_net/study.yaml").read_text(encoding="utf-8"))["unconfirmed"]


def test_an_upload_replaces_a_file_only_when_asked(client, folder):
    drop(client, {"fire_net.csv": HISTORY})
    data, new = folder / "fire_net/data", HISTORY.replace("1000", "1001")
    assert drop(client, {"other.csv": new, "fire_net.csv": new}, f"/data/add{STUDY}").status_code == 409
    assert [path.name for path in data.iterdir()] == ["fire_net.csv"]
    assert drop(client, {"fire_net.csv": new}, f"/data/add{STUDY}", if_taken="keep_both").is_success
    assert [(data / name).read_text(encoding="utf-8") for name in ("fire_net.csv", "fire_net-2.csv")] == [HISTORY, new]
    assert drop(client, {"fire_net.csv": new}, f"/data/add{STUDY}", if_taken="replace").is_success
    assert "12,251" in client.get(f"/data{STUDY}").text


def test_an_added_table_can_be_named_in_the_study_as_a_guess(client, folder):
    drop(client, {"fire_net.csv": HISTORY})
    drop(client, {"assistance_net.csv": HISTORY, "notes.csv": "a,b\n"}, f"/data/add{STUDY}")
    assert client.post(f"/data/name{STUDY}", data={"number": 1, "version": version_of(client, STUDY)}).is_success
    study = yaml.safe_load((folder / "fire_net/study.yaml").read_text(encoding="utf-8"))
    assert study["tables"]["assistance_net_premium_history"]["file"] == "data/assistance_net.csv"
    assert "tables.assistance_net_premium_history" in study["unconfirmed"]


def test_a_column_is_picked_and_a_bad_range_changes_nothing(client, folder):
    drop(client, {"fire_net.csv": HISTORY})
    wider = HISTORY.replace("\n", ",2000\n").replace("loss,2000", "loss,restated")
    drop(client, {"fire_net.csv": wider}, f"/data/add{STUDY}", if_taken="replace")
    key = check_study(folder / "fire_net/study.yaml").inputs[0].used_by[0]

    def correct(picked):
        work = {"key": key, "version": version_of(client, STUDY), "picked": picked}
        return client.post(f"/data/correct{STUDY}", json=work)

    before = version_of(client, STUDY)
    assert correct({"range": "top left"}).json()["problems"][0]["key"].endswith(".range")
    assert version_of(client, STUDY) == before
    assert correct({"range": "A1:D11", "columns.premium": "restated"}).is_success
    assert "20,000" in client.get(f"/data{STUDY}").text


def test_repeated_rows_are_added_up_from_the_screen(client, folder):
    drop(client, {"fire_net.csv": HISTORY})
    key = check_study(folder / "fire_net/study.yaml").inputs[0].used_by[0]
    drop(client, {"fire_net.csv": HISTORY + "2025,100,60\n"}, f"/data/add{STUDY}", if_taken="replace")
    assert "see “Range”, “Repeated rows”" in client.get(f"/data{STUDY}").text
    assert '<select name="repeated" data-was="refuse">' in client.get(f"/data/cells{STUDY}&key={key}").text
    work = {"key": key, "version": version_of(client, STUDY), "picked": {"repeated": "add"}}
    assert client.post(f"/data/correct{STUDY}", json=work).is_success
    assert "12,350" in client.get(f"/data{STUDY}").text


@pytest.mark.parametrize("cells", ["ZA1:ZC11", "A500:C520", "A500:C1"])
def test_the_cells_stay_in_sight_when_the_range_is_beyond_them(client, folder, cells):
    drop(client, {"fire_net.csv": HISTORY})
    key = check_study(folder / "fire_net/study.yaml").inputs[0].used_by[0]
    work = {"key": key, "version": version_of(client, STUDY), "picked": {"range": cells}}
    assert client.post(f"/data/correct{STUDY}", json=work).is_success
    assert 'data-column="A" data-line="1"' in client.get(f"/data/cells{STUDY}&key={key}").text


def test_a_fault_far_down_a_text_file_is_shown_at_its_cell(client, sample):
    rows = [f"2020,{'oops' if line == 300 else line}" for line in range(2, 400)]
    (sample.parent / "claims.csv").write_text("\n".join(["year,amount", *rows]), encoding="utf-8")
    sample.write_text(
        sample.read_text(encoding="utf-8").replace("{file: data.xlsx, sheet: Claims}", "claims.csv"), encoding="utf-8"
    )
    shown = client.get("/data/cells?study=study.yaml&key=segments.motor_liability.premium.excess_of_loss.claims").text
    assert re.findall(r'data-column="(\w)" data-line="(\d+)" class="[^"]*faulty', shown) == [("B", "300")]


@pytest.mark.parametrize("name", [".hidden.csv", "x" * 300 + ".csv"])
def test_a_name_that_cannot_be_kept_is_refused(client, folder, name):
    assert drop(client, {name: HISTORY}).status_code == 422
    assert not list(folder.iterdir())


def test_a_faulty_cell_is_marked_and_a_range_is_picked_by_clicks(page, sample):
    book = load_workbook(sample.parent / "data.xlsx")
    sheet = book["Premium history"]
    last = sheet.max_row
    sheet.cell(last, 2).value = "to come"
    book.save(sample.parent / "data.xlsx")
    page.goto("/data?study=study.yaml")
    card = page.locator(f'[id="{PREMIUM}"]')
    assert card.locator("td.faulty").inner_text() == "to come"
    card.locator("td", has_text=re.compile("^year$", re.I)).click()
    card.locator(f'td[data-column="C"][data-line="{last - 1}"]').click()
    card.get_by_role("button", name="Save and read again").click()
    card.locator("dl.figures").wait_for()
    assert f":C{last - 1}" in sample.read_text(encoding="utf-8")

    claims = page.locator('[id$="excess_of_loss.claims"]')
    claims.locator("summary").click()
    claims.locator("td.header").first.click()
    claims.locator("tbody td").last.click()
    assert claims.get_by_label("Range").input_value() == "A5:B"  # the sheet goes on below the preview


def test_a_filing_is_previewed_and_has_no_range_to_pick(client, tmp_path):
    MadeUp(segments=("fire_property",)).of(2025).write_xbrl(filing := tmp_path / "ars_2025.xbrl")
    answer = drop(client, {filing.name: filing.read_bytes()})
    key = re.findall(r'<details data-key="([^"]+)"', answer.text)[0]
    shown = client.get("/data/cells", params={"study": answer.url.params["study"], "key": key}).text
    assert 'class="read number"' in shown
    assert 'name="range"' not in shown


def test_guesses_are_shown_in_french(client):
    drop(client, {"fire_net.csv": HISTORY})
    shown = client.get(f"/data{STUDY}&lang=fr").text
    assert "Suppositions à confirmer" in shown
    assert "No file states" not in shown


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", ["31 December 2025", "Premium volume 48,000 · Reserve volume 1,250.5"]),
        ("fr", ["31 décembre 2025", "Volume de primes 48 000 · Volume de réserve 1 250,5"]),
    ],
)
def test_a_guess_shows_its_figures_by_name_in_the_reader_s_style(client, small, language, expected):
    guesses = "unconfirmed: {reference_date: Guessed., segments.assistance.volume: Guessed.}\n"
    small.write_text(
        small.read_text(encoding="utf-8").replace("120, reserve: 40", "48000, reserve: 1250.5") + guesses,
        encoding="utf-8",
    )
    shown = client.get(f"/data?study=study.yaml&lang={language}").text
    assert [" ".join(each.split()) for each in re.findall('class="badge">(.*?)<', shown)] == expected
    assert 'class="card empty"' in shown  # it reads no table


def test_the_guess_of_an_unnamed_segment_and_its_volumes_is_wholly_french(client, folder):
    paid = "year,1,2,3\n2023,500,700,750\n2024,520,760,\n2025,560,,\n"
    drop(client, {"a.csv": HISTORY, "paid.csv": paid})
    name = next(folder.glob("*/study.yaml")).parent.name
    shown = client.get(f"/data?study={name}/study.yaml&lang=fr").text
    assert "Choisissez le segment" in shown and "le chain ladder sur les règlements" in shown
    assert "motor_liability" not in shown and "undiscounted" not in shown


def test_what_is_left_for_one_reason_is_listed_under_it_once(client):
    drop(client, {"fire_net.csv": HISTORY, "a.csv": "nothing,here\n", "b.csv": "nor,here\n"})
    shown = client.get(f"/data{STUDY}").text
    assert shown.count("It holds no table of figures") == 1
    assert re.search(r"a\.csv</strong><br><strong>[^<]*b\.csv</strong>", shown)


def test_a_range_that_leaves_out_the_header_is_one_fault(client, folder):
    drop(client, {"fire_net.csv": HISTORY})
    key = check_study(folder / "fire_net/study.yaml").inputs[0].used_by[0]
    work = {"key": key, "version": version_of(client, STUDY), "picked": {"range": "A11:C3"}}
    assert client.post(f"/data/correct{STUDY}", json=work).is_success
    (fault,) = re.findall(r'<li><span class="place">.*', client.get(f"/data{STUDY}").text)
    assert "None of the columns year, premium, loss" in fault and "see “Range”, “Column”" in fault
