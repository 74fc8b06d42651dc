"""Setting the figures of one results file against those of another."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from math import isclose, sqrt
from statistics import fmean, stdev
from typing import Any

from scipy.special import chdtri

from uspcal.pack.first_release import first_kinds, kind_of

Figure = float | bool | str | None
Figures = dict[str, Figure]

RELATIVE_TOLERANCE = 1e-7  # what the flat bottom of a likelihood leaves of sixteen digits
ABSOLUTE_TOLERANCE = 1e-9
CURVE_TOLERANCE = 1e-5  # for the curves that are fitted by a search over a flat sum of squares
MONTE_CARLO_ERRORS = 4

# Words that are decisions. All other text is wording, which a later version may change.
_DECISIONS = {"status", "used", "chosen_by", "verdict", "standing", "favoured", "most_conservative"}
_IDENTIFIERS = ("module", "segment", "risk", "group", "id", "key")
_PROPORTIONS = {"p_value": "draws", "adjusted_p_value": "draws", "ks_p_value": "draws", "power": "power_draws"}
_MOST_TESTS_IN_FAMILY = 5
_COUNTS = "application.counts."
_CURVE_FIT = re.compile(r"\.(cross_checks\.|cross_check_summary\.rows\[)(sherman|craighead)\b")
_EXTREME = re.compile(r"(.*\.sensitivities\[\w+])\.(lowest|highest)\.(\w+)")
_NUMERAL = re.compile(r"\d+")
# The first release searched for the top of a flat likelihood, and found it to about a millionth.
_PARETO_FIT = re.compile(r"(.*\.(?:shape|modified_scale))\.(?:estimate|low|high)(\[\d+])")
_PARETO_TOLERANCE = 1e-4  # of the width of the confidence band


def figures_of(results: Any, *, wording: bool = False) -> Figures:
    """By path. A listed item is named by its identifiers where it has them, so that order does not matter."""
    return {
        path: value
        for path, key, value in _walk(results, "", "")
        # A disk may spell the name of the study's copy in its own way.
        if not isinstance(value, str) or key in _DECISIONS or (wording and path != "study.file")
    }


def unequal_figures(filed: Figures, fresh: Figures, *, same_versions: bool) -> list[str]:
    """The paths of those that differ or are missing. An older pack may lack only what later versions added."""
    if not same_versions:
        fresh = fresh | _tallies(filed, fresh)
    unequal = [path for path, figure in filed.items() if not agree(figure, fresh.get(path))]
    unequal = [path for path in unequal if not _is_same_curve_fit(path, filed[path], fresh.get(path))]
    unequal = [path for path in unequal if not _is_of_a_tied_variant(path, filed[path], fresh)]
    missing = [path for path in fresh if path not in filed]
    if same_versions:
        return unequal + missing
    unequal = [path for path in unequal if not _is_same_pareto_fit(path, filed[path], fresh)]
    return unequal + [path for path in missing if kind_of(path) in first_kinds()]


def _tallies(filed: Figures, fresh: Figures) -> Figures:
    """Later versions add requirements, so a pack's counts are set against its own rows, and the rows compared."""
    rows = Counter(figure for path, figure in filed.items() if path.endswith("].standing"))
    return {path: rows[path.removeprefix(_COUNTS)] for path in fresh if path.startswith(_COUNTS)}


def _is_same_curve_fit(path: str, one: Figure, other: Figure) -> bool:
    if not (_CURVE_FIT.search(path) and _is_number(one) and _is_number(other)):
        return False
    return isclose(float(one or 0), float(other or 0), rel_tol=CURVE_TOLERANCE, abs_tol=CURVE_TOLERANCE / 10)


def _is_of_a_tied_variant(path: str, figure: Figure, fresh: Figures) -> bool:
    """Between variants of equal sigma, the last bit decides which is the lowest or the highest."""
    if not (match := _EXTREME.fullmatch(path)):
        return False
    sensitivity, extreme, field = match.groups()
    sigmas = (each for each in fresh if each.startswith(f"{sensitivity}.variants[") and each.endswith("].sigma"))
    tied = (each for each in sigmas if agree(fresh[each], fresh.get(f"{sensitivity}.{extreme}.sigma")))
    return any(agree(figure, fresh.get(each.removesuffix("sigma") + field)) for each in tied)


def _is_same_pareto_fit(path: str, figure: Figure, fresh: Figures) -> bool:
    if not (match := _PARETO_FIT.fullmatch(path)):
        return False
    band, position = match.groups()
    values = (figure, fresh.get(path), fresh.get(f"{band}.low{position}"), fresh.get(f"{band}.high{position}"))
    if not all(map(_is_number, values)):
        return False
    then, now, low, high = (float(value or 0) for value in values)
    return abs(then - now) <= _PARETO_TOLERANCE * (high - low)


def _walk(value: Any, path: str, key: str) -> Iterator[tuple[str, str, Figure]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _walk(item, f"{path}.{name}" if path else name, name)
    elif isinstance(value, list):
        seen: Counter[str] = Counter()
        for item in value:
            name = (
                " ".join(str(item[each]) for each in _IDENTIFIERS if item.get(each)) if isinstance(item, dict) else ""
            )
            seen[name] += 1
            label = name if name and seen[name] == 1 else f"{name} {seen[name]}".lstrip()
            yield from _walk(item, f"{path}[{label}]", key)
    elif value is not None:
        yield path, key, value


def agree(one: Figure, other: Figure) -> bool:
    if _is_number(one) and _is_number(other):
        return isclose(float(one or 0), float(other or 0), rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return one == other


def within_simulation_noise(path: str, filed: Figures, runs: Sequence[Figures]) -> bool:
    """Whether a filed figure could be one more of these runs, which differ in their seed alone.

    A figure is simulated if it moves with the seed, and its Monte Carlo error is its spread over the runs.
    """
    figure, values = filed.get(path), [run.get(path) for run in runs]
    if any(agree(figure, value) for value in values):
        return True
    if isinstance(figure, str):  # a sentence that quotes a simulated figure
        alike = {each for each in values if isinstance(each, str) and _NUMERAL.split(each) == _NUMERAL.split(figure)}
        return len(alike) > 1
    numbers = [float(value or 0) for value in values if _is_number(value)]
    if not _is_number(figure) or len(numbers) < 2:
        return False
    count, mean = len(numbers), fmean(numbers)
    # The spread is itself estimated, so it is taken at its upper 95% confidence bound.
    error = max(stdev(numbers) * sqrt((count - 1) / chdtri(count - 1, 0.95)), _counting_error(path, runs[0]))
    return abs(float(figure or 0) - mean) <= MONTE_CARLO_ERRORS * error * sqrt(1 + 1 / count)


def _counting_error(path: str, run: Figures) -> float:
    """One draw's worth. A share at the end of its range can be the same in every run, and still be simulated."""
    if path.endswith(".overall_p_value"):
        tests = f"{path.removesuffix('overall_p_value')}tests["
        return max((_counting_error(each, run) for each in run if each.startswith(tests)), default=0.0)
    test, _, key = path.replace(".details.ks_", ".ks_").rpartition(".")
    draws = run.get(f"{test}.{_PROPORTIONS[key]}") if key in _PROPORTIONS else None
    return (_MOST_TESTS_IN_FAMILY if key == "adjusted_p_value" else 1) / float(draws) if draws else 0.0


def _is_number(figure: Figure) -> bool:
    return isinstance(figure, int | float) and not isinstance(figure, bool)
