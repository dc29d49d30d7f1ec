"""What the subcommands share: a progress line, and writing files."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kaczmarz_core import InputError
from kaczmarz_core.base import progress


@contextmanager
def progress_line(prefix: str = "") -> Iterator[None]:
    """Show progress on one line of standard error, if that is a terminal."""

    def show(stage: str, fraction: float | None = None) -> None:
        if sys.stderr.isatty():
            line = stage if fraction is None else f"{stage}: {fraction:.0%}"
            if stage:
                line = prefix + line
            print(f"\r{line:<78.78}\r", end="", file=sys.stderr, flush=True)

    try:
        with progress.listening(show):
            yield
    finally:
        show("")


def write(path: Path, content: str | bytes) -> None:
    """Write a file, or raise `InputError`."""
    try:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(
            f"Could not write {path}: {error.strerror}. Choose another path."
        ) from None
