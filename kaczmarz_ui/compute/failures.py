"""Remember what failed, so that a table of many matrices does not try it again for every frame."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic

from kaczmarz_core import InputError
from kaczmarz_core.matrices import UnreachableError

RETRY_SECONDS = 60
# A download is tried again after this long without a request, so one visit tries it only once.
RETRY_DOWNLOAD_SECONDS = 3

_failures: dict[Hashable, "Failure"] = {}


@dataclass
class Failure:
    """An error, and the time at which it is forgotten."""

    error: InputError
    expires: float


@contextmanager
def remembering(key: Hashable) -> Iterator[None]:
    """If the block raised an `InputError` for this key a short while ago, raise that at once."""
    for old, known in list(_failures.items()):
        if monotonic() > known.expires:
            _failures.pop(old, None)
    if failure := _failures.get(key):
        if isinstance(failure.error, UnreachableError):
            failure.expires = monotonic() + RETRY_DOWNLOAD_SECONDS
        raise _copy(failure.error)
    try:
        yield
    except InputError as error:
        seconds = RETRY_DOWNLOAD_SECONDS if isinstance(error, UnreachableError) else RETRY_SECONDS
        _failures[key] = Failure(_copy(error), monotonic() + seconds)
        raise


def _copy(error: InputError) -> InputError:
    """Copy an error's kind and data, but not its traceback, which would keep a matrix in memory.

    `copy.copy` does not serve: it calls `__init__`, whose arguments differ from kind to kind.
    """
    copied = type(error).__new__(type(error), *error.args)
    vars(copied).update(vars(error))
    return copied
