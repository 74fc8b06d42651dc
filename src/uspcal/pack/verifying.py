"""Checking a pack: its digests, then its figures against a fresh run of its own inputs."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from hashlib import sha256
from pathlib import Path

from uspcal.findings import InputError
from uspcal.pack.corrections import CORRECTIONS, Correction
from uspcal.pack.figures import Figure, Figures, agree, figures_of, within_simulation_noise
from uspcal.pack.layout import MANIFEST, RESULTS
from uspcal.pack.manifest import BrokenSeal, Manifest, current_versions, digest_of, files_in
from uspcal.pack.writing import documents, recover
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.pipeline.segments import Progress

OTHER_SEEDS = 20


@dataclass(frozen=True)
class Difference:
    place: str  # a file of the pack, or the path of a figure in results.json
    description: str
    correction: str | None = None  # the known correction that explains it


@dataclass(frozen=True)
class Verification:
    differences: tuple[Difference, ...]
    seal: str = ""  # the manifest's own digest, to set against the one that was filed
    files: int = 0  # how many digests were checked
    figures: int = 0  # how many were compared
    simulated: int = 0  # how many of them agree only within Monte Carlo error
    documents_rebuilt: bool = False  # whether the dossier and the workbook were made again, and compared byte for byte
    other_versions: tuple[tuple[str, str, str], ...] = ()  # name, in the pack, here

    @property
    def passed(self) -> bool:
        return not self.differences


def verify(folder: Path, progress: Progress = lambda step: None) -> Verification:
    if not folder.exists():
        recover(folder)
    try:
        manifest = _manifest(folder)
    except BrokenSeal as error:
        return Verification((Difference(MANIFEST, f"It has changed: {error}."),))
    here = current_versions()
    other_versions = tuple(
        (name, then, here.get(name, "–")) for name, then in manifest.versions.items() if here.get(name) != then
    )
    outcome = Verification(
        tuple(_changed_files(folder, manifest)), manifest.seal, len(manifest.files) + 1, other_versions=other_versions
    )
    if not all((folder / name).is_file() for name in (RESULTS, manifest.study, *manifest.inputs.values())):
        return outcome
    try:
        loaded = load_study(folder / manifest.study, {name: folder / copy for name, copy in manifest.inputs.items()})
        filed_text = (folder / RESULTS).read_bytes()
        filed = figures_of(json.loads(filed_text))
    except (ValueError, OSError, RecursionError) as error:
        return replace(
            outcome, differences=(*outcome.differences, Difference("inputs", f"The pack cannot be run again: {error}"))
        )
    progress("running the study again")
    results = compute_results(loaded)
    fresh_text = results.to_json().encode()
    fresh = figures_of(json.loads(fresh_text))
    # A later version may give figures that the pack lacks.
    unequal = [path for path, figure in filed.items() if not agree(figure, fresh.get(path))]
    # With a changed file the verdict is known, and other seeds would only cost time.
    beyond = unequal if outcome.differences else _beyond_noise(unequal, filed, fresh, loaded, progress)
    explained = _explained(beyond, manifest, loaded)
    differences = [
        *outcome.differences,
        *(_difference(path, filed[path], fresh.get(path), explained) for path in beyond),
    ]
    rebuilt = fresh_text == filed_text and not other_versions
    if rebuilt:
        differences += (
            Difference(name, "It is not the document that these inputs give.")
            for name, content in documents(results, loaded).items()
            if sha256(content).hexdigest() != manifest.files.get(name)
        )
    return replace(
        outcome,
        differences=tuple(differences),
        figures=len(filed),
        simulated=len(unequal) - len(beyond),
        documents_rebuilt=rebuilt,
    )


def _manifest(folder: Path) -> Manifest:
    try:
        return Manifest.from_bytes((folder / MANIFEST).read_bytes())
    except OSError as error:
        if (folder / "inputs").is_dir() and isinstance(error, FileNotFoundError):
            raise BrokenSeal("it is missing") from None
        cause = f"This is not a sealed pack: its {MANIFEST} cannot be read ({error.strerror})."
        raise InputError.at(folder, cause, "Name a folder that 'uspcal run' wrote without --only.") from None


def _changed_files(folder: Path, manifest: Manifest) -> Iterator[Difference]:
    for name, digest in manifest.files.items():
        if not (folder / name).is_file():
            yield Difference(name, "It is missing.")
            continue
        try:
            if digest_of(folder / name) != digest:
                yield Difference(name, "It has changed since the pack was sealed.")
        except OSError as error:
            remedy = "Close it in other programs, and check that you may read it."
            raise InputError.at(folder / name, f"The file cannot be read ({error.strerror}).", remedy) from None
    for name in sorted(set(files_in(folder)) - {MANIFEST, *manifest.files}):
        yield Difference(name, "It was added after the pack was sealed.")


def _beyond_noise(
    paths: list[str], filed: Figures, fresh: Figures, loaded: LoadedStudy, progress: Progress
) -> list[str]:
    if not paths:
        return []
    runs = [fresh]
    for number in range(1, OTHER_SEEDS + 1):
        progress("measuring Monte Carlo errors")
        reseeded = replace(loaded, study=loaded.study.model_copy(update={"seed": loaded.study.seed + number}))
        runs.append(figures_of(json.loads(compute_results(reseeded).to_json())) | {"study.seed": fresh["study.seed"]})
    return [path for path in paths if not within_simulation_noise(path, filed, runs)]


def _explained(paths: list[str], manifest: Manifest, loaded: LoadedStudy) -> dict[str, list[str]]:
    """By pattern, the explanations of the corrections that came after the pack and have moved one of these figures."""
    explained: dict[str, list[str]] = {}
    for each in CORRECTIONS:
        if each.id in manifest.corrections or not _concerns(each, loaded):
            continue
        if any(fnmatchcase(path, glob) for path in paths for glob in each.figures):
            for glob in (*each.figures, *each.consequences):
                explained.setdefault(glob, []).append(each.explanation)
    return explained


def _concerns(correction: Correction, loaded: LoadedStudy) -> bool:
    variants = [loaded, *(scenario.loaded for scenario in loaded.scenarios)]
    studies, tables = [each.study for each in variants], [t for each in variants for t in each.tables.read.values()]
    if correction.finding and all(each.code != correction.finding for t in tables for each in t.understood.findings):
        return False
    preparations = (each.preparation for study in studies for each in study.segments.values() if each.preparation)
    return correction.preparation is None or any(map(correction.preparation, preparations))


def _difference(path: str, filed: Figure, fresh: Figure, explained: dict[str, list[str]]) -> Difference:
    matching = (each for glob, explanations in explained.items() if fnmatchcase(path, glob) for each in explanations)
    known = " ".join(dict.fromkeys(matching)) or None
    return Difference(
        path, f"The pack has {filed}, and a fresh run gives {'nothing' if fresh is None else fresh}.", known
    )
