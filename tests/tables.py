"""One small triangle and one small history, and the reader as a study calls it."""

from datetime import date

import numpy as np
import pytest

from uspcal.api.inputs import read_frame
from uspcal.findings import InputError
from uspcal.reading.formats.grids import Grids
from uspcal.reading.formats.in_memory import triangle_frame
from uspcal.reading.sources import understand
from uspcal.study.folder import StudyFolder
from uspcal.study.sources import PremiumHistorySource, TriangleSource

PAID = {2009: [100, 180, 220, 230], 2010: [110, 200, 250], 2011: [120, 210], 2012: [130]}
WIDE = "origin,1,2,3,4\n2009,100,180,220,230\n2010,110,200,250,\n2011,120,210,,\n2012,130,,,\n"
HISTORY_ROWS = [[2010, 1234.5, 800], [2011, 2345678.25, -120], [2012, 3000, 0]]
HISTORY = "year,premium,loss\n2010,1234.5,800\n2011,2345678.25,-120\n2012,3000,0\n"


def read(path, content=None, kind=PremiumHistorySource, closing=date(2012, 12, 31), **keys):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    source = kind(file=path.name, **keys)
    return understand(Grids(StudyFolder(path.with_name("study.yaml")), [source]).take(source, "study"), source, closing)


def read_triangle(path, content=None, **keys):
    return read(path, content, TriangleSource, **keys)


def from_python(triangle):
    return read_frame(triangle_frame(triangle, "paid"), TriangleSource(file="paid"))


def refusal(reader, *arguments, **keys):
    with pytest.raises(InputError) as caught:
        reader(*arguments, **keys)
    return str(caught.value)


def history_rows(readout):
    history = readout.data
    return np.column_stack([history.years, history.exposure, history.outcome]).tolist()


def triangle_rows(readout):
    triangle = readout.data
    assert not triangle.missing.any()
    return {
        int(year): row[~np.isnan(row)].tolist() for year, row in zip(triangle.origins, triangle.values, strict=True)
    }


def noted(readout, severity=None):
    return {finding.code for finding in readout.findings if severity in (None, finding.severity)}
