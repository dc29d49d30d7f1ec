"""What the lecturer shows and asks. It is changed on the server's event loop alone."""

import asyncio
import secrets
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from kaczmarz_core import InputError

from ..screens.lessons.course import lessons
from ..state import uploads
from ..state.settings import Experiment
from .board import Board
from .markup import as_html
from .votes import Vote

GONE_SECONDS = 4  # between one request's end and the next, after which a browser has left
STAGE_KEYS = ("page", "view", "variant", "link", "controls", "lesson")


class Room:
    """`stage` is the lecturer's live view as static/live.js describes it, while presenting."""

    def __init__(self) -> None:
        self.stage: dict[str, Any] | None = None
        self.visitor = ""  # the lecturer's secret, for their uploads
        self.votes: list[Vote] = []
        self.board: Board | None = None
        self.version = 0
        self.changed = asyncio.Event()
        self._name = secrets.token_hex(4)  # so that no vote is taken for one before a restart
        self._watching: Counter[str] = Counter()
        self._left: dict[str, float] = {}

    def announce(self) -> None:
        """Wake those who wait for a change."""
        self.version += 1
        self.changed.set()
        self.changed = asyncio.Event()

    def show(self, stage: dict[str, Any], visitor: str) -> None:
        """Put a view on stage. A vote closes when its experiment runs, or its lesson is left."""
        stage, vote = {key: stage.get(key) for key in STAGE_KEYS}, self.vote
        if stage["lesson"] and stage["lesson"]["name"] not in lessons():
            raise InputError("There is no such lesson.")
        if (stage, visitor) == (self.stage, self.visitor):
            return
        uploads.lend(visitor, stage["link"])
        before, self.stage, self.visitor = self.stage, stage, visitor
        if vote and before and before["lesson"] != stage["lesson"]:
            vote.close()
        self.announce()

    def obey(self, order: str) -> None:
        """Do what one of the lecturer's buttons says."""
        vote, stage = self.vote, self.stage
        match order.split():
            case ["stop"]:
                self.stage = self.board = None
                uploads.take_back()
                if vote:
                    vote.close()
            case ["vote", "open"] if stage and stage["lesson"]:
                if not vote or vote.phase != "open":
                    self.votes.append(Vote(stage["lesson"]["name"]))
            case ["vote", ("closed" | "shown") as phase] if vote:
                vote.close()
                vote.phase = phase
            case ["board", "new"] if stage and stage["view"] == "explore":
                self.board = Board(Experiment.parse(stage["link"]))
            case ["board", ("open" | "shown" | "closed") as phase] if self.board:
                self.board.phase = phase
            case _:
                raise InputError("That cannot be done now.")
        self.announce()

    @property
    def vote(self) -> Vote | None:
        """The latest vote, if its lesson is on stage."""
        lesson = self.stage and self.stage["lesson"]
        latest = self.votes[-1] if self.votes else None
        return latest if lesson and latest and latest.lesson == lesson["name"] else None

    @property
    def vote_name(self) -> str:
        """What a ballot must name, so that a late one is not counted in the next vote."""
        return f"{self._name}-{len(self.votes)}"

    @contextmanager
    def watched_by(self, visitor: str) -> Iterator[None]:
        """Count a browser as present."""
        self._watching[visitor] += 1
        try:
            yield
        finally:
            self._watching -= Counter([visitor])
            self._left[visitor] = monotonic()

    def count_present(self) -> int:
        """Return the number of browsers on the students' page."""
        self._left = {who: t for who, t in self._left.items() if monotonic() - t < GONE_SECONDS}
        return len(self._watching.keys() | self._left.keys())

    def news(self, *, for_lecturer: bool = False) -> dict[str, Any]:
        """Return all that students are told. A tally or a ranking is in it only once shown."""
        vote, board = self.vote, self.board
        return {
            "stage": self.stage,
            "lesson": self._lesson(),
            "vote": vote
            and {
                "name": self.vote_name,
                "phase": vote.phase,
                "counts": vote.counts if vote.phase == "shown" else None,
            },
            "board": None
            if not board or board.phase == "closed"
            else {
                "phase": board.phase,
                "ranking": board.ranking(whole=for_lecturer) if board.phase == "shown" else [],
            },
        }

    def _lesson(self) -> dict[str, Any] | None:
        if not (progress := self.stage and self.stage["lesson"]):
            return None
        lesson, explained = lessons()[progress["name"]], progress["explained"]
        return {
            "question": as_html(f"**{lesson.title}.** {lesson.question}"),
            "options": [as_html(option, inline=True) for option in lesson.options],
            "answer": lesson.answer if explained else None,
            "explanation": as_html(lesson.explanation) if explained else "",
        }
