"""Last year's results, or those of the version filed, as far as the update needs them."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from pathlib import PureWindowsPath
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ValidationError

from uspcal.files import MAX_BYTES, read_bytes
from uspcal.findings import InputError
from uspcal.study.loading import StudyFile
from uspcal.study.named_files import previous_files

EXTRACT_OF = "extract_of"  # in a reduced pack's stand-in for the manifest: the digest of the whole results
_OF_AN_EXTRACT = re.compile(r"tables/[0-9]{1,3}_[a-z_]+[.]csv")


def comparable_names(files: Sequence[str]) -> list[str]:
    """None of a reduced pack, which numbers its own. The first release kept whole paths, which may name their user."""
    return [] if any(map(_OF_AN_EXTRACT.fullmatch, files)) else [PureWindowsPath(path).name for path in files]


class EarlierTest(BaseModel):
    id: str
    group: str | None = None
    verdict: str


class _Assessment(BaseModel):
    status: Literal["supported", "with_reservations", "not_supported"]


class EarlierMethod(BaseModel):
    status: str
    parameter: str
    first_year: int | None
    last_year: int | None
    credibility: float | None
    standard: float
    multiplier: float
    tests: list[EarlierTest]
    files: Annotated[list[str], AfterValidator(comparable_names)] = []
    assessment: _Assessment | None = None


class EarlierParameter(BaseModel):
    used: str
    sigma: float
    methods: dict[str, EarlierMethod]


class EarlierVolumes(BaseModel):
    premium: float
    reserve: float
    regions: dict[str, float]


class EarlierSegment(BaseModel):
    volumes: EarlierVolumes | None
    premium: EarlierParameter
    reserve: EarlierParameter


class EarlierRevision(BaseModel):
    usp: float | None
    tests: list[EarlierTest]
    assessment: _Assessment | None = None


class _Facts(BaseModel):
    undertaking: str
    reference_date: date
    currency: str
    unit: float
    version: str | None = None
    seed: int | None = None
    simulations: int | None = None


class _Law(BaseModel):
    date: date


class _Scr(BaseModel):
    usp: float


class _Position(BaseModel):
    ratio: float | None


class _Solvency(BaseModel):
    usp: _Position


class _Application(BaseModel):
    version: str | None = None


class EarlierResults(BaseModel):
    study: _Facts
    law: _Law
    scr: dict[str, _Scr | None]
    segments: dict[str, EarlierSegment]
    revision: dict[str, EarlierRevision] = {}
    solvency: _Solvency | None = None
    application: _Application | None = None


@dataclass(frozen=True)
class Previous:
    results: EarlierResults
    sha256: str  # of its results.json


def read_previous(study_file: StudyFile) -> Previous | None:
    study, document = study_file.study, study_file.document
    if study.previous is None:
        return None
    place, remedy = document.place(("previous",)), "Name the folder of last year's pack, as 'uspcal run' wrote it."
    seal, content = (
        read_bytes(document.folder.locate(name), place, MAX_BYTES) for name in previous_files(study.previous)
    )
    try:
        sealed_digest, results = json.loads(seal)["files"]["results.json"], EarlierResults.model_validate_json(content)
    except (ValueError, LookupError, TypeError, ValidationError):
        raise InputError.at(place, f"{study.previous} is not a pack that can be read.", remedy) from None
    if sha256(content).hexdigest() != sealed_digest:
        cause = f"The results in {study.previous} have changed since they were sealed."
        raise InputError.at(place, cause, "Restore the pack as it was filed; 'uspcal verify' shows what changed.")
    if results.study.reference_date > study.reference_date:
        cause = f"That pack closes on {results.study.reference_date}, after this study."
        raise InputError.at(place, cause, remedy)
    version = results.application.version if results.application else None
    if version and (version, results.study.reference_date) == (study.application.version, study.reference_date):
        cause = f"The pack in {study.previous} is also version {version}, at the same reference date."
        raise InputError.at(document.place(("application", "version")), cause, "Give this filing a version of its own.")
    return Previous(results, str(json.loads(seal).get(EXTRACT_OF, sealed_digest)))
