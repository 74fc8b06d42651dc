import os
import shutil
from threading import Thread

import pytest
from fastapi.testclient import TestClient

from uspcal.starter.writing import write_starter
from uspcal.workbench.app import create_app
from uspcal.workbench.server import Server

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture
def folder(tmp_path):
    """The workbench's folder. The rest of tmp_path is outside it."""
    (tmp_path / "studies").mkdir()
    return tmp_path / "studies"


@pytest.fixture
def sample(folder):
    """The study that `uspcal init` writes, named study.yaml."""
    return write_starter(folder)[0]


@pytest.fixture
def client(folder):
    app = create_app(folder, "secret", 8350)
    with TestClient(app, base_url="http://127.0.0.1:8350", headers={"Authorization": "Bearer secret"}) as client:
        yield client


@pytest.fixture
def small(folder):
    """A study.yaml with volumes alone, which runs in a moment."""
    (study := folder / "study.yaml").write_text(
        "format: 1\nundertaking: {name: Small Mutual}\nreference_date: 2025-12-31\ncurrency: EUR\n"
        "segments: {assistance: {volume: {premium: 120, reserve: 40}}}\n",
        encoding="utf-8",
    )
    return study


@pytest.fixture
def ended(client):
    """Waits for the work on study.yaml, and gives the state of its latest run."""

    def wait():
        assert client.app.state.jobs.of("study.yaml").ended.wait(120)
        return client.get("/api/progress?study=study.yaml")

    return wait


@pytest.fixture
def server(folder):
    server = Server(folder, 0)
    thread = Thread(target=server.run)
    thread.start()
    yield server
    server.stop()
    thread.join()


@pytest.fixture(scope="module")  # Playwright holds the thread's event loop, which other tests may need
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("USPCAL_REQUIRE_BROWSER") else pytest.skip)("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser, server):
    """At the home screen. An error in a script, a breach of the policy or a request elsewhere fails the test."""
    context = browser.new_context(base_url=server.origin, viewport={"width": 1280, "height": 800}, locale="en-GB")
    faults = []
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    context.on("request", lambda asked: server.origin in asked.url or faults.append(asked.url))
    page = context.new_page()
    page.goto(server.address)
    yield page
    context.close()
    assert not faults
