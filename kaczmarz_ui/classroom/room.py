"""What the lecturer shows and asks. Only the server's event loop may change it."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

import streamlit as st

from ..screens.lessons.order import LESSONS, TOUR, Slide, lessons_on, nearest_slide
from ..screens.lessons.slides import departs_from_caption, words
from ..state import uploads
from ..state.settings import Experiment
from .leaderboard import Leaderboard
from .refusals import Refusal, RefusedError
from .tallies import Tallies, default_folder
from .votes import Question, Vote

GONE_SECONDS = 4  # a browser that has sent no request for this long counts as gone
STAGE_KEYS = ("page", "view", "variant", "link", "controls", "lesson")


class Room:
    """The state of the class.

    The *stage* is the lecturer's live view, as `describe` in static/live/live.js gives it. It is
    None unless the lecturer is presenting.
    """

    def __init__(self) -> None:
        self.stage: dict[str, Any] | None = None
        self.visitor = ""  # the lecturer's secret, which is needed to read their uploads
        self.slide: Slide | None = None  # the slide on stage, if the stage is a slide
        self.question: Question | None = None  # typed in class; it hides the lesson's question
        self.votes: dict[Question, Vote] = {}  # the latest vote on each question
        self.tallies = Tallies(default_folder())
        self.leaderboard: Leaderboard | None = None
        self.ended = False  # the server is stopping
        self.version = 0
        self.changed = asyncio.Event()
        self._watching: Counter[str] = Counter()
        self._left: dict[str, float] = {}

    def announce(self) -> None:
        """Wake the students' requests that are waiting for a change."""
        self.version += 1
        self.changed.set()
        self.changed = asyncio.Event()

    def end(self) -> None:
        """Prepare for the server to stop: save an open vote, and answer all waiting requests."""
        self._close(self.vote)
        self.ended = True
        self.changed.set()

    def show(self, stage: dict[str, Any], visitor: str) -> None:
        """Put a view on stage.

        Going to another slide or page closes an open vote, and puts a typed question away. A new
        slide also hides the board, which would cover its words.
        """
        stage, vote = {key: stage.get(key) for key in STAGE_KEYS}, self.vote
        slide = _slide_of(stage)
        if (stage, visitor) == (self.stage, self.visitor):
            return
        uploads.lend(visitor, stage["link"])
        if self.stage and (self.stage["page"], self.slide) != (stage["page"], slide):
            self._close(vote)
            self.question = None
            if self.leaderboard:
                self.leaderboard.follow(slide.name if slide else None)
                if slide:
                    self.leaderboard.hide()
        self.stage, self.slide, self.visitor = stage, slide, visitor
        self.announce()

    def ask(self, question: Question) -> None:
        """Open a vote on a question of the lecturer's own, about whatever is on stage."""
        if not self.stage:
            raise RefusedError(Refusal.NOT_NOW)
        self._close(self.vote)
        self.question = question
        self.obey("vote open")

    def cast(self, visitor: str, name: object, option: object) -> None:
        """Count a ballot for the vote of that name."""
        vote = self.vote
        if not vote or name != vote.name:
            raise RefusedError(Refusal.VOTE_CLOSED)
        vote.cast(visitor, option)
        self.tallies.draft(vote.tally(st.get_option("server.port")))

    def obey(self, order: str) -> None:
        """Carry out an order from the lecturer's panel, such as "vote open" or "board shown"."""
        vote, stage = self.vote, self.stage
        match order.split():
            case ["stop"]:
                self.stage = self.slide = self.question = self.leaderboard = None
                uploads.take_back()
                self._close(vote)
                self.votes.clear()
            case ["question", "done"]:
                self._close(vote)
                self.question = None
            case ["vote", "open"] if asked := self._asked:
                if not vote or vote.phase != "open":
                    self.votes[asked] = Vote(asked)
                self._make_room_for_vote()
            case ["vote", ("closed" | "shown") as phase] if vote:
                self._close(vote)
                vote.phase = phase
                if phase == "shown":
                    self._make_room_for_vote()
            case ["board", "new"] if stage and stage["view"] == "explore":
                lesson = self.slide.name if self.slide else None
                self.leaderboard = Leaderboard(Experiment.parse(stage["link"]), lesson)
            case ["board", ("open" | "shown" | "closed") as phase] if self.leaderboard:
                self.leaderboard.phase = phase
            case _:
                raise RefusedError(Refusal.NOT_NOW)
        self.announce()

    @property
    def vote(self) -> Vote | None:
        """The latest vote on the question that is on stage."""
        return self.votes.get(asked) if (asked := self._asked) else None

    @property
    def _asked(self) -> Question | None:
        if self.question:
            return self.question
        if self.slide and self.slide.lesson.has_question:
            return Question.of(self.slide.lesson)
        return None

    @contextmanager
    def watched_by(self, visitor: str) -> Iterator[None]:
        """Count a browser as present while its request is being answered."""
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

    def status(self, *, for_lecturer: bool = False) -> dict[str, Any]:
        """Return what students are told. Counts and rankings are left out until they are shown."""
        vote, stage, slide = self.vote, self.stage, self.slide
        return {
            "stage": stage,
            "lesson": slide and words(slide),
            "departed": bool(stage and slide and departs_from_caption(slide, stage["link"])),
            "question": self.question and self.question.words,
            "vote": _vote_status(vote) if vote else None,
            "board": self._board(for_lecturer),
        }

    def _board(self, for_lecturer: bool) -> dict[str, Any] | None:
        board = self.leaderboard
        if not board or not board.collecting:
            return None
        ranking = board.ranking(whole=for_lecturer) if board.phase == "shown" else []
        told = {"name": board.name, "phase": board.phase, "ranking": ranking}
        if not for_lecturer:
            return told
        # Race must go back to the board's problem from any other, so it needs the defaults too.
        return told | {"link": str(board.problem), "values": board.problem.query(everything=True)}

    def _make_room_for_vote(self) -> None:
        """Hide the board, which would cover a lesson's options. It covers no typed question."""
        if self.leaderboard and not self.question:
            self.leaderboard.hide()

    def _close(self, vote: Vote | None) -> None:
        if vote and vote.phase == "open":
            vote.close()
            self.tallies.add(vote.tally(st.get_option("server.port")))


def _vote_status(vote: Vote) -> dict[str, Any]:
    counts = vote.counts if vote.phase == "shown" else None
    return {"name": vote.name, "phase": vote.phase, "counts": counts}


def _slide_of(stage: dict[str, Any]) -> Slide | None:
    """Return the slide that a stage shows, or None if the stage is not a slide."""
    if not (told := stage["lesson"]):
        return None
    page = TOUR if stage["page"] == TOUR else LESSONS
    name, phase = str(told["name"]), told.get("phase", "ask")
    if name in lessons_on(page):
        slide = nearest_slide(page, name, phase, int(told.get("evidence", 1)))
        if slide.phase == phase:
            return slide
    raise RefusedError(Refusal.NO_SUCH_SLIDE)
