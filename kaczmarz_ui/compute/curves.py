"""A method's runs as one curve on the chosen axes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core.base import Array
from kaczmarz_core.running import Job, passes
from kaczmarz_core.studies import ensemble

from ..state.choices import Choice
from ..state.settings import Experiment
from .admission import CostlyStepError
from .workspace import Workspace, advance


@dataclass(frozen=True)
class Curve:
    """One run of a method, or several with different seeds."""

    choice: Choice
    runs: list[kc.Run]
    settings: Experiment
    pin: int | None = None  # its index among the curves kept from earlier settings
    named_in_full: bool = False  # with its parameters, as when its method is on show twice
    measured: tuple[Array, Array] | None = None  # steps and heights, if only some are known
    window: tuple[float, float] | None = None  # the x range that the user has zoomed to

    @property
    def pinned(self) -> bool:
        """Whether it is kept from earlier settings."""
        return self.pin is not None

    @property
    def name(self) -> str:
        """Its name in a legend."""
        name = f"Pinned {self.choice.full_label}" if self.pinned else self.choice.method.label
        name = self.choice.label if self.named_in_full else name
        return f"{name}, median of {len(self.runs)}" if len(self.runs) > 1 else name

    @property
    def legendgroup(self) -> str:
        """What its traces and its row of the table have in common, and no other curve has."""
        apart = self.pinned or self.named_in_full
        return f"{self.choice} {self.pin}" if apart else self.choice.name

    def x(self, run: kc.Run) -> Array:
        """Return the place of each iterate of a run on the x axis."""
        if self.settings.x == "passes":
            return passes(run)
        axes = {"work": run.work, "time": run.times}
        return axes.get(self.settings.x, np.arange(run.iterations + 1))

    def y(self, run: kc.Run) -> Array:
        """Return the height of each iterate of a run: its RSE or its residual."""
        return run.residuals if self.settings.y == "residual" or run.rse is None else run.rse

    @property
    def steps(self) -> Array:
        """The step of each point of a single run's `band`."""
        return self.measured[0] if self.measured else np.arange(self.runs[0].iterations + 1)

    @cached_property
    def band(self) -> ensemble.Band:
        """The median and range of the runs. For one run, all three are that run."""
        if self.measured:
            steps, y = self.measured
            return ensemble.Band(self.x(self.runs[0])[steps], y, y, y)
        if len(self.runs) == 1:
            y = self.y(self.runs[0])
            return ensemble.Band(self.x(self.runs[0]), y, y, y)
        return ensemble.band([(self.x(run), self.y(run)) for run in self.runs], self.window)


def curves(
    workspace: Workspace, names: tuple[str, ...], pins: tuple[Choice, ...] = ()
) -> list[Curve]:
    """Advance the runs of the named methods and of the pins, and return their curves.

    A method is left out if it cannot take the damping or the bounds, or is too costly for a class.
    The reason is added to `workspace.refusals`.
    """
    settings = workspace.settings
    choices = [*map(settings.choice, names), *pins]
    places = [*[None] * len(names), *range(len(pins))]  # among the pins
    workspace.refusals += dict.fromkeys(filter(None, map(settings.refusal, choices)))
    if names and all(map(settings.refusal, choices[: len(names)])):
        raise kc.InputError(" ".join(workspace.refusals))
    wanted: list[tuple[Choice, int | None, list[Job]]] = []
    for choice, place in zip(choices, places, strict=True):
        if not settings.refusal(choice):
            repeats = range(settings.repeats if choice.method.random else 1)
            wanted.append((choice, place, [workspace.job(choice, repeat) for repeat in repeats]))
    while True:
        try:
            runs = iter(advance([job for *_, jobs in wanted for job in jobs], workspace.request))
            window = workspace.request.window
            return [
                Curve(choice, [next(runs) for _ in jobs], settings, place, window=window)
                for choice, place, jobs in wanted
            ]
        except CostlyStepError as error:
            workspace.refusals.append(str(error))
            wanted = [
                (choice, place, jobs)
                for choice, place, jobs in wanted
                if not any(map(error.is_about, jobs))
            ]
            only_pins_left = all(place is not None for _, place, _ in wanted)
            if only_pins_left:
                raise


def chosen_curve(shown: list[Curve], name: str) -> Curve:
    """Return the curve of the method to inspect, or else the first."""
    return next((c for c in shown if c.choice.name == name and not c.pinned), shown[0])


def race(shown: list[Curve], chosen: Curve, k: int) -> tuple[int, float | None]:
    """Return the player's last position, and the place of step k on the x axis.

    The place is None unless k comes before the last position. If the x axis counts iterations, the
    player goes on until the longest run ends. Otherwise it follows the steps of the chosen run.
    """
    if chosen.settings.x == "iterations":
        places = np.arange(max(int(curve.band.x[-1]) for curve in shown) + 1)
    else:
        places = chosen.x(chosen.runs[0])
    last = len(places) - 1
    return last, places[k].item() if 0 <= k < last else None
