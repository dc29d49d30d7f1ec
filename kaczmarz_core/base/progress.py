"""Let a caller watch, interrupt and queue set-up work that runs deep inside the library."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]
# A gate takes the bytes that a stage needs, and returns a context that waits until they are free.
Gate = Callable[[int], AbstractContextManager[object]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_gate: ContextVar[Gate | None] = ContextVar("gate", default=None)


@contextmanager
def listening(listener: Listener, gate: Gate | None = None) -> Iterator[None]:
    """Send this thread's reports to `listener`, which may raise an error to stop the work.

    If there is a `gate`, every `large_stage` waits for it.
    """
    listener_token, gate_token = _listener.set(listener), _gate.set(gate)
    try:
        yield
    finally:
        _listener.reset(listener_token)
        _gate.reset(gate_token)


def report(stage: str, fraction: float | None = None) -> None:
    """Say what is being done and, if that is known, how much of it is finished."""
    if listener := _listener.get():
        listener(stage, fraction)


@contextmanager
def large_stage(stage: str, nbytes: int) -> Iterator[None]:
    """Announce a factorisation that needs about `nbytes`, and wait until it may begin.

    A stage inside another stage does not wait again. To avoid a deadlock, the code in the block
    must not wait for a lock that is held by a thread which may be waiting to begin a large stage.
    """
    gate = _gate.get()
    with gate(nbytes) if gate else nullcontext():
        token = _gate.set(None)
        try:
            report(stage)
            yield
        finally:
            _gate.reset(token)
