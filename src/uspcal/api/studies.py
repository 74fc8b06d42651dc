"""Whole studies."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from uspcal.findings import InputError
from uspcal.pack.destination import check_destination, check_out
from uspcal.pack.verifying import Verification, verify
from uspcal.pack.writing import write_pack
from uspcal.pipeline.check import StudyCheck, check
from uspcal.pipeline.load import load_study
from uspcal.pipeline.run import compute_results
from uspcal.results import Results
from uspcal.study.fields import StandardKeywords
from uspcal.study.schema import Study


def run_study(
    study: str | PathLike[str], *, out: str | PathLike[str] | None = None, force: bool = False, reduced: bool = False
) -> Results:
    """Run a study file. With `out`, also write its pack to `out/<the file's stem>/`. Bad input raises InputError.

    A pack whose files were changed is refused. With `force` it is moved aside, and a warning says where.
    With `reduced`, the pack's inputs are only the rows and columns used, with identifiers replaced.
    """
    if reduced and out is None:
        raise InputError.at("reduced", "No pack is written, so there is none to reduce.", "Give 'out' as well.")
    loaded = load_study(Path(study))
    if out is None:
        return compute_results(loaded)
    check_out(Path(out))
    folder = Path(out) / loaded.path.stem
    check_destination(loaded, folder, results_only=False, force=force)
    results = compute_results(loaded)
    if kept_as := write_pack(results, loaded, folder, force=force, reduced=reduced):
        warnings.warn(f"{folder} was moved aside to {kept_as}.", stacklevel=2)
    return results


def check_study(study: str | PathLike[str]) -> StudyCheck:
    """Read a study file and its tables, and say what was understood and which methods the data allow."""
    return check(load_study(Path(study)))


def verify_pack(pack: str | PathLike[str], *, seal: str | None = None) -> Verification:
    """Check a pack's digests, run it again from its own inputs and compare every figure; and its `seal`, if given."""
    return verify(Path(pack), seal=seal)


def study_schema() -> dict[str, Any]:
    """The JSON Schema of a study file."""
    schema = Study.model_json_schema(schema_generator=StandardKeywords)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
