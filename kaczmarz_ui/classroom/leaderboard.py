"""The rules that students send in, ranked by their work on the lecturer's problem."""

import math
from bisect import bisect_left
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import Any

import kaczmarz_core as kc
from kaczmarz_core.base.tables import brief
from kaczmarz_core.methods import CUSTOM
from kaczmarz_core.studies.comparison import FAILURES

from ..compute.admission import CostlyStepError
from ..compute.cache import PendingError
from ..compute.frames import FrameRequest
from ..compute.workspace import Workspace, advance, running
from ..state.choices import Choice
from ..state.settings import Experiment

PAUSE_SECONDS = 2  # between one browser's entries
MOST_SECONDS = 1.0  # of computing, for one entry
PLACES = 8  # that students are shown


class Leaderboard:
    """Each browser has one entry: its latest. FGBK stands among them to be beaten."""

    def __init__(self, problem: Experiment) -> None:
        self.problem, self.phase = replace(problem, y="rse"), "open"
        self._entries: dict[str, tuple[Choice, float]] = {}
        self._scores: dict[Choice, tuple[float, str]] = {}
        pinned = (pin for pin in problem.pin if pin.name == "fgbk")
        self._champion = next(pinned, problem.choice("fgbk"))

    def enter(self, visitor: str, choice: Choice) -> None:
        """Take a browser's rule."""
        if self.phase == "closed":
            raise kc.InputError("The board is closed.")
        if monotonic() - self._entries.get(visitor, (None, -math.inf))[1] < PAUSE_SECONDS:
            raise kc.InputError(f"Wait {PAUSE_SECONDS} seconds between entries.")
        self._entries[visitor] = choice, monotonic()

    @property
    def entered(self) -> int:
        """The number of browsers with an entry."""
        return len(self._entries)

    @property
    def unscored(self) -> list[Choice]:
        """The rules that have still to be run."""
        return [choice for choice in self._senders() if choice not in self._scores]

    def score(self, request: FrameRequest) -> None:
        """Run rules until the frame is due."""
        workspace = Workspace(self.problem, request)
        self._scores = {c: self._scores[c] for c in self._senders() if c in self._scores}
        for choice in self.unscored:
            with suppress(PendingError):
                self._score(choice, workspace)
            if not request.seconds:
                return

    def _score(self, choice: Choice, workspace: Workspace) -> None:
        try:
            (run,) = advance([job := workspace.job(choice)], workspace.request)
        except kc.InputError as error:
            costly = isinstance(error, CostlyStepError)
            self._scores[choice] = math.inf, "step too costly for a class" if costly else "error"
            return
        if job.seconds > MOST_SECONDS:  # its sender's own view may have taken it to the end
            self._scores[choice] = math.inf, "too slow"
        elif run.status is kc.Status.CONVERGED:
            self._scores[choice] = float(run.work[-1]), f"{brief(run.work[-1])} flops"
        elif not running(run):
            self._scores[choice] = math.inf, FAILURES.get(run.status, "stopped")

    def ranking(self, *, whole: bool) -> list[dict[str, Any]]:
        """Return every place, or the first few and FGBK's. Rules that are the same share a line."""
        senders, scores = self._senders(), self._scores.copy()
        ranked = sorted((c for c in senders if c in scores), key=lambda c: scores[c][0])
        works = [scores[choice][0] for choice in ranked]
        return [
            {
                "place": 1 + bisect_left(works, works[place]),
                "rule": choice.rule or choice.method.label,
                "about": ", ".join(
                    filter(None, [choice.settings, choice.move * bool(choice.rule)])
                ),
                "score": scores[choice][1],
                "senders": senders[choice],
                "race": self.race(choice),
            }
            for place, choice in enumerate(ranked)
            if whole or place < PLACES or choice == self._champion
        ]

    def race(self, choice: Choice) -> dict[str, Any] | None:
        """Return the changes to a link that show a rule beside FGBK."""
        own = {
            "method": [CUSTOM],
            "rule": choice.rule,
            "move": choice.move,
            "x": "work",
            "step": -1,
        }
        return own | {"pin": [str(self._champion)]} | choice.parameters if choice.rule else None

    def _senders(self) -> dict[Choice, int]:
        return {self._champion: 0} | Counter(choice for choice, _ in list(self._entries.values()))
