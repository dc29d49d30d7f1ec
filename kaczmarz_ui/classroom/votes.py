"""Votes on a question. Once a vote is closed, only its counts are kept."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Self

from kaczmarz_core import InputError

from ..export.lesson import options_fault, typed_options
from ..markup import typed_as_html
from ..screens.lessons.lesson import Lesson
from .refusals import Refusal, RefusedError
from .tallies import Tally

LONGEST_QUESTION, LONGEST_OPTION = 300, 80


@dataclass(frozen=True)
class Question:
    """A question to vote on. It comes from a lesson, or the lecturer types it in class."""

    title: str
    text: str
    options: tuple[str, ...]
    answer: int | None = None

    @classmethod
    def of(cls, lesson: Lesson) -> Self:
        """Return a lesson's question."""
        return cls(lesson.title, lesson.question, lesson.options, lesson.answer)

    @classmethod
    def typed(cls, text: str, options: str) -> Self:
        """Read a typed question and its options, one on each line. Raise `InputError` if unfit."""
        lines = typed_options(options)
        if not 0 < len(text := text.strip()) <= LONGEST_QUESTION:
            raise InputError(f"Write a question of up to {LONGEST_QUESTION} characters.")
        if fault := options_fault(lines):
            raise InputError(fault)
        if max(map(len, lines)) > LONGEST_OPTION:
            raise InputError(f"An option may have {LONGEST_OPTION} characters at most.")
        return cls("Asked in class", text, lines)

    @property
    def words(self) -> dict[str, Any]:
        """The question and its options as HTML, for a question that was typed in class."""
        return typed_words(self.text, self.options)


def typed_words(text: str, options: Iterable[str]) -> dict[str, Any]:
    """Return a typed question and its options as HTML."""
    return {
        "question": f"<p>{typed_as_html(text)}</p>",
        "options": [typed_as_html(option) for option in options],
    }


@dataclass
class Vote:
    """One vote on a question. Its phase goes from "open" to "closed", and then to "shown"."""

    question: Question
    phase: str = "open"
    # A ballot must give this name, so that a late one is not counted in the next vote.
    name: str = field(default_factory=lambda: secrets.token_hex(6))
    _ballots: dict[str, int] = field(default_factory=dict)
    _counts: list[int] | None = None

    def cast(self, visitor: str, option: object) -> None:
        """Count a browser's choice. It replaces any earlier choice from that browser."""
        if self.phase != "open":
            raise RefusedError(Refusal.VOTE_CLOSED)
        if type(option) is not int or not 0 <= option < len(self.question.options):
            raise RefusedError(Refusal.NO_SUCH_OPTION)
        self._ballots[visitor] = option

    def close(self) -> None:
        """Count the ballots, and forget whose they were."""
        if self.phase == "open":
            self.phase, self._counts, self._ballots = "closed", self.counts, {}

    @property
    def counts(self) -> list[int]:
        """The number of votes for each option."""
        chosen = list(self._ballots.values())
        return self._counts or [chosen.count(i) for i in range(len(self.question.options))]

    def tally(self, port: int) -> Tally:
        """Return the record of this vote that is kept on disk."""
        asked, now = self.question, f"{datetime.now():%Y-%m-%d %H:%M:%S}"
        options = list(asked.options)
        return Tally(asked.title, asked.text, options, asked.answer, self.counts, now, port)
