"""The class's state and the current figure, serialised once for all students."""

import asyncio
import secrets
from dataclasses import dataclass, field
from time import monotonic

from ..classroom.room import Room
from ..compute import priority_lock
from ..compute.frames import Frame, FrameRequest
from .replies import VIEWS, Reply, render_frame, run_in_thread

UNFINISHED_PAUSE = 0.25  # seconds between the frames of a long run


@dataclass
class Snapshot:
    """One version of the class's state, with the current figure in one theme."""

    version: int
    name: str
    reply: Reply
    stale_at: float = float("inf")  # when to make another, if the figure's run is unfinished


@dataclass
class Broadcaster:
    """Makes snapshots for one theme, one at a time.

    If `dark` is None, the snapshots have no figure. They serve students who are working alone.
    """

    room: Room
    dark: bool | None
    latest: Snapshot | None = None
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def after(self, seen: object) -> Snapshot:
        """Return a current snapshot. `seen` is the name of the last one that the student got."""
        asked_at = self.room.version
        async with self.lock:
            old = self.latest
            stale = old and old.name == seen and monotonic() >= old.stale_at
            if not old or stale or old.version < asked_at:
                old = self.latest = await self._make()
            return old

    async def _make(self) -> Snapshot:
        version, status, name = self.room.version, self.room.status(), secrets.token_hex(6)
        frame: Frame = {"done": True}
        if (stage := status["stage"]) and self.dark is not None:
            view = VIEWS[stage["view"]]
            request = FrameRequest(stage["link"], self.dark, visitor=self.room.visitor)
            frame = status["frame"] = await run_in_thread(
                priority_lock.LECTURER, lambda: render_frame(view, request, priority_lock.LECTURER)
            )
        snapshot = Snapshot(version, name, Reply(status | {"name": name}))
        if not frame["done"]:
            snapshot.stale_at = monotonic() + UNFINISHED_PAUSE
        return snapshot
