"""Converting files with LibreOffice. Without it a test is skipped, unless CI requires it."""

import os
import shutil
import subprocess

import pytest

_PROGRAM = shutil.which("soffice") or shutil.which("libreoffice")

needs_libreoffice = pytest.mark.skipif(
    not _PROGRAM and not os.environ.get("USPCAL_REQUIRE_LIBREOFFICE"), reason="LibreOffice is absent"
)


def convert(folder, names, kind):
    """Gives the folder of the converted files."""
    assert _PROGRAM, "USPCAL_REQUIRE_LIBREOFFICE is set, and LibreOffice is not on the PATH"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [_PROGRAM, profile, "--headless", "--convert-to", kind, "--outdir", "out", *names]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return folder / "out"
