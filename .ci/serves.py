"""Start the installed `uspcal serve` on an empty folder, and go from an example to a pack. Standard library alone."""

import json
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, Request, build_opener

STUDY = "?study=medical_liability/medical_liability.yaml"

uspcal = Path(sys.executable).with_name("uspcal")
with (
    TemporaryDirectory() as folder,
    subprocess.Popen(
        [uspcal, "serve", folder, "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True
    ) as run,
):
    try:
        origin, token = next(line for line in run.stdout if line.startswith("http")).strip().split("/?token=")

        def ask(path, form=None):
            request = Request(origin + path, form, {"Authorization": f"Bearer {token}", "Accept-Language": "fr"})
            return build_opener(ProxyHandler({})).open(request, timeout=120).read().decode()

        assert "Études" in ask("/")
        assert "--navy" in ask("/static/workbench.css")
        assert "/api/run" in json.loads(ask("/api/openapi.json"))["paths"]
        ask("/examples", b"example=medical_liability")
        assert json.loads(ask(f"/api/check{STUDY}", b""))["methods"]
        ask(f"/run{STUDY}", b"")
        while (state := json.loads(ask(f"/api/progress{STUDY}"))["state"]) in ("waiting", "running"):
            time.sleep(0.5)
        assert state == "done", state
        for screen in ("data", "study", "explore", "evidence", "run", "dossier"):
            assert "</main>" in ask(f"/{screen}{STUDY}")
    finally:
        run.terminate()
print("served an example, from its copy to its pack")
