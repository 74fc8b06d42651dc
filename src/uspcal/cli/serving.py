"""`uspcal serve`."""

import tempfile
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

from uspcal.cli import display
from uspcal.cli.statuses import BAD_INPUT, DONE
from uspcal.findings import InputError
from uspcal.workbench.server import Server


def serve_command(folder: Path, port: int | None, *, browser: bool) -> int:
    try:
        server = Server(folder, port)
    except InputError as error:
        display.show_problems(error.problems)
        return BAD_INPUT
    tempfile.tempdir = str(folder.resolve())  # a large upload waits in a temporary file, and is confidential
    print(f"The workbench is open on {folder.resolve()}. Ctrl+C closes it.\n{server.address}", flush=True)
    if browser:
        Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
    return DONE
