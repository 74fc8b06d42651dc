"""From a dropped workbook to a verified pack, in a browser."""

import json
from zipfile import ZipFile

from studies import uspcal_command

from uspcal.pack.figures import figures_of

HISTORY = [[2016 + n, 1000 + 50 * n, 700 + 90 * (n % 3) + 30 * n] for n in range(10)]  # made up


def write_workbook(path):
    from xlsxwriter import Workbook

    with Workbook(path) as workbook:
        sheet = workbook.add_worksheet("Fire net")
        for row, cells in enumerate([["Year", "Earned premium", "Loss"], *HISTORY]):
            sheet.write_row(row, 0, cells)
    return path


def drop(page, path):
    """Through the browser's own input, as from a file manager."""
    zone, session = page.locator(".drop").bounding_box(), page.context.new_cdp_session(page)
    drag = {
        "x": zone["x"] + 20,
        "y": zone["y"] + 20,
        "data": {"items": [], "files": [str(path)], "dragOperationsMask": 1},
    }
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, **drag})


def test_a_dropped_workbook_gives_a_verified_pack_with_the_figures_of_the_command_line(page, folder, tmp_path):
    page.set_default_timeout(120_000)
    workbook = write_workbook(tmp_path / "fire.xlsx")
    drop(page, workbook)
    page.get_by_role("navigation", name="Screens").get_by_role("link", name="Run").click()
    page.get_by_role("button", name="Run the study").click()
    seal = page.locator("#seal").inner_text()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the pack").click()

    page.get_by_role("link", name="Verify a pack").click()
    page.locator("input[type=file]").set_input_files(download.value.path())
    page.get_by_label("Seal").fill(seal)
    page.get_by_role("button", name="Verify").click()
    assert page.locator("#verification .badge").inner_text() == "Verified"
    assert "the one that you gave" in page.locator("#verification").inner_text()

    (study,) = folder.glob("*/study.yaml")
    assert uspcal_command("run", study, "--out", tmp_path / "cli", "--only", "results").exit_code == 0
    from_browser = figures_of(json.loads(ZipFile(download.value.path()).read("study/results.json")))
    assert from_browser == figures_of(json.loads((tmp_path / "cli/study/results.json").read_bytes()))
    assert from_browser["segments.fire_property.premium.sigma"] > 0 and len(from_browser) > 200


def test_the_keyboard_alone_leads_from_home_to_a_finished_run(small, page):
    page.set_default_timeout(120_000)
    for words in ("study.yaml", "Run", "Run the study"):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.locator(":focus").all_inner_texts() == [words]:
                break
        else:
            raise AssertionError(f"Tab does not reach {words}")
        with page.expect_navigation():
            page.keyboard.press("Enter")
    assert page.locator("#seal").inner_text()
