"""`uspcal serve`."""

import tempfile
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

from uspcal.cli.statuses import DONE, showing_bad_input
from uspcal.workbench.server import Server


@showing_bad_input
def serve_command(folder: Path, port: int | None, *, browser: bool) -> int:
    server = Server(folder, port)
    tempfile.tempdir = str(folder.resolve())  # a large upload waits in a temporary file, and is confidential
    print(f"The workbench is open on {folder.resolve()}. Ctrl+C closes it.\n{server.address}", flush=True)
    if browser:
        Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
    return DONE
