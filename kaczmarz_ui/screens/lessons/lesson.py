"""What a lesson is."""

from dataclasses import dataclass, replace

from ...state.choices import SLIDERS
from ...state.settings import MAP, SCALE, X_AXIS, Y_AXIS, Experiment, Switch
from ...state.sliders import Sliders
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
class Evidence:
    """An experiment that shows what an explanation says."""

    caption: str  # a few words, which may be missing if this is the only one
    view: str
    settings: Sliders

    @property
    def of_one_step(self) -> bool:
        """Whether it is about the rows of a step, which then have the room of the curves."""
        if isinstance(self.settings, Geometry):
            return self.settings.unknowns == 3 and self.settings.step >= 0
        view, s = self.view, self.settings
        return view == "explore" and s.step >= 0 and not _by_direction(view, s)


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
    evidence: tuple[Evidence, ...] = ()  # without any, the lesson's own experiment stays
    picture: tuple[str, Sliders] | None = None  # another experiment to show with the question
    notices: tuple[str, ...] = ()  # of the parts of its links that are not used, for its author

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
        view, s = self.picture or (self.view, self.settings)
        if isinstance(s, Tomography):
            return view, replace(s, show="truth", step=0)
        if isinstance(s, Geometry) or _by_direction(view, s):
            return view, replace(s, step=0)
        return "start", s.on(s.matrix[0]) if isinstance(s, Compare) and s.matrix else s


def _by_direction(view: str, s: Sliders) -> bool:
    return view == "explore" and isinstance(s, Experiment) and s.modes == "yes"
