"""The studies from which a new one can start."""

from pathlib import Path

from uspcal.files import confined_to
from uspcal.language import Message
from uspcal.starter.writing import write_starter
from uspcal.study.folder import StudyFolder
from uspcal.study.named_files import named_files
from uspcal.workbench.store import Store, StoredStudy

SAMPLE = "sample"
EXAMPLES = {
    SAMPLE: (Message("A first study"), Message("One workbook of made-up figures, to replace with your own.")),
    "composite": (Message("A composite insurer"), Message("Every method, on non-life and health. Made-up data.")),
    "from_ledger": (Message("From a claims ledger"), Message("Every step of preparation. Made-up data.")),
    "medical_liability": (Message("Medical liability"), Message("A hard case, on an insurer's published data.")),
}

_IN_WHEEL = Path(__file__).parent / "configs"
_CONFIGS = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[3] / "configs"
_CREDITS = "data/README.md"


def copy_example(store: Store, example: str) -> StoredStudy:
    """Into a new folder, with its data."""
    folder = store.unused(example)
    if example == SAMPLE:
        return store.study(write_starter(folder)[0])
    study = f"{example}.yaml"
    with confined_to(_CONFIGS):
        names = named_files(StudyFolder(_CONFIGS.resolve() / study))
    for name in (*names, _CREDITS, study):
        store.write(folder / name, (_CONFIGS / name).read_bytes())
    return store.study(folder / study)
