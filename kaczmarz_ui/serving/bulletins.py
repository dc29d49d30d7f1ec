"""The room's news with a frame, made once for all who follow."""

import asyncio
import secrets
from dataclasses import dataclass, field
from time import monotonic

from ..classroom.room import Room
from ..compute import floor
from ..compute.frames import Ask, Frame
from .replies import VIEWS, Reply, aside, drawn

UNFINISHED_PAUSE = 0.25  # seconds between the frames of a long run


@dataclass
class Bulletin:
    """The news at one version of the room, with a frame in one theme."""

    version: int
    name: str
    reply: Reply
    stale_at: float = float("inf")


@dataclass
class Desk:
    """Makes the bulletins of one theme, or with None those without a frame, one at a time."""

    room: Room
    dark: bool | None
    latest: Bulletin | None = None
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def after(self, seen: object) -> Bulletin:
        """Return a bulletin other than the one named, unless that is still current."""
        asked_at = self.room.version
        async with self.lock:
            old = self.latest
            stale = old and old.name == seen and monotonic() >= old.stale_at
            if not old or stale or old.version < asked_at:
                old = self.latest = await self._make()
            return old

    async def _make(self) -> Bulletin:
        version, news, name = self.room.version, self.room.news(), secrets.token_hex(6)
        frame: Frame = {"done": True}
        if (stage := news["stage"]) and self.dark is not None:
            view, ask = (
                VIEWS[stage["view"]],
                Ask(stage["link"], self.dark, visitor=self.room.visitor),
            )
            frame = news["frame"] = await aside(
                floor.LECTURER, lambda: drawn(view, ask, floor.LECTURER)
            )
        bulletin = Bulletin(version, name, Reply(news | {"name": name}))
        if not frame["done"]:
            bulletin.stale_at = monotonic() + UNFINISHED_PAUSE
        return bulletin
