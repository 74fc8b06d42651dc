"""Whether a pack's files are those that were sealed. Nothing is run again."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from uspcal.findings import InputError
from uspcal.pack.contents import Contents, contents_in, is_litter
from uspcal.pack.layout import DOSSIER, INPUTS, MANIFEST, RESULTS, WORKBOOK
from uspcal.pack.manifest import BrokenSeal, Manifest, digest_of

_LINE_ENDINGS = "only its line endings differ, as after Git or a transfer as text. Ask for the pack in a zip archive"
NOT_PLAIN = "It is a link or a special file, which a pack never holds. It was not read."


@dataclass(frozen=True)
class Difference:
    place: str  # a file of the pack, or the path of a figure in results.json
    description: str
    correction: str | None = None  # the known correction that explains it


def open_intact(folder: Path) -> tuple[Manifest, dict[str, Path]]:
    """The manifest and the place of each file, if all match their digests."""
    remedy = "Use the pack as it was sealed, or run the study again."
    try:
        manifest = read_manifest(folder)
    except BrokenSeal as error:
        raise InputError.at(folder / MANIFEST, f"It has changed: {error}.", remedy) from None
    paths, changed = check_files(folder, manifest)
    if changed:
        cause = f"The pack does not match its seal. {changed[0].place}: {changed[0].description}"
        raise InputError.at(folder, cause, f"{remedy} 'uspcal verify' lists every difference.")
    return manifest, paths


def check_files(folder: Path, manifest: Manifest) -> tuple[dict[str, Path], tuple[Difference, ...]]:
    """The place of each sealed file that is there, and every departure from the manifest."""
    try:
        contents = contents_in(folder)
    except OSError as error:
        cause = f"The folder cannot be read ({error.strerror})."
        raise InputError.at(Path(error.filename), cause, "Check that you may read it.") from None
    paths = {name: folder / file for name, file in contents.locate({MANIFEST, *manifest.files}).items()}
    return paths, tuple(_changed_files(folder, contents, paths, manifest))


def read_manifest(folder: Path) -> Manifest:
    try:
        content = (folder / MANIFEST).read_bytes()
    except OSError as error:
        if isinstance(error, FileNotFoundError) and (folder / INPUTS).is_dir():
            raise BrokenSeal("it is missing") from None
        cause = f"This is not a sealed pack: its {MANIFEST} cannot be read ({error.strerror})."
        raise InputError.at(folder, cause, "Name a folder that 'uspcal run' wrote without --only.") from None
    if b"\r\n" in content:
        Manifest.from_bytes(content.replace(b"\r\n", b"\n"))
        raise BrokenSeal(_LINE_ENDINGS)
    return Manifest.from_bytes(content)


def _changed_files(
    folder: Path, contents: Contents, paths: Mapping[str, Path], manifest: Manifest
) -> Iterator[Difference]:
    yield from (Difference(name, NOT_PLAIN) for name in contents.links)
    for name in (RESULTS, DOSSIER, WORKBOOK):
        if name not in manifest.files:
            yield Difference(name, "The manifest gives no digest for it.")
    for name, digest in manifest.files.items():
        if name not in paths:
            if not any(f"{name}/".startswith(f"{link}/") for link in contents.links):
                yield Difference(name, "It is missing.")
            continue
        try:
            if digest_of(paths[name]) != digest:
                hint = f": {_LINE_ENDINGS}" if _has_other_line_endings(paths[name], digest) else ""
                yield Difference(name, f"It has changed since the pack was sealed{hint}.")
        except OSError as error:
            remedy = "Close it in other programs, and check that you may read it."
            raise InputError.at(paths[name], f"The file cannot be read ({error.strerror}).", remedy) from None
    sealed = set(paths.values())
    for name in contents.files:
        if folder / name not in sealed and not is_litter(name):
            yield Difference(name, "It was added after the pack was sealed.")


def _has_other_line_endings(path: Path, digest: str) -> bool:
    unix, windows = sha256(), sha256()
    with path.open("rb") as file:
        for line in file:
            plain = line.replace(b"\r\n", b"\n")
            unix.update(plain)
            windows.update(plain.replace(b"\n", b"\r\n"))
    return digest in (unix.hexdigest(), windows.hexdigest())
