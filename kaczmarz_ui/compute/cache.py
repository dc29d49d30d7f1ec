"""A cache of limited size. Its entries are made in the background, and all visitors share them."""

import math
import threading
import traceback
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext
from time import monotonic, perf_counter, sleep
from typing import Any, TypeVar

from kaczmarz_core import InputError
from kaczmarz_core.base import progress

from ..state.limits import IN_BROWSER, budget
from . import large_stages, priority_lock, scheduler
from .large_stages import Client

T = TypeVar("T")
# An entry depends on every entry whose key is a prefix of its own key, and is dropped no later.
Key = tuple[Hashable, ...]

UNWANTED_SECONDS = 2.0  # work that nobody has asked about for this long is abandoned
IN_USE_SECONDS = 3.0  # an entry used this recently is kept, whatever its size
CROWDED = 1.5  # with this many times the capacity in use, a student's new matrix has to wait
TRIMMED_TO = 0.9  # of the capacity, so that a full cache is not sorted at every check
MOST_USES = 30  # further uses are not counted, so that a once popular entry is evicted in the end
ENTRY_BYTES = 5_000  # the overhead of an entry, beyond its arrays
QUEUED = "Waiting for other large problems to be set up"


class PendingError(Exception):
    """The value is still being made. Ask again."""

    def __init__(self, stage: str, fraction: float | None) -> None:
        super().__init__(stage)
        self.stage, self.fraction = stage, fraction


class _AbandonedError(Exception):
    pass


class _Entry:
    def __init__(self, root: "_Entry | None") -> None:
        self._deadline = perf_counter() + budget().setup_seconds
        self._pace = scheduler.Pace(first_seconds=scheduler.LONG)
        self._root = root  # the entry of its matrix, unless it is that entry
        self.used, self.uses = monotonic(), 1
        # When the lecturer last waited for this entry, and for any entry of this matrix.
        self.awaited = self.matrix_awaited = -math.inf
        self.changed = self.used  # when its value may last have grown
        self.stage: tuple[str, float | None] = ("Setting up", None)
        self.value: Any = None
        self.error: Exception | None = None
        self.seconds, self.nbytes = 0.0, 0
        self.ready = threading.Event()

    def fill(self, make: Callable[[], Any]) -> None:
        """Make the value."""
        began = perf_counter()
        try:
            with nullcontext() if IN_BROWSER else progress.listening(self._on_progress, self._turn):
                self.value = make()
        except Exception as error:
            self.error = _without_frames(error)
        self.seconds = perf_counter() - began
        (self._root or self).changed = monotonic()  # the matrix keeps factors, even if this failed
        self._root = None
        self.ready.set()

    def _on_progress(self, stage: str, fraction: float | None) -> None:
        self._require_wanted()
        if perf_counter() > self._deadline:
            raise InputError(
                "This problem takes too long to set up in class. Choose a smaller problem."
            )
        self.stage = stage, fraction
        self._pace.pause()

    def _require_wanted(self) -> None:
        if monotonic() - self.used > UNWANTED_SECONDS:
            raise _AbandonedError

    @contextmanager
    def _turn(self, nbytes: int) -> Iterator[None]:
        """Wait for the turn of a large stage. The wait does not count against the time limit."""

        def waiting() -> None:
            self._require_wanted()
            self.stage = QUEUED, None

        began = perf_counter()
        with large_stages.turn(nbytes, self._client, waiting):
            self._deadline += perf_counter() - began
            yield

    def _client(self) -> Client:
        recently = monotonic() - UNWANTED_SECONDS
        if self.awaited > recently:
            return Client.LECTURER
        if (self._root or self).matrix_awaited > recently:
            return Client.BOTH
        return Client.STUDENT

    def staleness(self, now: float) -> float:
        """Return the time since the last use, divided by the number of uses."""
        return (now - self.used) / min(self.uses, MOST_USES)

    def measure(self, since: float) -> int:
        """Return the memory held. It is counted again only if it may have changed."""
        if not self.nbytes or self.changed >= since - IN_USE_SECONDS:
            ready = self.ready.is_set()
            self.nbytes = ENTRY_BYTES + int(getattr(self.value, "nbytes", 0)) if ready else 0
        return self.nbytes


def _without_frames(error: Exception) -> Exception:
    """Drop an error's traceback, whose frames would keep large arrays in memory."""
    if not isinstance(error, InputError | _AbandonedError):
        error.add_note("".join(traceback.format_exception(error)))  # for the log
    error.__traceback__ = error.__context__ = error.__cause__ = None
    return error


class Cache:
    """Values by key. The stalest are evicted when their `nbytes` add up to over `capacity`.

    Dragging a slider makes many runs that are used once. Eviction by age alone would let those
    push out the runs that a student who has paused needs for every frame.
    """

    def __init__(self, capacity: int | None = None) -> None:
        """If no capacity is given, the budget is asked for it each time that it is needed."""
        self._capacity = capacity
        self._entries: dict[Key, _Entry] = {}
        self._lock = threading.Lock()
        self._trimmed, self._held = 0.0, 0

    @property
    def capacity(self) -> int:
        """The number of bytes that the cache may hold."""
        return self._capacity or budget().cache_bytes

    def get(self, key: Key, make: Callable[[], T], seconds: float, *, quick: bool = False) -> T:
        """Return the value, or raise `PendingError` if it is not ready within `seconds`.

        A value known to be `quick` is made on this thread, which saves starting a thread. A
        browser has no threads, so there every value is made on this thread.
        """
        entry, new = self._find_or_add(key)
        if entry and new and (quick or IN_BROWSER):
            entry.fill(make)
        elif entry and new:
            threading.Thread(target=entry.fill, args=(make,), daemon=True).start()
        if entry is None or not entry.ready.is_set():
            with priority_lock.held(None):
                (entry.ready.wait if entry else sleep)(seconds)
        if entry is None:
            raise PendingError("Waiting for memory that other visitors are using", None)
        if not entry.ready.is_set() or isinstance(entry.error, _AbandonedError):
            raise PendingError(*entry.stage)
        if entry.error:
            with self._lock:  # do not keep it: the cause, such as a lost network, may pass
                self._entries.pop(key, None)
            try:
                raise entry.error
            finally:
                del entry  # otherwise a cycle of references would keep the matrix in memory
        return entry.value

    def peek(self, key: Key) -> Any:
        """Return the value if it is ready, and otherwise None."""
        entry = self._entries.get(key)
        return entry.value if entry else None

    def seconds(self, key: Key) -> float:
        """Return how long a value took to make."""
        entry = self._entries.get(key)
        return entry.seconds if entry else 0.0

    def _find_or_add(self, key: Key) -> tuple[_Entry | None, bool]:
        """Return the key's entry, or None if there is no room for it, and whether it is new."""
        with self._lock:
            now = monotonic()
            for length in range(1, len(key) + 1):
                if needed := self._entries.get(key[:length]):
                    needed.used, needed.changed, needed.uses = now, now, needed.uses + 1
            if now - self._trimmed > 0.5:
                self._trim(now)
            entry, root = self._entries.get(key), self._entries.get(key[:1])
            lecturer = priority_lock.rank() == priority_lock.LECTURER
            crowded = entry is None and len(key) == 1 and self._held > CROWDED * self.capacity
            if crowded and not (lecturer or IN_BROWSER):  # a browser has no other visitor
                return None, False
            new = False
            if entry is None or isinstance(entry.error, _AbandonedError):
                root = root if len(key) > 1 else None
                entry = self._entries[key] = _Entry(root)
                new = True
            if lecturer and not entry.ready.is_set():
                entry.awaited = (root or entry).matrix_awaited = now
            return entry, new

    def _trim(self, now: float) -> None:
        self._held = sum(entry.measure(self._trimmed) for entry in self._entries.values())
        self._trimmed = now
        if self._held <= self.capacity:
            return
        # An entry is never staler than those that depend on it, so they are evicted before it.
        idle = [item for item in self._entries.items() if now - item[1].used >= IN_USE_SECONDS]
        for key, entry in sorted(idle, key=lambda item: (-item[1].staleness(now), -len(item[0]))):
            if self._held <= TRIMMED_TO * self.capacity:
                return
            self._held -= entry.nbytes
            del self._entries[key]
