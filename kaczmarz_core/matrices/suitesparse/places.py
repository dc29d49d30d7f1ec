"""Where the collection is, and where its files are kept."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...base.backend import HAS_SCIPY
from ...errors import InputError, NeedsAppError

_WORD = r"[A-Za-z0-9_][A-Za-z0-9_+.-]{0,79}"
FULL_NAME = re.compile(f"{_WORD}/{_WORD}")
SILENCE_SECONDS = 4.0  # how long to wait for a server that sends nothing


class UnreachableError(InputError):
    """The collection's server did not give what was asked for."""

    def __init__(self, what: str, cause: str) -> None:
        super().__init__(
            f"Could not download {what}: {cause}. Check the connection and try again, "
            "or upload the matrix as a file."
        )


def mirror() -> str:
    """Return the mirror's address, or "" for the collection's own."""
    return os.environ.get("KACZMARZ_SUITESPARSE_URL", "").strip().rstrip("/")


def cache() -> Path:
    """Return the cache folder. Its layout is the server's, and must not change between releases."""
    if not HAS_SCIPY:
        raise NeedsAppError(
            "The SuiteSparse collection cannot be fetched in a browser, and needs the app on your "
            "computer."
        )
    import platformdirs

    data = os.environ.get("KACZMARZ_DATA") or platformdirs.user_cache_dir("kaczmarz-lab", False)
    return Path(data).expanduser() / "suitesparse"


def unwritable(cause: object) -> InputError:
    """Return the error for a download folder that is full or may not be written."""
    return InputError(
        f"Could not write to the download folder: {cause}. "
        "Set KACZMARZ_DATA to a folder that you can write to, on a disk with room."
    )


@contextmanager
def scratch() -> Iterator[Path]:
    """Give a temporary folder inside the cache, so that only the cache has to be writable."""
    try:
        cache().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=cache()) as folder:
            yield Path(folder)
    except OSError as error:
        raise unwritable(error.strerror) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary file that becomes `path` only if the block ends without an error."""
    with scratch() as folder:
        yield (partial := folder / path.name)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.replace(path)
