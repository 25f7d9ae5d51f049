"""Writing a file so that, whatever happens, either the old or the new one is there whole."""

from __future__ import annotations

import errno
import glob
import os
import secrets
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solver.errors import InputError
from solver.stopping import Stop

_DRAFT_SUFFIX = ".part"
# A draft that has not grown for this long was left by a process that died.
_ABANDONED_SECONDS = 600
_REPLACE_ATTEMPTS = 10

_NO_PERMISSION = "the file or its folder is read-only, or another program has it open. Choose another place."
_CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space, or choose another place.",
    errno.EDQUOT: "your share of the disk is full. Free some space, or choose another place.",
    errno.EFBIG: "the disk does not take a file this large. Choose another place.",
    errno.EACCES: _NO_PERMISSION,
    errno.EPERM: _NO_PERMISSION,
    errno.EROFS: "the disk is read-only. Choose another place.",
    errno.ENOENT: "its folder does not exist.",
    errno.ENOTDIR: "its folder does not exist.",
    errno.EISDIR: "a folder has that name.",
    errno.EEXIST: "a file has that name, and a folder is needed.",
    errno.ENAMETOOLONG: "the name is too long.",
}


class WriteError(InputError):
    """A file could not be written. Any earlier file of that name is as it was."""


class StoppedError(InputError):
    """The user gave up on reading or writing a file."""


def check_stop(stop: Stop | None) -> None:
    if stop is not None and stop():
        raise StoppedError("Stopped before the end.")


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Gives an empty draft to fill and close, which takes the place of `path` if the block ends without an error."""
    try:
        with _draft_for(Path(path)) as draft:
            yield draft
    except OSError as error:
        raise write_error(path, error) from error


def write_error(path: str | Path, error: OSError) -> WriteError:
    cause = _CAUSES.get(error.errno or 0, f"{(error.strerror or str(error)).rstrip('.')}.")
    return WriteError(f"{path} could not be written: {cause}")


def same_file(first: str | Path, second: str | Path) -> bool:
    """Through links, and whatever the letter case where the system ignores it. Neither need exist."""
    try:
        return Path(first).samefile(second)
    except OSError:
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def is_stream(path: Path) -> bool:
    """A pipe or a device is fed, not replaced; so is /dev/stdout where it leads to a file."""
    descriptor = path.parent.as_posix() in ("/dev", "/dev/fd", "/proc/self/fd")
    return path.exists() and not path.is_dir() and (descriptor or not path.is_file())


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    if path.is_dir():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if is_stream(path):
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "draft")
            draft.touch()
            yield draft
            with draft.open("rb") as source, path.open("ab") as stream:
                shutil.copyfileobj(source, stream)
        return
    target = Path(os.path.realpath(path))
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    # Renaming would get round the protection of a read-only file.
    if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    prefix = f".{target.name[:50]}."
    _remove_abandoned(target.parent, prefix)
    draft = target.with_name(f"{prefix}{secrets.token_hex(4)}{_DRAFT_SUFFIX}")
    draft.touch(0o666 if mode is None else 0o600, exist_ok=False)
    try:
        yield draft
        with draft.open("rb+") as written:
            _flush(written.fileno())
        if mode is not None:
            with suppress(OSError):  # FAT and some network shares have no modes.
                draft.chmod(mode)
        _rename(draft, target)
        _flush_folder(target.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


def _remove_abandoned(folder: Path, prefix: str) -> None:
    with suppress(OSError):
        for draft in folder.glob(f"{glob.escape(prefix)}{'[0-9a-f]' * 8}{_DRAFT_SUFFIX}"):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()


def _rename(draft: Path, target: Path) -> None:
    """On Windows a virus scanner or an indexer may hold either file for a moment."""
    for _ in range(_REPLACE_ATTEMPTS if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(0.1)
    draft.replace(target)


def _flush(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":
        import fcntl

        # There, fsync leaves the data in the drive's own cache.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def _flush_folder(folder: Path) -> None:
    """Makes the rename last through a power cut. Windows and some network shares cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _flush(descriptor)
        finally:
            os.close(descriptor)
