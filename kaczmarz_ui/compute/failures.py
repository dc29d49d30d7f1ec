"""Remember what failed, so that a table of many matrices does not try it again for every frame."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from time import monotonic

from kaczmarz_core import InputError

RETRY_SECONDS = 60

_failures: dict[Hashable, tuple[float, str]] = {}


@contextmanager
def remembering(key: Hashable) -> Iterator[None]:
    """Raise `InputError` at once if the block did so for this key in the last minute."""
    for old, (when, _) in list(_failures.items()):
        if monotonic() - when > RETRY_SECONDS:
            _failures.pop(old, None)
    if failure := _failures.get(key):
        raise InputError(failure[1])
    try:
        yield
    except InputError as error:
        _failures[key] = monotonic(), str(error)
        raise
