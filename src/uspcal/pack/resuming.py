"""Whether a pack is what its study would give today."""

from pathlib import Path

from uspcal.findings import InputError, Problems
from uspcal.pack.layout import MANIFEST, study_copy
from uspcal.pack.manifest import BrokenSeal, Manifest, current_corrections, current_versions, digest_of
from uspcal.pack.sealing import originals_of
from uspcal.pack.swapping import recover
from uspcal.pipeline.application.writings import read_written
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import read_study
from uspcal.study.named_files import named_files
from uspcal.study.paths import sealed_name


def is_current(folder: Path, study: Path, *, reduced: bool = False) -> bool:
    """The pack is intact and of this kind, and the study, its files and every version are as they were."""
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
        names = _files_of(originals)
        if manifest.originals != (originals_of(originals, names) if reduced else None):
            return False
        copies = [] if reduced else [(study, manifest.study)]
        copies += ((originals.locate(name), manifest.inputs[sealed_name(name)]) for name in names if not reduced)
        sealed = [(folder / name, name) for name in manifest.files]
        return all(path.is_file() and digest_of(path) == manifest.files[name] for path, name in copies + sealed)
    except (OSError, BrokenSeal, InputError, KeyError):
        return False


def _files_of(folder: StudyFolder) -> list[str]:
    """Those that the study names, and the images that its Markdown files link to."""
    written = read_written(read_study(folder, Problems()), Problems())
    return sorted({*named_files(folder), *(name for each in written.values() for name in each.images.values())})
