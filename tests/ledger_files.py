"""Ledgers read from files, by the path of small files and by that of large ones."""

from datetime import date

import pytest
from reference import CONFIGS

from uspcal.reading.formats import delimited
from uspcal.reading.sources import understand
from uspcal.study.sources import LedgerSource

HEADER = "claim,accident_date,report_date,payment_date,amount"
EXAMPLE = CONFIGS / "data" / "ledger"


def read_file(path, reference_date=date(2025, 12, 31), **keys):
    return understand(delimited.read_delimited(path, None, None), LedgerSource(file=path.name, **keys), reference_date)


@pytest.fixture(params=["small file", "large file"])
def read(request, tmp_path, monkeypatch):
    """Every rule must hold on the path that millions of rows take, too."""
    if request.param == "large file":
        monkeypatch.setattr(delimited, "LARGE_BYTES", 0)
        monkeypatch.setattr("uspcal.threads.MANY_ROWS", 0)

    def read(*lines, more="", **keys):
        (tmp_path / "ledger.csv").write_text("\n".join([HEADER + more, *lines]) + "\n", encoding="utf-8")
        return read_file(tmp_path / "ledger.csv", **keys)

    return read


def warnings(readout):
    return {finding.code: str(finding.message) for finding in readout.findings if finding.severity == "warning"}
