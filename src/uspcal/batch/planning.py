"""Which studies a run has, and where each one's pack goes."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from uspcal.findings import Problems

SUMMARY = "summary.xlsx"
_STUDY_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class Job:
    study: Path
    folder: Path
    results_only: bool = False
    resume: bool = False
    force: bool = False
    reduced: bool = False

    @property
    def copies_inputs(self) -> bool:
        return not (self.results_only or self.reduced)


def plan(
    named: Sequence[Path], out: Path, *, results_only: bool, resume: bool, force: bool = False, reduced: bool = False
) -> list[Job]:
    """A study that is named twice runs once. Two that would share a pack are refused before any work."""
    problems, jobs = Problems(), dict[str, Job]()
    if resume and results_only:
        problems.add(
            "--resume", "Results alone have no seal to show that they are current.", "Leave out --only, or --resume."
        )
    if reduced and results_only:
        problems.add("--reduced", "Results alone have no inputs to reduce.", "Leave out --only, or --reduced.")
    for study in _studies(named, problems):
        # Windows and macOS do not tell folders apart by case.
        job = Job(study, out / study.stem, results_only, resume, force, reduced)
        first = jobs.setdefault(study.stem.casefold(), job)
        if first.study != study and first.study.resolve() != study.resolve():
            cause = f"Its pack and that of {first.study} would both be {first.folder}."
            problems.add(study, cause, "Rename one study, or run them with different --out folders.")
    problems.raise_if_any()
    return list(jobs.values())


def _studies(named: Sequence[Path], problems: Problems) -> Iterator[Path]:
    for path in named:
        if not os.path.isdir(path):  # noqa: PTH112 (never raises: loading says what is wrong)
            yield path
            continue
        try:
            found = sorted(
                each for each in path.iterdir() if each.suffix.lower() in _STUDY_SUFFIXES and each.name[0] != "."
            )
        except OSError as error:
            problems.add(path, f"The folder cannot be read ({error.strerror}).", "Check that you may read it.")
            continue
        if not found:
            problems.add(
                path, "The folder holds no .yaml or .yml file.", "Name the folder that the studies are directly in."
            )
        yield from found
