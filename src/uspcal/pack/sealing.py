"""Copying a study's inputs into its pack, and sealing it."""

from collections.abc import Collection, Iterable
from io import BytesIO
from pathlib import Path

from uspcal.findings import printable
from uspcal.pack.layout import INPUTS, MANIFEST, input_copies, study_copy
from uspcal.pack.manifest import Manifest, OriginalFile, current_corrections, current_versions, digest_of
from uspcal.pack.swapping import write_file
from uspcal.pipeline.load import LoadedStudy
from uspcal.study.folder import StudyFolder
from uspcal.study.paths import printed_name, sealed_name


def seal(staging: Path, loaded: LoadedStudy, written: Collection[str]) -> None:
    """If a study is among the files already `written`, it and its inputs stand for the originals."""
    study, originals = study_copy(loaded.folder), None
    if study in written:
        others = (path for path in written if path != study and path.startswith(f"{INPUTS}/"))
        inputs = {path.removeprefix(f"{INPUTS}/"): path for path in others}
        originals = originals_of(loaded.folder, loaded.folder.used)
    else:
        inputs = _copy_inputs(staging, loaded.folder)
    loaded.folder.require_unchanged()
    manifest = Manifest(
        seed=loaded.study.seed,
        versions=current_versions(),
        corrections=current_corrections(),
        study=study,
        inputs=inputs,
        originals=originals,
        files={name: digest_of(staging / name) for name in sorted({*written, study, *inputs.values()})},
    )
    write_file(BytesIO(manifest.to_bytes()), staging / MANIFEST)


def originals_of(folder: StudyFolder, names: Iterable[str]) -> tuple[OriginalFile, ...]:
    study = [] if folder.is_in_memory else [(folder.study.name, folder.study)]
    files = [*study, *((printed_name(name), folder.locate(name)) for name in sorted(names))]
    return tuple(dict.fromkeys(OriginalFile(file=printable(name), sha256=_digest(path)) for name, path in files))


def _digest(path: Path) -> str:
    """Nothing but an ordinary file is opened: a pipe would be waited for."""
    return digest_of(path) if path.is_file() else ""


def _copy_inputs(staging: Path, folder: StudyFolder) -> dict[str, str]:
    copies = input_copies(folder)
    sources = {study_copy(folder): folder.study} | {copies[name]: path for name, path in folder.used.items()}
    for copy, source in sources.items():
        with source.open("rb") as file:
            write_file(file, staging / copy)
    return {sealed_name(name): copy for name, copy in copies.items()}
