"""The application on Uvicorn, on the loopback interface alone."""

import secrets
import socket
from contextlib import suppress
from pathlib import Path

import uvicorn

from uspcal.findings import InputError
from uspcal.pack.layout import MANIFEST, RESULTS
from uspcal.workbench.app import create_app
from uspcal.workbench.guards import LOOPBACK

USUAL_PORT = 8350


class Server:
    """It listens from the moment it is made, and answers once it runs."""

    def __init__(self, folder: Path, port: int | None = None) -> None:
        if not folder.is_dir():
            raise InputError.at(folder, "This is not a folder.", "Name the folder of your studies. It may be empty.")
        if any(
            (each / MANIFEST).is_file() and (each / RESULTS).is_file() for each in (folder, *folder.resolve().parents)
        ):
            cause = "This folder is, or lies in, a sealed pack, and a save would break its seal."
            raise InputError.at(folder, cause, "Copy the pack's inputs to a folder of their own, and name that.")
        self.socket = _listen(port)
        self.port: int = self.socket.getsockname()[1]
        self.token = secrets.token_urlsafe(32)
        self.origin = f"http://{LOOPBACK}:{self.port}"
        self.address = f"{self.origin}/?token={self.token}"
        self.app = create_app(folder, self.token, self.port)
        # An access log would hold the token.
        options = uvicorn.Config(
            self.app, log_level="warning", access_log=False, proxy_headers=False, ws="none", timeout_graceful_shutdown=3
        )
        self._uvicorn = uvicorn.Server(options)

    def run(self) -> None:
        with self.socket:
            self._uvicorn.run([self.socket])

    def stop(self) -> None:
        self._uvicorn.should_exit = True


def _listen(port: int | None) -> socket.socket:
    if port is None:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, USUAL_PORT))
    try:
        return socket.create_server((LOOPBACK, port or 0))
    except OSError:
        cause = f"Port {port} is in use, or is reserved."
        raise InputError.at("--port", cause, "Choose another, or leave --port out.") from None
