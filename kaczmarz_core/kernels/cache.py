"""The folder of compiled kernels on disk, and the child process that fills it.

Numba runs whatever machine code it finds in its cache, so a damaged file can crash the process.
A folder is therefore used only if its files still match the checksum that the child wrote there.

This file is also the child's script, which is why it imports nothing from its package at the top.
"""

import hashlib
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

BUSY = 75  # the child's exit code when another process is compiling
CHECKSUM, LOCK = "checksum", "lock"


def is_intact(folder: Path) -> bool:
    """Say whether the folder is complete, and has not changed since it was filled."""
    try:
        return (folder / CHECKSUM).read_bytes() == _checksum(folder)
    except OSError:
        return False


def fill(folder: Path) -> bool:
    """Compile the kernels into the folder in a child process, and return whether that worked.

    If another process is already compiling them, wait for it.
    """
    command = [sys.executable, "-P", __file__, str(folder)]
    streams: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with suppress(OSError):
        while not is_intact(folder):
            # The child gets its own process session, so that Ctrl+C does not interrupt it.
            if subprocess.call(command, start_new_session=True, **streams) != BUSY:
                break
            with FileLock(folder / LOCK):
                pass  # the other process has finished
    return is_intact(folder)


def _files(folder: Path) -> list[Path]:
    return sorted(folder.rglob("*.nb[ci]"))


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for path in _files(folder):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest().encode()


def _compile_into(folder: Path) -> None:
    if is_intact(folder):
        return
    for path in _files(folder):
        path.unlink()
    sys.path.insert(0, str(Path(__file__).parents[2]))
    from kaczmarz_core.kernels.compiled import compile_kernels

    compile_kernels(str(folder))
    (folder / CHECKSUM).write_bytes(_checksum(folder))


if __name__ == "__main__":
    try:
        with FileLock(Path(sys.argv[1], LOCK), timeout=0):
            _compile_into(Path(sys.argv[1]))
    except Timeout:
        sys.exit(BUSY)
