"""The names of a pack's files."""

from pathlib import PurePosixPath

from uspcal.pack.contents import folded
from uspcal.pack.manifest import stays_inside
from uspcal.study.folder import StudyFolder

RESULTS = "results.json"
DOSSIER = "dossier.pdf"
WORKBOOK = "workbook.xlsx"
MANIFEST = "manifest.json"
INPUTS = "inputs"


def study_copy(folder: StudyFolder) -> str:
    name = folder.study.name
    return f"{INPUTS}/{name if stays_inside(name) else 'study.yaml'}"


def input_copies(folder: StudyFolder) -> dict[str, str]:
    """A file under the study's folder keeps its place, so that the copy of the study runs as it is."""
    by_file = {folder.study.resolve(): study_copy(folder)}
    copies = {}
    for name, path in folder.used.items():
        if path.resolve() not in by_file:
            taken = {folded(copy) for copy in by_file.values()}
            copy = f"{INPUTS}/{PurePosixPath(name)}"
            if not stays_inside(name) or folded(copy) in taken:
                copy = f"{INPUTS}/elsewhere.{len(by_file)}/{PurePosixPath(name).name.replace(':', '_')}"
            by_file[path.resolve()] = copy
        copies[name] = by_file[path.resolve()]
    return copies
