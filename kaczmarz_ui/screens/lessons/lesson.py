"""What a lesson is."""

from dataclasses import dataclass, replace

from ...state.choices import SLIDERS
from ...state.settings import MAP, SCALE, X_AXIS, Y_AXIS, Experiment, Sliders, Switch
from ..compare.settings import SHOW as PROFILE
from ..compare.settings import Compare
from ..geometry.settings import Geometry
from ..tomography.settings import AGAINST, ORDER, SHOW, Tomography

# The pages that a lesson may link to: their settings, and their switches.
PAGES: dict[str, tuple[type[Sliders], tuple[Switch, ...]]] = {
    "explore": (Experiment, (Y_AXIS, X_AXIS, SCALE)),
    "geometry": (Geometry, ()),
    "tomography": (Tomography, (SHOW, ORDER, AGAINST)),
    "tune": (Experiment, (MAP,)),
    "theory": (Experiment, ()),
    "compare": (Compare, (PROFILE,)),
}


@dataclass(frozen=True)
class Lesson:
    """A question, the experiment that settles it, and why it comes out so."""

    title: str
    question: str
    options: tuple[str, ...]
    answer: int | None
    task: str
    explanation: str
    view: str
    settings: Sliders
    controls: tuple[str, ...]  # the names of the sliders and switches on offer

    @property
    def sliders(self) -> tuple[str, ...]:
        """The parameters on offer."""
        return tuple(name for name in self.controls if name in SLIDERS)

    @property
    def switches(self) -> tuple[Switch, ...]:
        """The switches on offer."""
        return tuple(switch for switch in PAGES[self.view][1] if switch.name in self.controls)

    @property
    def teaser(self) -> tuple[str, Sliders]:
        """The view and settings to show before the prediction: the problem, not the outcome."""
        s = self.settings
        if isinstance(s, Tomography):
            return self.view, replace(s, show="truth")
        if isinstance(s, Geometry):
            return self.view, replace(s, step=0)
        return "matrices", s.on(s.matrix[0]) if isinstance(s, Compare) and s.matrix else s
