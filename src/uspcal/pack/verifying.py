"""Checking a pack: its digests, its figures against a fresh run of its own inputs, then its documents."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from uspcal.findings import InputError
from uspcal.pack.corrections import CORRECTIONS
from uspcal.pack.explaining import Rerun, explanations
from uspcal.pack.figures import Figure, Figures, figures_of, unequal_figures, within_simulation_noise
from uspcal.pack.integrity import NOT_PLAIN, Difference, check_files, read_manifest
from uspcal.pack.layout import INPUTS, MANIFEST, RESULTS
from uspcal.pack.likeness import same_document
from uspcal.pack.manifest import BrokenSeal, Manifest, current_corrections, current_versions
from uspcal.pack.swapping import recover
from uspcal.pack.writing import documents
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.progress import step, within_step
from uspcal.results import Results
from uspcal.showing import Shown

OTHER_SEEDS = 20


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
        return Verification((Difference(MANIFEST, NOT_PLAIN),))
    try:
        manifest = read_manifest(folder)
    except BrokenSeal as error:
        return Verification((Difference(MANIFEST, f"It has changed: {error}."),))
    paths, changed = check_files(folder, manifest)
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


def digest_in(seal: str, place: str) -> str:
    """A seal comes from a letter: it may be in capitals, broken over lines, or end a sentence."""
    digest = "".join(seal.split()).removesuffix(".").lower()
    if not re.fullmatch("[0-9a-f]{64}", digest):
        cause = f"A seal is 64 digits and letters from a to f, and '{seal}' is not."
        raise InputError.at(place, cause, "Give it whole, as 'uspcal run' printed it.")
    return digest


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
