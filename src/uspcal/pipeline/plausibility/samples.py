"""The starter's made-up figures, where they are still a study's data."""

from collections.abc import Iterator

from uspcal.findings import Finding, Message
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.quality.tables import name_of
from uspcal.starter.recognising import holds_sample_figures

SAMPLE_DATA = "sample_data"


def sample_findings(loaded: LoadedStudy) -> Iterator[Finding]:
    tables = loaded.tables.read.values()
    if names := [name_of(table.source) for table in tables if holds_sample_figures(table.readout.data)]:
        message = Message(
            "The data are marked as made up, because sample figures supplied with uspcal remain in {tables}.",
            tables=tuple(dict.fromkeys(names)),
        )
        yield Finding("note" if loaded.study.data.made_up else "warning", SAMPLE_DATA, message)
