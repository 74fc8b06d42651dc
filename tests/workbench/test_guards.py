"""On a real server, as a browser or another program would meet it."""

import socket
import subprocess
import sys

import httpx2
import pytest

from uspcal.findings import InputError
from uspcal.workbench import guards
from uspcal.workbench.server import Server

MARKUP = "<img src=x onerror=document.title='run'>"


@pytest.fixture
def stranger(server):
    with httpx2.Client(base_url=server.origin, trust_env=False) as client:
        yield client


@pytest.fixture
def user(server, stranger):
    """With the cookie alone."""
    assert stranger.get(server.address).headers["location"] == f"{server.origin}/"
    return stranger


def test_the_command_prints_an_address_that_answers(folder):
    command = [sys.executable, "-m", "uspcal", "serve", str(folder), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = [process.stdout.readline() for _ in range(2)][1].strip()
            assert address.startswith("http://127.0.0.1:") and "/?token=" in address
            assert "no study here yet" in httpx2.get(address, follow_redirects=True, trust_env=False, timeout=30).text
        finally:
            process.terminate()


def test_it_listens_on_loopback_alone(server):
    assert (server.socket.family, server.socket.getsockname()[0]) == (socket.AF_INET, "127.0.0.1")


def test_a_busy_port_and_a_missing_folder_are_explained(server, folder):
    with pytest.raises(InputError, match=f"Port {server.port} is in use"):
        Server(folder, server.port)
    with pytest.raises(InputError, match="not a folder"):
        Server(folder / "absent")


def test_a_sealed_pack_is_not_served(folder):
    (folder / "inputs").mkdir()
    for name in ("manifest.json", "results.json"):
        (folder / name).touch()
    with pytest.raises(InputError, match="sealed pack"):
        Server(folder / "inputs")


@pytest.mark.parametrize("path", ["/", "/run?study=study.yaml", "/api/files?study=study.yaml", "/api/openapi.json"])
def test_nothing_is_given_without_the_token(stranger, sample, path):
    wrong = [{}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer é".encode()}]
    assert [stranger.get(path, headers=headers).status_code for headers in wrong] == [401] * 3


def test_the_token_opens_as_a_cookie_that_scripts_cannot_read(server, stranger):
    assert stranger.get("/?token=wrong").status_code == 401
    cookie = stranger.get(server.address).headers["set-cookie"].lower()
    assert "httponly" in cookie and "samesite=strict" in cookie
    assert stranger.get("/").status_code == 200


def test_another_host_or_origin_is_refused_even_with_the_token(server, user, folder):
    def create(**headers):
        return user.post("/examples", data={"example": "sample"}, headers=headers).status_code

    assert user.get("/", headers={"Host": f"other.invalid:{server.port}"}).status_code == 400
    assert user.get("/", headers={"Sec-Fetch-Site": "same-site"}).status_code == 403
    others = ["http://other.invalid", "null", f"http://127.0.0.1:{server.port + 1}"]
    assert [create(), *(create(Origin=origin) for origin in others)] == [403] * 4
    assert list(folder.iterdir()) == []
    assert create(Origin=server.origin) == 303


def test_an_upload_is_limited_whether_or_not_it_declares_its_length(server, user, folder, monkeypatch):
    monkeypatch.setattr(guards, "UPLOAD_BYTES", 1000)
    request = user.build_request("POST", "/verify", files={"archive": ("a.zip", b"0" * 2000)})
    headers = {"Origin": server.origin, "Content-Type": request.headers["Content-Type"]}
    for body in (request.read(), iter([request.read()])):
        answer = user.post("/verify", content=body, headers=headers)
        assert answer.status_code == 413 and "MB at most" in answer.text
    assert list(folder.iterdir()) == []


def test_a_study_outside_the_folder_is_neither_listed_nor_opened(client, folder, sample):
    outside = folder.parent / "outside.yaml"
    outside.write_bytes(sample.read_bytes())
    (folder / "link.yaml").symlink_to(outside)
    (folder / "up").symlink_to(folder.parent)
    for name in ("../outside.yaml", str(outside), "link.yaml", "up/outside.yaml", "a\0.yaml"):
        answer = client.post("/api/check", params={"study": name})
        assert "outside the workbench's folder" in answer.json()["problems"][0]["cause"]
    home = client.get("/").text
    assert "study.yaml" in home and "link.yaml" not in home and "outside.yaml" not in home


@pytest.mark.parametrize("named", ["../data.xlsx", "{outside}/data.xlsx", "link.xlsx"])
def test_a_study_cannot_name_a_table_outside_the_folder(client, folder, sample, ended, named):
    (folder / "link.xlsx").symlink_to((folder / "data.xlsx").rename(folder.parent / "data.xlsx"))
    text = sample.read_text(encoding="utf-8").replace("data.xlsx", named.format(outside=folder.parent))
    sample.write_text(text, encoding="utf-8")
    client.post("/api/run?study=study.yaml")
    for problems in (client.post("/api/check?study=study.yaml").json()["problems"], ended().json()["problems"]):
        assert problems and all("outside the workbench's folder" in each["cause"] for each in problems)


@pytest.mark.parametrize(
    "keys",
    ["previous: ../last", "application: {logo: ../a.png}", "application: {attachments: {Minutes: ../a.pdf}}"],
)
def test_nor_any_other_file(client, folder, small, keys):
    small.write_text(f"{small.read_text(encoding='utf-8')}{keys}\n", encoding="utf-8")
    assert "outside the workbench's folder" in client.post("/api/check?study=study.yaml").text


def test_no_pack_is_written_through_a_link(client, folder, small, ended):
    (elsewhere := folder.parent / "elsewhere").mkdir()
    (folder / "reports").symlink_to(elsewhere)
    client.post("/api/run?study=study.yaml")
    assert ended().json()["state"] == "failed" and list(elsewhere.iterdir()) == []


def test_in_a_browser_users_text_is_text_and_inline_scripts_do_not_run(page, folder, small):
    small.write_text(
        small.read_text(encoding="utf-8").replace("Small Mutual", f'"{MARKUP}"') + f'"{MARKUP}": 1\n', encoding="utf-8"
    )
    policy = page.goto("/").headers["content-security-policy"]
    assert "default-src 'none'; script-src 'self';" in policy and "frame-ancestors 'none'" in policy
    assert page.get_by_role("cell", name=MARKUP).is_visible()
    page.goto("/run?study=study.yaml")
    page.get_by_role("button", name="Run the study").click()
    assert MARKUP in page.locator(".problems").inner_text()
    assert page.locator("main img").count() == 0


def test_in_a_browser_the_token_is_needed(page, server, small):
    page.context.clear_cookies()
    assert page.goto("/").status == 401 and "Small Mutual" not in page.content()
    page.goto(server.address)
    assert "token" not in page.url and "Small Mutual" in page.content()


def test_in_a_browser_a_page_of_another_origin_cannot_post(page, server, folder):
    # The same server under its other name is another origin, and the reply is the test's own.
    form = f'<form method="post" action="{server.origin}/examples"><button name="example" value="sample">Go</button>'
    other = page.context.browser.new_context(storage_state=page.context.storage_state()).new_page()
    other.route("**/form", lambda route: route.fulfill(body=form, content_type="text/html"))
    other.goto(f"http://localhost:{server.port}/form")
    other.get_by_role("button").click()
    assert "comes from another site" in other.locator(".problems").inner_text() and list(folder.iterdir()) == []
    other.context.close()
