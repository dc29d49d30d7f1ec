"""Tune: which method is mapped, and over which values."""

from dataclasses import dataclass

from kaczmarz_core.methods import CUSTOM
from kaczmarz_core.studies.series import TUNING

from ...state.choices import SLIDERS, Choice
from ...state.settings import GRID_ETAS, GRID_PS, Experiment

GRIDS = TUNING | {"eta": GRID_ETAS, "p": GRID_PS}
UNUSED = "omega"  # no formula has it, so it stands for an axis of one cell


@dataclass(frozen=True)
class Axis:
    """One side of the map."""

    name: str

    @property
    def values(self) -> tuple[float, ...]:
        """Those of its cells."""
        return (1.0,) if self.name == UNUSED else GRIDS[self.name]

    @property
    def symbol(self) -> str:
        """Its title."""
        return "" if self.name == UNUSED else SLIDERS[self.name].symbol


def tuned(settings: Experiment) -> Choice:
    """Return the user's rule if it is in use, and otherwise FGBK."""
    return settings.choice(CUSTOM if CUSTOM in settings.method else "fgbk")


def axes(choice: Choice) -> tuple[Axis, Axis]:
    """Return the first two parameters: the one that goes up, and the one that goes across."""
    up, across = [*choice.parameters, UNUSED, UNUSED][:2]
    return Axis(up), Axis(across)
