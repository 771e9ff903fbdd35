"""Replacing a file in one step, so that a failed write leaves the old one."""

import os
import stat
from contextlib import suppress

from cryonet.errors import FileError, ParameterError
from cryonet.files.text import FilePath


def write_atomically(path: FilePath, data: bytes) -> None:
    """Write `data` beside `path`, then rename it. A file keeps its permissions, and a link stays a link."""
    if not isinstance(path, str | os.PathLike):
        raise ParameterError(f"path must be a file's name, not {type(path).__name__}.")
    try:
        target = os.path.realpath(path)
        _replace(target, data, _status_if_replaceable(path))
    except (OSError, ValueError) as error:
        raise FileError(f"{path} cannot be written: {getattr(error, 'strerror', None) or error}.") from None


def _status_if_replaceable(path: FilePath) -> os.stat_result | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise FileError(f"{path} is a folder, pipe or device. Give the name of a regular file.")
    if not os.access(path, os.W_OK):  # Renaming would get round the protection.
        raise FileError(f"{path} is read-only.")
    return status


def _replace(target: str, data: bytes, old: os.stat_result | None) -> None:
    # Not tempfile's, whose files are private: a new file should follow the umask.
    draft = os.path.join(os.path.dirname(target), f".cryonet-{os.urandom(8).hex()}.tmp")
    mode = 0o600 if old else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if old:
            _inherit_access(draft, old)
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise


def _inherit_access(path: str, old: os.stat_result) -> None:
    """As far as the user's rights and the file system allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):
        os.chmod(path, stat.S_IMODE(old.st_mode))
