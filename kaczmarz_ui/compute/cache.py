"""A cache, bounded in bytes, whose entries are made in the background and shared by visitors."""

import math
import threading
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from time import monotonic, perf_counter, sleep
from typing import Any, TypeVar

from kaczmarz_core import InputError
from kaczmarz_core.base import progress

from ..state.limits import IN_BROWSER, budget
from . import priority_lock, scheduler

T = TypeVar("T")
# An entry depends on those whose keys begin its own, and is dropped with them.
Key = tuple[Hashable, ...]

UNWANTED_SECONDS = 2.0  # work that nobody has asked about for this long is abandoned
IN_USE_SECONDS = 3.0  # an entry used this recently is kept, whatever its size
CROWDED = 1.5  # with this many times the capacity in use, a new matrix has to wait
TRIMMED_TO = 0.9  # of the capacity, so that a full cache is not sorted at every check
MOST_USES = 30  # further uses are not counted, so that a once popular entry is evicted in the end
ENTRY_BYTES = 5_000  # the overhead of an entry, beyond its arrays


class PendingError(Exception):
    """The value is still being made. Ask again."""

    def __init__(self, stage: str, fraction: float | None) -> None:
        super().__init__(stage)
        self.stage, self.fraction = stage, fraction


class _AbandonedError(Exception):
    pass


class _Entry:
    def __init__(self, most_seconds: float) -> None:
        self._deadline = perf_counter() + most_seconds
        self._slice_ends = perf_counter() + scheduler.LONG
        self.used, self.uses = monotonic(), 1
        self.stage: tuple[str, float | None] = ("Setting up", None)
        self.value: Any = None
        self.error: Exception | None = None
        self.seconds, self.nbytes = 0.0, 0
        self.ready = threading.Event()

    def fill(self, make: Callable[[], Any]) -> None:
        """Make the value."""
        began = perf_counter()
        try:
            with nullcontext() if IN_BROWSER else progress.listening(self._on_progress):
                self.value = make()
        except _AbandonedError:
            self.error = _AbandonedError()  # a new one, whose traceback holds no large arrays
        except Exception as error:
            self.error = error
        self.seconds = perf_counter() - began
        self.ready.set()

    def _on_progress(self, stage: str, fraction: float | None) -> None:
        if monotonic() - self.used > UNWANTED_SECONDS:
            raise _AbandonedError
        if perf_counter() > self._deadline:
            raise InputError("This takes too long to set up in class. Choose a smaller problem.")
        self.stage = stage, fraction
        if perf_counter() > self._slice_ends and budget().shared:
            scheduler.give_way()
            self._slice_ends = perf_counter() + scheduler.CLASS_SLICE

    def staleness(self, now: float) -> float:
        """Return its idle time divided by its number of uses."""
        return (now - self.used) / min(self.uses, MOST_USES)

    def measure(self, since: float) -> int:
        """Return the memory held. A finished entry changes only by being used."""
        if not self.nbytes or self.used >= since - IN_USE_SECONDS:
            ready = self.ready.is_set()
            self.nbytes = ENTRY_BYTES + int(getattr(self.value, "nbytes", 0)) if ready else 0
        return self.nbytes


class Cache:
    """Values by key. The stalest are evicted when their `nbytes` add up to over `capacity`.

    Dragging a slider makes many runs that are used once. Eviction by age alone would let those
    push out the runs that a student who has paused needs for every frame.
    """

    def __init__(self, capacity: int, most_seconds: float = math.inf) -> None:
        self.capacity, self._most_seconds = capacity, most_seconds
        self._entries: dict[Key, _Entry] = {}
        self._lock = threading.Lock()
        self._trimmed, self._held = 0.0, 0

    def get(self, key: Key, make: Callable[[], T], seconds: float, *, quick: bool = False) -> T:
        """Return the value, or raise `PendingError` if it is not ready within `seconds`.

        A value known to be `quick` is made on this thread, which saves starting a thread. So is
        every value in a browser, where the page shows the progress and ends unwanted work.
        """
        new = False
        with self._lock:
            now = monotonic()
            for length in range(1, len(key) + 1):
                if needed := self._entries.get(key[:length]):
                    needed.used, needed.uses = now, needed.uses + 1
            if now - self._trimmed > 0.5:
                self._trim(now)
            entry = self._entries.get(key)
            crowded = entry is None and len(key) == 1 and self._held > CROWDED * self.capacity
            crowded &= not IN_BROWSER  # where nobody else can be using the memory
            if not crowded and (entry is None or isinstance(entry.error, _AbandonedError)):
                entry = self._entries[key] = _Entry(self._most_seconds)
                new = True
        if entry and new and (quick or IN_BROWSER):
            entry.fill(make)
        elif entry and new:
            threading.Thread(target=entry.fill, args=(make,), daemon=True).start()
        if entry is None or not entry.ready.is_set():
            with priority_lock.held(None):
                (entry.ready.wait if entry else sleep)(seconds)
        if entry is None:
            raise PendingError("Waiting for memory that others are using", None)
        if not entry.ready.is_set() or isinstance(entry.error, _AbandonedError):
            raise PendingError(*entry.stage)
        if entry.error:
            with self._lock:  # the cause may pass, as when a network comes back
                self._entries.pop(key, None)
            raise entry.error
        return entry.value

    def peek(self, key: Key) -> Any:
        """Return the value if it is ready, and otherwise None."""
        entry = self._entries.get(key)
        return entry.value if entry else None

    def seconds(self, key: Key) -> float:
        """Return how long a value took to make."""
        entry = self._entries.get(key)
        return entry.seconds if entry else 0.0

    def _trim(self, now: float) -> None:
        self._held = sum(entry.measure(self._trimmed) for entry in self._entries.values())
        self._trimmed = now
        if self._held <= self.capacity:
            return
        # An entry is never staler than its dependants, so they go first.
        idle = [item for item in self._entries.items() if now - item[1].used >= IN_USE_SECONDS]
        for key, entry in sorted(idle, key=lambda item: (-item[1].staleness(now), -len(item[0]))):
            if self._held <= TRIMMED_TO * self.capacity:
                return
            self._held -= entry.nbytes
            del self._entries[key]
