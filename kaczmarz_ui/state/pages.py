"""The one list of pages. The menus, the site, the routes and the lessons are all made from it.

A page's code is in `screens/<name>/`. This list imports that code only when it is first needed, so
that the site loads no page other than the open one.
"""

from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .links import Link
    from .settings import Switch

PACKAGE = "kaczmarz_ui"
SHARED_SETTINGS = "state.settings.Experiment"


@dataclass(frozen=True)
class PageEntry:
    """What the rest of the lab knows about a page.

    Attributes:
        name: The page's path, its folder in `screens/`, and its script in `pages/`.
        title: Its name in the menu.
        group: The heading that it stands under in the menu.
        settings_path: Where the class of its settings is, inside `kaczmarz_ui`. Pages that have the
            same class pass their link on to each other.
        has_view: Whether its folder has a `view.py`. A page of slides shows other pages' views.
        in_lessons: Whether a lesson may show its view.
        stepping: The controls for stepping through a run that a lesson can offer: "step" for the
            play buttons, and "inspect" for the menu that chooses the method.
        first_figure: Whether the site has the page's first figure ready before Python has loaded.
            This makes the site larger and its build slower, so it is only for cheap figures.
    """

    name: str
    title: str
    group: str
    settings_path: str
    has_view: bool = True
    in_lessons: bool = False
    stepping: tuple[str, ...] = ()
    first_figure: bool = False

    @property
    def settings(self) -> type["Link"]:
        """The class that reads and writes the page's link."""
        module, _, kind = self.settings_path.rpartition(".")
        return getattr(import_module(f"{PACKAGE}.{module}"), kind)

    @property
    def switches(self) -> tuple["Switch", ...]:
        """The switches above the page's figure: `SWITCHES` in its settings.py, if there are any."""
        if not find_spec(f"{PACKAGE}.screens.{self.name}.settings"):
            return ()
        return getattr(self.module("settings"), "SWITCHES", ())

    def module(self, name: str) -> ModuleType:
        """Import a file of the page's folder, such as "page" or "view"."""
        return import_module(f"{PACKAGE}.screens.{self.name}.{name}")


START, EXPERIMENTS, PAPER = "Start here", "Experiment", "The paper"  # the menu's headings
_ENTRIES = (
    PageEntry(
        "explore", "Explore", "", SHARED_SETTINGS,
        in_lessons=True, stepping=("step", "inspect"), first_figure=True,
    ),
    PageEntry("tour", "Tour", START, "screens.lessons.course.Tour", has_view=False),
    PageEntry(
        "geometry", "Geometry", START, "screens.geometry.settings.Geometry",
        in_lessons=True, stepping=("step", "inspect"), first_figure=True,
    ),
    PageEntry("lessons", "Lessons", START, "screens.lessons.course.Course", has_view=False),
    PageEntry("tune", "Tune", EXPERIMENTS, SHARED_SETTINGS, in_lessons=True),
    PageEntry(
        "compare", "Compare", EXPERIMENTS, "screens.compare.settings.Compare", in_lessons=True
    ),
    PageEntry(
        "tomography", "Tomography", EXPERIMENTS, "screens.tomography.settings.Tomography",
        in_lessons=True, stepping=("step", "inspect"),
    ),
    PageEntry("matrices", "Matrices", EXPERIMENTS, SHARED_SETTINGS),
    PageEntry(
        "theory", "Theory", PAPER, SHARED_SETTINGS,
        in_lessons=True, stepping=("step",), first_figure=True,
    ),
    PageEntry("paper", "Paper", PAPER, "screens.paper.settings.Paper"),
)  # fmt: skip
PAGES = {entry.name: entry for entry in _ENTRIES}
HOME = _ENTRIES[0].name  # the page at the root of the app and of the site


def groups() -> dict[str, list[PageEntry]]:
    """Return the pages under each heading of the menu. The home page's heading is empty."""
    found: dict[str, list[PageEntry]] = {}
    for entry in PAGES.values():
        found.setdefault(entry.group, []).append(entry)
    return found
