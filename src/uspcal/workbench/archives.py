"""Zip archives: made for a download, and unpacked without trust."""

import shutil
import stat
import tempfile
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import BinaryIO
from urllib.parse import quote
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo
from zlib import error as BadStream

from fastapi.responses import StreamingResponse

from uspcal.findings import InputError
from uspcal.language import _
from uspcal.pack.layout import MANIFEST
from uspcal.pack.manifest import stays_inside

MOST_FILES = 5_000
UNPACKED_BYTES = 4_000_000_000
_CHUNK_BYTES = 1_000_000


def zipped(files: Mapping[str, Path], name: str, scratch: Path) -> StreamingResponse:
    """`name`.zip, with the files in a folder of that name. It is built in `scratch`, and leaves nothing there."""
    content = tempfile.TemporaryFile(dir=scratch)  # noqa: SIM115 (closed once it is sent)
    with ZipFile(content, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for member, path in files.items():
            archive.write(path, f"{name}/{member}")

    def chunks() -> Iterator[bytes]:
        with content:
            content.seek(0)
            yield from iter(partial(content.read, _CHUNK_BYTES), b"")

    disposition = f"attachment; filename*=utf-8''{quote(name)}.zip"
    return StreamingResponse(chunks(), media_type="application/zip", headers={"Content-Disposition": disposition})


def unpack(content: BinaryIO, name: str, folder: Path) -> Path:
    """Into an empty folder. Gives the folder of the one pack that the archive holds."""
    again = _("Ask for the pack again, as a zip archive of its folder without a password.")
    try:
        with ZipFile(content) as archive:
            members = archive.infolist()
            for member in members:
                # Windows PowerShell writes backslashes.
                member.filename = member.filename.replace("\\", "/")
            members = [each for each in members if not (each.is_dir() or each.filename.startswith("__MACOSX/"))]
            if cause := _objection(members):
                raise InputError.at(name, cause, again)
            top = _pack_among(members, name)
            for member in members:
                (path := folder / member.filename).parent.mkdir(parents=True, exist_ok=True)
                # No more than the declared size is read, and a name given twice is refused.
                with archive.open(member) as source, path.open("xb") as copy:
                    shutil.copyfileobj(source, copy)
    except InputError:
        raise
    except (BadZipFile, BadStream, EOFError, RuntimeError, ValueError):
        raise InputError.at(name, _("This is not a zip archive that can be read."), again) from None
    except OSError as error:
        raise InputError.at(
            name, _("The archive cannot be unpacked ({reason}).", reason=error.strerror), again
        ) from None
    return folder / top


def _objection(members: list[ZipInfo]) -> str | None:
    if len(members) > MOST_FILES or sum(member.file_size for member in members) > UNPACKED_BYTES:
        return _(
            "The archive holds more than {files:amount} files or {size:amount} MB.",
            files=MOST_FILES,
            size=UNPACKED_BYTES / 1e6,
        )
    for member in members:
        if not stays_inside(member.filename) or stat.S_ISLNK(member.external_attr >> 16):
            return _("{name} is a link, or a path that leaves the archive.", name=member.filename)
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # the others are expanded in memory, unbounded
            return _("{name} is compressed in an unusual way.", name=member.filename)
    return None


def _pack_among(members: list[ZipInfo], name: str) -> PurePosixPath:
    """A pack may hold last year's among its inputs, so only the outermost count."""
    paths = [PurePosixPath(member.filename) for member in members]
    packs = {path.parent for path in paths if path.name == MANIFEST}
    outermost = [pack for pack in packs if packs.isdisjoint(pack.parents)]
    if len(outermost) != 1:
        cause = _("The archive holds several packs.") if packs else _("The archive holds no sealed pack.")
        raise InputError.at(name, cause, _("Zip the one folder that holds manifest.json."))
    # Such a file would pass for verified, though no seal covers it.
    if beside := [path for path in paths if not (path.is_relative_to(outermost[0]) or path.name == ".DS_Store")]:
        cause = _("{name} lies beside the pack, so the seal does not cover it.", name=beside[0])
        raise InputError.at(name, cause, _("Zip the one folder that holds manifest.json."))
    return outermost[0]
