"""A lesson and its evidence."""

from dataclasses import dataclass, replace

from ...state.choices import SLIDERS
from ...state.pages import PAGES
from ...state.settings import Experiment, Switch
from ...state.sliders import Sliders
from ..compare.settings import Compare
from ..geometry.settings import Geometry
from ..tomography.settings import Tomography

QUESTION_PHASES = ("ask", "run", "explain")


@dataclass(frozen=True)
class Evidence:
    """An experiment that shows what an explanation says."""

    caption: str  # a few words; it may be empty if the lesson has no other evidence
    view: str
    settings: Sliders

    @property
    def of_one_step(self) -> bool:
        """Whether it is about the rows that one step takes. If so, they replace the curves."""
        settings = self.settings
        if settings.step < 0:
            return False
        if isinstance(settings, Geometry):
            return settings.unknowns == 3
        return self.view == "explore" and not _by_direction(self.view, settings)


@dataclass(frozen=True)
class Lesson:
    """A question, the experiment that answers it, and an explanation.

    A lesson may have `text` in place of a question. It is then one slide, with that text beside the
    experiment.

    Attributes:
        controls: The link keys of the sliders and menus that are offered.
        answer: The place of the right option, counted from 0, if one is right.
        evidence: The figures of the explanation. Without any, the lesson's own experiment stays.
        picture: The view and settings of another experiment, to show with the question.
        notices: Warnings for the author, about parts of the lesson's links that are not used.
        built_in: Whether it comes from the app's own lessons.toml.
    """

    title: str
    view: str
    settings: Sliders
    controls: tuple[str, ...]
    text: str = ""
    question: str = ""
    options: tuple[str, ...] = ()
    answer: int | None = None
    task: str = ""
    explanation: str = ""
    evidence: tuple[Evidence, ...] = ()
    picture: tuple[str, Sliders] | None = None
    notices: tuple[str, ...] = ()
    built_in: bool = False

    @property
    def has_question(self) -> bool:
        """Whether there is something to predict, or for a class to vote on."""
        return bool(self.options)

    @property
    def sliders(self) -> tuple[str, ...]:
        """The names of the parameters that have sliders."""
        return tuple(name for name in self.controls if name in SLIDERS)

    @property
    def switches(self) -> tuple[Switch, ...]:
        """The menus that are offered above the figure."""
        return tuple(switch for switch in PAGES[self.view].switches if switch.name in self.controls)

    def offers(self, control: str) -> bool:
        """Say whether to offer "step", "inspect" or "rule", where the figure has that control.

        A lesson with a question always offers them. A lesson without one must name them.
        """
        return self.has_question or control in self.controls

    @property
    def teaser(self) -> tuple[str, Sliders]:
        """The view and settings to show with the question: the problem, but not the outcome."""
        view, settings = self.picture or (self.view, self.settings)
        if isinstance(settings, Tomography):
            return view, replace(settings, show="truth", step=0)
        if isinstance(settings, Geometry) or _by_direction(view, settings):
            return view, replace(settings, step=0)
        if isinstance(settings, Compare) and settings.matrix:
            return "start", settings.on(settings.matrix[0])
        return "start", settings


def _by_direction(view: str, settings: Sliders) -> bool:
    """Say whether an experiment shows its error split by singular direction."""
    return view == "explore" and isinstance(settings, Experiment) and settings.modes == "yes"
