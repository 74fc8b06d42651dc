"""Which files uspcal wrote and nobody has changed since. Only those may be replaced."""

import json
from contextlib import suppress
from pathlib import Path

from uspcal.pack.contents import contents_in, is_litter
from uspcal.pack.layout import MANIFEST, RESULTS
from uspcal.pack.manifest import BrokenSeal, Manifest, digest_of

_KEYS_OF_RESULTS = {"format", "study", "findings", "segments", "law"}


def users_files(folder: Path) -> list[str]:
    """What would be lost with the folder, each with the reason. Raises OSError if any part cannot be read."""
    contents = contents_in(folder)
    names = [name for name in contents.files if not is_litter(name)]
    found = [f"{name} ({'a link' if (folder / name).is_symlink() else 'a special file'})" for name in contents.links]
    if MANIFEST not in names:
        return found + [name for name in names if name != RESULTS or not is_own_results(folder)]
    try:
        sealed = Manifest.from_bytes((folder / MANIFEST).read_bytes()).files
    except BrokenSeal:
        return [f"{MANIFEST} (its seal does not hold)"]
    for name in names:
        if name in sealed and digest_of(folder / name) != sealed[name]:
            found.append(f"{name} (changed)")
        elif name not in sealed and name != MANIFEST:
            found.append(f"{name} (added)")
    return found


def results_record(folder: Path) -> Path:
    """Holds the digest of results written alone, which have no manifest."""
    return folder.with_name(f".{folder.name}.sha256")


def is_own_results(folder: Path) -> bool:
    path, record = folder / RESULTS, results_record(folder)
    if path.is_symlink() or not path.is_file():
        return False
    if record.is_file():
        return record.read_bytes() == digest_of(path).encode()
    # Version 0.1.0 kept no record: its keys and its exact layout are all that there is to go by.
    content = path.read_bytes()
    with suppress(ValueError, RecursionError):
        fields = json.loads(content)
        if isinstance(fields, dict) and fields.keys() >= _KEYS_OF_RESULTS:
            return content == (json.dumps(fields, indent=1, ensure_ascii=False) + "\n").encode()
    return False
