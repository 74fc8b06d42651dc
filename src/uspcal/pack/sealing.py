"""Copying a study's inputs into its pack, and sealing it."""

import os
import shutil
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from uspcal.pack.layout import DOSSIER, MANIFEST, RESULTS, WORKBOOK, input_copies, study_copy
from uspcal.pack.manifest import Manifest, current_corrections, current_versions, digest_of
from uspcal.pipeline.load import LoadedStudy


def seal(staging: Path, loaded: LoadedStudy) -> None:
    study, copies = study_copy(loaded.folder), input_copies(loaded.folder)
    sources = {study: loaded.path} | {copies[name]: path for name, path in loaded.folder.used.items()}
    for copy, source in sources.items():
        with source.open("rb") as file:
            write_file(file, staging / copy)
    loaded.folder.require_unchanged()
    manifest = Manifest(
        seed=loaded.study.seed,
        versions=current_versions(),
        corrections=current_corrections(),
        study=study,
        inputs=copies,
        files={name: digest_of(staging / name) for name in sorted({RESULTS, DOSSIER, WORKBOOK, *sources})},
    )
    write_file(BytesIO(manifest.to_bytes()), staging / MANIFEST)


def write_file(source: BinaryIO, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())
