"""Let a caller watch, and interrupt, set-up work that runs deep inside the library."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send this thread's reports to `listener`, which may raise to abandon the work."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(stage: str, fraction: float | None = None) -> None:
    """Say what is being done and, if that is known, how much of it is finished."""
    if listener := _listener.get():
        listener(stage, fraction)
