"""Which warnings on a filing still stand, for each use that a study makes of it."""

from uspcal.reading.filings.limitations import REMEDIES, WARNINGS
from uspcal.reading.sources import Tables
from uspcal.study.document import KeyPath, dotted
from uspcal.study.schema import Study


def is_remedied(code: str, use: KeyPath, study: Study) -> bool:
    """Whether a step makes up for what the filing lacks: one of the preparation, or of the method that reads it."""
    if code not in REMEDIES or use[0] != "segments":
        return False
    section = getattr(study.segments[str(use[1])], str(use[2]), None)
    if use[2] != "preparation":
        section = getattr(section, str(use[3]), None)
    return bool(getattr(section, REMEDIES[code], None))


def filing_warnings(tables: Tables, study: Study) -> dict[str, tuple[str, ...]]:
    standing: dict[str, tuple[str, ...]] = {}
    for read in tables.read.values():
        found = sorted({finding.code for finding in read.readout.findings} & WARNINGS.keys())
        for use in read.used_by:
            if codes := tuple(code for code in found if not is_remedied(code, use, study)):
                standing[dotted(use)] = codes
    return dict(sorted(standing.items()))
