"""Exporting a sealed pack: its own figures, written outside it, and never over a user's work."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from uspcal.findings import InputError, Problems
from uspcal.pack.destination import OR_FORCE, check_out, examining, holds
from uspcal.pack.failures import remedy_for, require_writable
from uspcal.pack.integrity import open_intact
from uspcal.pack.layout import RESULTS
from uspcal.pack.manifest import Manifest, current_corrections, digest_of, stays_inside
from uspcal.pack.swapping import copy_permissions, put_file, remove
from uspcal.pipeline.advice import advise
from uspcal.pipeline.application.statements import logo_of
from uspcal.progress import checkpoint
from uspcal.results import Results
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import read_study

RECORD = ".uspcal-export.sha256"  # the digest and name of each file as it was written


@dataclass(frozen=True)
class Export:
    folder: Path
    files: tuple[Path, ...]
    seal: str  # of the pack
    moved_aside: tuple[Path, ...] = ()  # where the files that `force` found edited now are
    predates_corrections: bool = False  # whether faults have been mended since the pack was sealed


def export(pack: Path, out: Path | None = None, *, force: bool = False) -> Export:
    from uspcal.reporting.exports import CHARTS, render_exports

    manifest, paths = open_intact(pack)
    named = pack if pack.name not in ("", "..") else pack.resolve()
    folder = out or named.with_name(f"{named.name}-export")
    for place in (folder, folder / CHARTS):
        if holds(pack, place.resolve()):
            cause = f"{place} is within the sealed pack, and anything written there would break its seal."
            raise InputError.at("--out", cause, "Name a folder outside it.")
        check_out(place)
    results = sealed_results(paths[RESULTS])
    contents = render_exports(results, advise(results), manifest.seal, sealed_logo(manifest, paths))
    with examining(folder):
        own = _own_files(folder)
        edited = _in_the_way(folder, contents, own, force=force)
    checkpoint()
    try:
        moved_aside = _write(folder, contents, own, edited, like=pack)
    except OSError as error:
        remedy = remedy_for(error, "Close the exported files in other programs, and export again.")
        raise InputError.at(folder, f"The export could not be finished ({error.strerror}).", remedy) from None
    is_older = not set(current_corrections()) <= set(manifest.corrections)
    return Export(folder, tuple(folder / name for name in contents), manifest.seal, moved_aside, is_older)


def sealed_results(path: Path) -> Results:
    try:
        return Results.model_validate_json(path.read_bytes())
    except ValueError:
        cause = "These results are not in a form that this version of uspcal reads."
        raise InputError.at(path, cause, "Export with the version that made the pack, or a later one.") from None


def sealed_logo(manifest: Manifest, paths: Mapping[str, Path]) -> bytes | None:
    copies = {name: paths[copy] for name, copy in manifest.inputs.items()}
    return logo_of(read_study(StudyFolder(paths[manifest.study], copies), Problems()))


def _own_files(folder: Path) -> dict[str, str]:
    """The digest of each file that an earlier export wrote and nobody has changed since."""
    record = folder / RECORD
    lines = record.read_text(encoding="ascii", errors="replace").splitlines() if record.is_file() else []
    listed = ((name, digest, folder / name) for digest, _gap, name in (line.partition("  ") for line in lines))
    return {
        name: digest
        for name, digest, path in listed
        if stays_inside(name) and path.is_file() and not path.is_symlink() and digest_of(path) == digest
    }


def _in_the_way(folder: Path, names: Collection[str], own: Collection[str], *, force: bool) -> list[str]:
    present = [name for name in names if os.path.lexists(folder / name)]
    edited = [name for name in present if name not in own]
    if edited and not force:
        cause = f"The export would replace what has been edited, or what uspcal did not write: {', '.join(edited)}."
        raise InputError.at(folder, cause, OR_FORCE)
    for path in (folder, *(folder / name for name in present)):
        if path.exists():
            require_writable(path)
    return edited


def _write(
    folder: Path, contents: Mapping[str, bytes], own: Mapping[str, str], edited: Collection[str], *, like: Path
) -> tuple[Path, ...]:
    if not folder.exists():
        folder.mkdir(parents=True)
        copy_permissions(like, folder)  # an export is open to no more readers than its pack
    digests = {name: sha256(content).hexdigest() for name, content in contents.items()}
    # Both the old files and the new are on record until the last is written, so that a failure orphans none.
    put_file(folder / RECORD, _record(own) + _record(digests))
    kept = [put_file(folder / name, content, keep_old=name in edited) for name, content in contents.items()]
    for name in own.keys() - contents.keys():
        remove(folder / name)
    put_file(folder / RECORD, _record(digests))
    return tuple(filter(None, kept))


def _record(digests: Mapping[str, str]) -> bytes:
    return "".join(f"{digest}  {name}\n" for name, digest in digests.items()).encode()
