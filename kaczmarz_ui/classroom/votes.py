"""Votes on a lesson's question. Once a vote is closed, only its counts are kept."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, field

from kaczmarz_core import InputError

from ..screens.lessons.course import lessons


@dataclass
class Vote:
    """It is open, then closed, then shown."""

    lesson: str
    phase: str = "open"
    _ballots: dict[str, int] = field(default_factory=dict)
    _counts: list[int] | None = None

    def cast(self, visitor: str, option: object) -> None:
        """Count a browser's choice, in place of its last."""
        if self.phase != "open":
            raise InputError("The vote is closed.")
        if type(option) is not int or not 0 <= option < len(lessons()[self.lesson].options):
            raise InputError("There is no such option.")
        self._ballots[visitor] = option

    def close(self) -> None:
        """Count the ballots, and forget whose they were."""
        if self.phase == "open":
            self.phase, self._counts, self._ballots = "closed", self.counts, {}

    @property
    def counts(self) -> list[int]:
        """The votes for each option."""
        chosen = list(self._ballots.values())
        return self._counts or [chosen.count(i) for i in range(len(lessons()[self.lesson].options))]


def tallies_csv(votes: Iterable[Vote]) -> str:
    """Write a line for each option of each vote that has closed."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["vote", "lesson", "question", "option", "right", "votes"])
    for number, vote in enumerate((vote for vote in votes if vote.phase != "open"), 1):
        lesson = lessons()[vote.lesson]
        question = " ".join(lesson.question.split())
        for place, (option, count) in enumerate(zip(lesson.options, vote.counts, strict=True)):
            right = "" if lesson.answer is None else place == lesson.answer
            writer.writerow([number, lesson.title, question, option, right, count])
    return text.getvalue()
