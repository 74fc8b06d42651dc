"""One run, from a study to its pack. `run_study`, the command line and the batch all go through here."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from uspcal.findings import InputError
from uspcal.pack.destination import check_destination
from uspcal.pack.writing import write_pack
from uspcal.pipeline.disclosure import disclosures
from uspcal.pipeline.load import LoadedStudy, load_folder, load_study
from uspcal.pipeline.run import compute_results, step_count
from uspcal.progress import done, expect, step, within_step
from uspcal.results import Results
from uspcal.study.in_memory import folder_of
from uspcal.threads import seldom_collecting

StudyLike = str | PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    results: Results
    moved_aside: Path | None = None  # by `force`
    disclosures: tuple[str, ...] = ()  # what the pack holds beyond what was read


def load(study: StudyLike) -> LoadedStudy:
    step("reading")
    if isinstance(study, Mapping):
        return load_folder(folder_of(study))
    if not isinstance(study, str | PathLike):
        cause = f"A {type(study).__name__} is not a study."
        raise InputError.at("study", cause, "Pass the path of a study file, or a dict with the same keys.")
    return load_study(Path(study))


@seldom_collecting()
def run(
    loaded: LoadedStudy, folder: Path | None, *, results_only: bool = False, force: bool = False, reduced: bool = False
) -> Run:
    """With a `folder`, which is checked before any work, the pack is written there."""
    if folder:
        check_destination(loaded, folder, results_only=results_only, force=force)
    expect(step_count(loaded) + bool(folder))
    results = compute_results(loaded)
    ended = Run(results)
    if folder:
        step("writing")
        with within_step():
            kept_as = write_pack(results, loaded, folder, results_only=results_only, force=force, reduced=reduced)
        ended = Run(results, kept_as, () if results_only or reduced else disclosures(loaded))
    done()
    return ended
