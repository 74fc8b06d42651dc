"""A pack whose inputs are only what was read. It is made from those inputs, and must give the study's own figures."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from uspcal.files import boundary
from uspcal.findings import InputError
from uspcal.pack.figures import agree, figures_of
from uspcal.pack.layout import study_copy
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.results import Results

_REMEDY = "Write the full pack, or copy the rows and columns that the study needs into files of their own."


@contextmanager
def reduced_study(
    loaded: LoadedStudy, results: Results, files: dict[str, bytes]
) -> Iterator[tuple[LoadedStudy, Results]]:
    """The study that these plain files make, and its results, which must be those of the original."""
    with TemporaryDirectory(prefix=".uspcal-", dir=boundary(), ignore_cleanup_errors=True) as folder:
        try:
            for path, content in files.items():
                (Path(folder) / path).parent.mkdir(parents=True, exist_ok=True)
                (Path(folder) / path).write_bytes(content)
        except OSError as error:
            cause = f"The reduced inputs could not be written in the temporary folder ({error.strerror})."
            raise InputError.at(folder, cause, "Free some space on this disk, and run again.") from None
        try:
            reduced = load_study(Path(folder) / study_copy(loaded.folder))
        except InputError as error:
            raise _refusal(loaded, f"they cannot be read back. {error.problems[0].cause}") from None
        own = compute_results(reduced)
        for difference in _differences(results, own):
            raise _refusal(loaded, difference)
        yield reduced, own


def _refusal(loaded: LoadedStudy, reason: str) -> InputError:
    if loaded.folder.is_in_memory:
        cause = f"No pack is written, because its files would not stand for the tables: {reason}"
        return InputError.at("study", cause, "Save the study and its tables as files, and run those.")
    cause = f"No reduced pack is written, because its inputs would not stand for the originals: {reason}"
    return InputError.at(loaded.path, cause, _REMEDY)


def _differences(full: Results, reduced: Results) -> Iterator[str]:
    # Notes on how the files were read differ by design.
    wanted, given = (figures_of(json.loads(each.to_json()) | {"findings": []}) for each in (full, reduced))
    for path in wanted | given:
        if not agree(wanted.get(path), given.get(path)):
            yield f"{path} would be {given.get(path)}, and not {wanted.get(path)}."
    for code, _ in sorted(_warnings(full) - _warnings(reduced)):
        yield f"the warning {code} would be lost."
    for code, _ in sorted(_warnings(reduced) - _warnings(full)):
        yield f"they would draw the warning {code}."


def _warnings(results: Results) -> set[tuple[str, str]]:
    return {(found.code, found.segment or "") for found in results.findings if found.severity != "note"}
