"""Whether a pack is what its study would give today."""

from pathlib import Path

from uspcal.pack.layout import MANIFEST, study_copy
from uspcal.pack.manifest import BrokenSeal, Manifest, current_corrections, current_versions, digest_of
from uspcal.pack.swapping import recover
from uspcal.study.folder import StudyFolder


def is_current(folder: Path, study: Path) -> bool:
    """The pack is intact, and the study, every file that it names and every version are as they were."""
    recover(folder)
    originals = StudyFolder(study)
    try:
        manifest = Manifest.from_bytes((folder / MANIFEST).read_bytes())
        if (manifest.versions, manifest.corrections, manifest.study) != (
            current_versions(),
            current_corrections(),
            study_copy(originals),
        ):
            return False
        copies = [(study, manifest.study), *((originals.locate(name), copy) for name, copy in manifest.inputs.items())]
        sealed = [(folder / name, name) for name in manifest.files]
        return all(path.is_file() and digest_of(path) == manifest.files[name] for path, name in copies + sealed)
    except (OSError, BrokenSeal):
        return False
