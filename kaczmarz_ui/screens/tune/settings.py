"""Tune: which method is mapped, and over which values."""

from dataclasses import dataclass

from kaczmarz_core.base.parameters import METHOD_PARAMETERS
from kaczmarz_core.methods import CUSTOM

from ...state.choices import SLIDERS, Choice
from ...state.settings import GRID_ETAS, GRID_PS, MAP, Experiment

SWITCHES = (MAP,)
FINER_GRIDS = {"eta": GRID_ETAS, "p": GRID_PS}  # other parameters use their `tuning` values


@dataclass(frozen=True)
class Axis:
    """One side of the map. An axis that is not `used` has a single cell and no labels."""

    name: str
    used: bool = True

    @property
    def values(self) -> tuple[float, ...]:
        """The values of its cells."""
        parameter = SLIDERS[self.name]
        return FINER_GRIDS.get(self.name, parameter.tuning) if self.used else (parameter.default,)

    @property
    def symbol(self) -> str:
        """The title of the axis."""
        return SLIDERS[self.name].symbol if self.used else ""


def tuned(settings: Experiment) -> Choice:
    """Return the user's rule if it is in use, and otherwise FGBK."""
    return settings.choice(CUSTOM if CUSTOM in settings.method else "fgbk")


def axes(choice: Choice) -> tuple[Axis, Axis]:
    """Return the vertical and the horizontal axis, for the method's first two parameters.

    A sweep always has two axes. If the method has fewer parameters, an unused axis takes the name
    of a parameter that the method does not have.
    """
    used = [Axis(name) for name in choice.parameters]
    unused = [Axis(name, used=False) for name in METHOD_PARAMETERS if name not in choice.parameters]
    up, across = [*used, *unused][:2]
    return up, across
