"""The rules that students send in, ranked by their work on the lecturer's problem."""

import math
import secrets
from bisect import bisect_left
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from time import monotonic
from typing import Any, NamedTuple

import kaczmarz_core as kc
from kaczmarz_core.base.tables import brief
from kaczmarz_core.methods import CUSTOM, read_formula
from kaczmarz_core.studies.comparison import FAILURES

from ..compute.admission import CostlyStepError
from ..compute.cache import PendingError
from ..compute.frames import FrameRequest
from ..compute.workspace import Workspace, advance, running
from ..state.choices import Choice
from ..state.settings import Experiment
from .refusals import ENTRY_PAUSE_SECONDS, Refusal, RefusedError

MOST_SECONDS = 1.0  # the computing time that one entry may use
PLACES = 8  # students are shown this many of the best entries
# The outcomes that are not the status of a run, and how the board says them.
TOO_COSTLY, INVALID, TOO_SLOW = "too_costly", "invalid", "too_slow"
FAILURE_WORDS: dict[str, str] = {
    **{status.value: words for status, words in FAILURES.items()},
    TOO_COSTLY: "step too costly for a class",
    INVALID: "error",
    TOO_SLOW: "too slow",
}

_tree = lru_cache(maxsize=1024)(read_formula)


class Score(NamedTuple):
    """How a rule's run ended, and its work in flops. The work is infinite unless it converged."""

    outcome: str  # the value of a `kc.Status`, or `TOO_COSTLY`, `INVALID` or `TOO_SLOW`
    work: float = math.inf

    @property
    def words(self) -> str:
        """What the board shows."""
        if math.isfinite(self.work):
            return f"{brief(self.work)} flops"
        return FAILURE_WORDS.get(self.outcome, "stopped")


class Leaderboard:
    """The board of rules. Each browser has one entry, its latest. FGBK is the entry to beat.

    The board's phase is "open" while it collects rules out of sight, "shown" while it collects them
    on the screen, or "closed". It is "left" while the lecturer is in another lesson than its own.
    """

    def __init__(self, problem: Experiment, lesson: str | None = None) -> None:
        self.problem, self.phase = replace(problem, y="rse", modes="no"), "open"
        self.lesson = lesson  # the lesson in which the board was opened, if any
        self.name = secrets.token_hex(6)  # lets a phone tell this board from an earlier one
        self._entries: dict[str, tuple[Choice, float]] = {}  # each browser's rule, and its time
        self._scores: dict[Choice, Score] = {}
        pinned = (pin for pin in problem.pin if pin.name == "fgbk")
        self._champion = next(pinned, problem.choice("fgbk"))

    @property
    def collecting(self) -> bool:
        """Whether the board takes entries."""
        return self.phase in {"open", "shown"}

    def hide(self) -> None:
        """Take the board off the screen, if it is there, and go on collecting."""
        if self.phase == "shown":
            self.phase = "open"

    def follow(self, lesson: str | None) -> None:
        """Pause the board when the lecturer opens another lesson, and resume it on their return.

        The entries are kept, since the lecturer may have pressed Next by mistake.
        """
        if lesson == self.lesson:
            if self.phase == "left":
                self.phase = "open"
        elif lesson is not None and self.collecting:
            self.phase = "left"

    def enter(self, visitor: str, choice: Choice) -> None:
        """Take a browser's rule. If the board has it in another spelling, the two share a line."""
        if not self.collecting:
            raise RefusedError(Refusal.BOARD_CLOSED)
        _, last_sent = self._entries.get(visitor, (None, -math.inf))
        if monotonic() - last_sent < ENTRY_PAUSE_SECONDS:
            raise RefusedError(Refusal.ENTRY_TOO_SOON)
        same = (other for other in self._senders() if other.rule and _same_rule(other, choice))
        self._entries[visitor] = next(same, choice), monotonic()

    @property
    def entered(self) -> int:
        """The number of browsers with an entry."""
        return len(self._entries)

    @property
    def unscored(self) -> list[Choice]:
        """The rules that have still to be run."""
        return [choice for choice in self._senders() if choice not in self._scores]

    def score(self, request: FrameRequest) -> None:
        """Run the rules that have no score yet, for as long as the request allows."""
        workspace = Workspace(self.problem, request)
        self._scores = {c: self._scores[c] for c in self._senders() if c in self._scores}
        for choice in self.unscored:
            with suppress(PendingError):
                if score := _score(choice, workspace):
                    self._scores[choice] = score
            if not request.seconds:
                return

    def ranking(self, *, whole: bool) -> list[dict[str, Any]]:
        """Return the lines of the board, best first: all, or only the first few and FGBK's."""
        senders, scores = self._senders(), self._scores.copy()
        ranked = sorted((c for c in senders if c in scores), key=lambda c: scores[c].work)
        works = [scores[choice].work for choice in ranked]
        return [
            {
                "place": 1 + bisect_left(works, works[place]),
                "rule": choice.rule or choice.method.label,
                "about": _about(choice),
                "outcome": scores[choice].outcome,
                "score": scores[choice].words,
                "senders": senders[choice],
                "race": self.race(choice),
            }
            for place, choice in enumerate(ranked)
            if whole or place < PLACES or choice == self._champion
        ]

    def race(self, choice: Choice) -> dict[str, Any] | None:
        """Return the changes to the problem's link that show a student's rule beside FGBK."""
        if not choice.rule:
            return None
        own = {
            "method": [CUSTOM],
            "rule": choice.rule,
            "move": choice.move,
            "x": "work",
            "step": -1,
            "pin": [str(self._champion)],
        }
        return own | choice.parameters

    def _senders(self) -> dict[Choice, int]:
        """Return each rule on the board, with the number of browsers that sent it."""
        return {self._champion: 0} | Counter(choice for choice, _ in list(self._entries.values()))


def _score(choice: Choice, workspace: Workspace) -> Score | None:
    """Advance a rule's run, and return its score, or None if the run needs more time."""
    try:
        job = workspace.job(choice)
        (run,) = advance([job], workspace.request)
    except CostlyStepError:
        return Score(TOO_COSTLY)
    except kc.InputError:
        return Score(INVALID)
    # Check the time first, because the sender's own figure may have run the rule to its end.
    if job.seconds > MOST_SECONDS:
        return Score(TOO_SLOW)
    if run.status is kc.Status.CONVERGED:
        return Score(run.status.value, float(run.work[-1]))
    return None if running(run) else Score(run.status.value)


def _same_rule(one: Choice, other: Choice) -> bool:
    if (one.move, one.values) != (other.move, other.values):
        return False
    return _tree(one.rule) == _tree(other.rule)


def _about(choice: Choice) -> str:
    """Describe an entry: the values of its parameters and, for a student's rule, its step."""
    parts = [choice.settings, choice.move] if choice.rule else [choice.settings]
    return ", ".join(part for part in parts if part)
