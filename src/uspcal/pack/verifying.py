"""Checking a pack: its digests, its figures against a fresh run of its own inputs, then its documents."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from uspcal.findings import InputError
from uspcal.pack.contents import Contents, contents_in, is_litter
from uspcal.pack.corrections import CORRECTIONS
from uspcal.pack.explaining import Rerun, explanations
from uspcal.pack.figures import Figure, Figures, figures_of, unequal_figures, within_simulation_noise
from uspcal.pack.layout import DOSSIER, INPUTS, MANIFEST, RESULTS, WORKBOOK
from uspcal.pack.likeness import same_document
from uspcal.pack.manifest import BrokenSeal, Manifest, current_corrections, current_versions, digest_of
from uspcal.pack.swapping import recover
from uspcal.pack.writing import documents
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.progress import step, within_step
from uspcal.results import Results
from uspcal.showing import Shown

OTHER_SEEDS = 20

_LINE_ENDINGS = "only its line endings differ, as after Git or a transfer as text. Ask for the pack in a zip archive"
_LINK = "It is a link or a special file, which a pack never holds. It was not read."


@dataclass(frozen=True)
class Difference:
    place: str  # a file of the pack, or the path of a figure in results.json
    description: str
    correction: str | None = None  # the known correction that explains it


@dataclass(frozen=True, repr=False)
class Verification(Shown):
    differences: tuple[Difference, ...]
    seal: str = ""  # the manifest's own digest, to set against the one that was filed
    files: int = 0  # how many digests were checked
    figures: int = 0  # how many were compared
    simulated: int = 0  # how many of them agree only within Monte Carlo error
    documents_rebuilt: bool = False  # whether the dossier and the workbook were made again, and compared
    other_versions: tuple[tuple[str, str, str], ...] = ()  # name, in the pack, here
    documents_identical: bool = False  # whether they were then equal byte for byte, and not only in content
    seal_checked: bool = False  # whether a seal was given

    @property
    def passed(self) -> bool:
        return not self.differences

    def adding(self, *differences: Difference) -> "Verification":
        return replace(self, differences=(*self.differences, *differences))


def verify(folder: Path, *, seal: str | None = None) -> Verification:
    expected = None if seal is None else digest_in(seal, "--seal")
    if not folder.exists():
        recover(folder)
    if (folder / MANIFEST).is_symlink():
        return Verification((Difference(MANIFEST, _LINK),))
    try:
        manifest = _manifest(folder)
    except BrokenSeal as error:
        return Verification((Difference(MANIFEST, f"It has changed: {error}."),))
    paths, changed = _check_files(folder, manifest)
    then, here = manifest.versions, current_versions()
    outcome = Verification(
        changed,
        manifest.seal,
        len(manifest.files) + 1,
        other_versions=tuple(
            (name, then.get(name, "–"), here.get(name, "–")) for name in then | here if here.get(name) != then.get(name)
        ),
        seal_checked=expected is not None,
    )
    if {RESULTS, manifest.study, *manifest.inputs.values()} <= paths.keys():
        outcome = _run_again(outcome, manifest, paths)
    if expected not in (None, manifest.seal):
        other = Difference("seal", f"The pack's seal is {manifest.seal}, and not {expected}. It is another pack.")
        return replace(outcome, differences=(other, *outcome.differences))
    return outcome


def open_intact(folder: Path) -> tuple[Manifest, dict[str, Path]]:
    """The manifest and the place of each file, if all match their digests. Nothing is run again."""
    remedy = "Use the pack as it was sealed, or run the study again."
    try:
        manifest = _manifest(folder)
    except BrokenSeal as error:
        raise InputError.at(folder / MANIFEST, f"It has changed: {error}.", remedy) from None
    paths, changed = _check_files(folder, manifest)
    if changed:
        cause = f"The pack does not match its seal. {changed[0].place}: {changed[0].description}"
        raise InputError.at(folder, cause, f"{remedy} 'uspcal verify' lists every difference.")
    return manifest, paths


def _check_files(folder: Path, manifest: Manifest) -> tuple[dict[str, Path], tuple[Difference, ...]]:
    contents = contents_in(folder)
    paths = {name: folder / file for name, file in contents.locate({MANIFEST, *manifest.files}).items()}
    return paths, tuple(_changed_files(folder, contents, paths, manifest))


def digest_in(seal: str, place: str) -> str:
    """A seal comes from a letter: it may be in capitals, broken over lines, or end a sentence."""
    digest = "".join(seal.split()).removesuffix(".").lower()
    if not re.fullmatch("[0-9a-f]{64}", digest):
        cause = f"A seal is 64 digits and letters from a to f, and '{seal}' is not."
        raise InputError.at(place, cause, "Give it whole, as 'uspcal run' printed it.")
    return digest


def _manifest(folder: Path) -> Manifest:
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
    yield from (Difference(name, _LINK) for name in contents.links)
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


def _run_again(outcome: Verification, manifest: Manifest, paths: Mapping[str, Path]) -> Verification:
    same_versions = not outcome.other_versions and manifest.corrections == current_corrections()
    try:
        loaded = load_study(paths[manifest.study], {name: paths[copy] for name, copy in manifest.inputs.items()})
        filed_text = paths[RESULTS].read_bytes()
        filed_results = json.loads(filed_text)
        filed = figures_of(filed_results, wording=same_versions)
    except (ValueError, OSError, RecursionError) as error:
        return outcome.adding(Difference(INPUTS, f"The pack cannot be run again: {error}"))
    step("running the study again")
    with within_step():
        results = compute_results(loaded)
    fresh_text = results.to_json().encode()
    fresh = figures_of(json.loads(fresh_text), wording=same_versions)
    unequal = unequal_figures(filed, fresh, same_versions=same_versions)
    later = (each for each in CORRECTIONS if each.id not in manifest.corrections)
    explained = explanations(unequal, later, Rerun(loaded, results))
    unexplained = [path for path in unequal if path not in explained]
    # With a changed file, or results that are no study's, the verdict is known and other seeds would only cost time.
    is_known = outcome.differences or "study.seed" not in filed
    beyond = unexplained if is_known else _beyond_noise(unexplained, filed, fresh, loaded, same_versions)
    figures = figures_of(filed_results)
    outcome = replace(outcome, figures=len(figures), simulated=len(figures.keys() & set(unexplained) - set(beyond)))
    outcome = outcome.adding(
        *(
            Difference(path, _description(filed.get(path), fresh.get(path)), explained.get(path))
            # Figures come before the sentences that quote them.
            for path in (*sorted(beyond, key=lambda path: path not in figures), *explained)
        )
    )
    if not (same_versions and outcome.passed):
        return outcome
    step("making the documents again")
    try:
        # The documents print the filed figures, whose last digits are those of the processor that made them.
        made = documents(results if fresh_text == filed_text else Results.model_validate_json(filed_text), loaded)
    except (ValueError, LookupError, TypeError, AttributeError):
        return outcome.adding(Difference(RESULTS, "It is not in the form that this version writes."))
    return _with_documents(outcome, made, paths)


def _with_documents(outcome: Verification, made: Mapping[str, bytes], paths: Mapping[str, Path]) -> Verification:
    filed = {name: paths[name].read_bytes() for name in made}
    other = (name for name in made if not same_document(filed[name], made[name]))
    return replace(outcome, documents_rebuilt=True, documents_identical=filed == made).adding(
        *(Difference(name, "It is not the document that these inputs give.") for name in other)
    )


def _beyond_noise(paths: list[str], filed: Figures, fresh: Figures, loaded: LoadedStudy, wording: bool) -> list[str]:
    if not paths:
        return []
    runs = [fresh]
    for number in range(1, OTHER_SEEDS + 1):
        step("measuring Monte Carlo errors")
        reseeded = replace(loaded, study=loaded.study.model_copy(update={"seed": loaded.study.seed + number}))
        with within_step():
            figures = figures_of(json.loads(compute_results(reseeded).to_json()), wording=wording)
        runs.append(figures | {"study.seed": fresh["study.seed"]})
    return [path for path in paths if not within_simulation_noise(path, filed, runs)]


def _description(filed: Figure, fresh: Figure) -> str:
    then, now = ("nothing" if figure is None else figure for figure in (filed, fresh))
    return f"The pack has {then}, and a fresh run gives {now}."
