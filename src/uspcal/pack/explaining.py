"""What a correction is, and which differences of an older pack it explains. The records are in corrections.py."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from fnmatch import translate

from uspcal.pipeline.load import LoadedStudy
from uspcal.results import Results
from uspcal.study.preparation import Preparation


@dataclass(frozen=True)
class Rerun:
    """A pack's study as this version reads and computes it. The filed figures have no say in what concerns it."""

    loaded: LoadedStudy
    results: Results

    @property
    def variants(self) -> list[LoadedStudy]:
        return [self.loaded, *(scenario.loaded for scenario in self.loaded.scenarios)]


Condition = Callable[[Rerun], object]


@dataclass(frozen=True)
class Correction:
    id: str
    explanation: str
    _: KW_ONLY
    when: Condition  # whether the fault can have touched this study
    figures: tuple[str, ...]  # where it shows first: patterns of paths in results.json, as `fnmatch` reads them
    consequences: tuple[str, ...] = ()  # what it explains only once one of `figures` has moved


def prepares(holds: Callable[[Preparation], object]) -> Condition:
    """The study, or a scenario, has a preparation of which this holds."""
    return lambda rerun: any(
        segment.preparation and holds(segment.preparation)
        for variant in rerun.variants
        for segment in variant.study.segments.values()
    )


def finds(code: str) -> Condition:
    """The run, or the reading of a scenario, gives a finding with this code."""

    def condition(rerun: Rerun) -> bool:
        read = (finding for variant in rerun.variants for finding in variant.findings)
        return any(finding.code == code for finding in (*rerun.results.findings, *read))

    return condition


def all_of(*conditions: Condition) -> Condition:
    return lambda rerun: all(condition(rerun) for condition in conditions)


def explanations(moved: Sequence[str], corrections: Iterable[Correction], rerun: Rerun) -> dict[str, str]:
    """By path, for those of the moved figures that the corrections explain."""
    found: dict[str, list[str]] = {}
    for correction in corrections:
        if _matching(moved, correction.figures) and correction.when(rerun):
            for path in _matching(moved, (*correction.figures, *correction.consequences)):
                found.setdefault(path, []).append(correction.explanation)
    return {path: " ".join(each) for path, each in found.items()}


def _matching(paths: Sequence[str], patterns: Iterable[str]) -> list[str]:
    return list(filter(re.compile("|".join(map(translate, patterns))).match, paths))
