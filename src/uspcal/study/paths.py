"""How a pack speaks of a file without saying where it was. A path outside the study's folder may name its user."""

from hashlib import sha256
from pathlib import PurePosixPath


def is_outside(name: str) -> bool:
    """Whether a path that the study gives is absolute, on any system, or climbs out of the study's folder."""
    path = PurePosixPath(name)
    return path.is_absolute() or ".." in path.parts or name[1:2] == ":"


def printed_name(name: str) -> str:
    return PurePosixPath(name).name if is_outside(name) else name


def sealed_name(name: str) -> str:
    """For the manifest, where two files of one name must be told apart."""
    if not is_outside(name):
        return name
    return f"elsewhere.{sha256(name.encode(errors='replace')).hexdigest()[:12]}/{printed_name(name)}"
