"""What to tell the user when the system refuses a write."""

import errno
import os
import stat
from pathlib import Path

from uspcal.findings import InputError

_SHORTER_PATH = "Choose a shorter --out, or give the study a shorter name."
_REMEDIES = {
    (errno.ENOSPC, errno.EDQUOT): "Free some space on this disk, or choose another --out, and run again.",
    (errno.EFBIG,): "Choose an --out on a disk that takes larger files.",
    (errno.ENAMETOOLONG,): _SHORTER_PATH,
    (errno.EROFS,): "Choose an --out on a disk that is not read-only.",
    (errno.ENOTDIR, errno.EEXIST): "Move the file that stands where a folder is needed, or choose another --out.",
    (errno.ELOOP,): "Mend the link in this path, or choose another --out.",
    (errno.EINVAL, errno.EILSEQ): "Use only characters that this disk allows in --out and in the names of the files.",
    (errno.EBUSY, errno.EXDEV): "Choose another --out: this folder is in use, or is a disk of its own.",
    (errno.ENOENT, errno.ENOTEMPTY): "Check that no other run or program is changing this folder, and run again.",
    (errno.EMFILE, errno.ENFILE, errno.ENOMEM): "Close some programs, or run with fewer --jobs.",
}
_WINDOWS_PATH_TOO_LONG = 206


def remedy_for(error: OSError, if_held: str) -> str:
    """`if_held` is for a refused rename, which is how Windows says that a file is open."""
    if getattr(error, "winerror", None) == _WINDOWS_PATH_TOO_LONG:
        return _SHORTER_PATH
    if isinstance(error, HeldOpen):
        return if_held
    if isinstance(error, PermissionError):
        return "Ask for the right to write there, or choose another --out."
    found = (remedy for numbers, remedy in _REMEDIES.items() if error.errno in numbers)
    return next(found, "Check the disk or its network connection, or choose another --out, and run again.")


class HeldOpen(PermissionError):
    """A rename was refused for longer than a scanner or a syncing program holds a file."""


def require_writable(path: Path) -> None:
    """An administrator may write anywhere, so the mark of protection counts as well as the right."""
    if os.name == "nt" and path.is_dir():  # there the mark says only that the folder has its own icon or view
        return
    if not (path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) and os.access(path, os.W_OK)):
        remedy = "Choose another --out, or lift the protection if it is meant to change."
        raise InputError.at(path, "This is write-protected.", remedy)
