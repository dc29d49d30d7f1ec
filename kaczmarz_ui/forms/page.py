"""The description of a page: a live view or slides, with controls round it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from kaczmarz_core.methods import Method

from ..glossary import TERMS
from ..state.inputs import controls
from ..state.limits import budget
from ..state.session import Session
from ..state.settings import MOST_PINS, Experiment, Switch
from ..text import stem
from .controls import Button, Control


@dataclass(frozen=True)
class Live:
    """A view of the settings in the address bar, with its sliders, figures, player and table.

    Attributes:
        view: The view's name in `screens.views`.
        methods: The methods on show. Their parameters get sliders, and so do η and p. If one of
            them is the user's rule, the page also gets the rule editor.
        sliders: The parameters that get sliders, in place of the usual ones.
        switches: Choices to put above the figure.
        player: Whether there are play and step controls.
        inspect: Whether the player offers a choice of the method to inspect.
        rerun_for: Settings that the figure itself changes, and that the page's controls depend on.
        action: A button to put beside the switches.
        intro: A line above the sliders that says what the figure shows.
    """

    view: str
    methods: Sequence[Method]
    sliders: Sequence[str] | None = None
    switches: Sequence[Switch] = ()
    player: bool = False
    inspect: bool = False
    rerun_for: Sequence[str] = ()
    action: Button | None = None
    intro: str = ""

    def data(self) -> dict[str, Any]:
        """Describe the view to static/live/live.js."""
        return {
            "view": self.view,
            "variant": "",  # only a slide has a variant, or a prepared link
            "link": None,
            "rerunFor": list(self.rerun_for),
            "intro": self.intro,
            "action": self.action and self.action.label,
        } | controls(
            self.methods, self.sliders, self.switches, player=self.player, inspect=self.inspect
        )


@dataclass(frozen=True)
class Slides:
    """The lesson player, static/lessons/player.js. It asks for the page's slides by itself."""


@dataclass(frozen=True)
class Page:
    """A page, as both the app and the site draw it.

    Attributes:
        sidebar: The settings.
        live: The main part of the page.
        above: Controls above the main part.
        below: Controls below the main part.
        beside: Controls in a column to the left of `above` and the main part.
        files: Returns the downloads and notes of the Share dialog. It is called only when the
            dialog opens.
        only: The one method that the page shows, if it ignores the link's choice of methods. A
            saved figure is named after it.
    """

    sidebar: Sequence[Control]
    live: Live | Slides
    above: Sequence[Control] = ()
    below: Sequence[Control] = ()
    beside: Sequence[Control] = ()
    files: Callable[[], Sequence[Control]] = tuple
    only: str = ""

    @property
    def controls(self) -> list[Control]:
        """All the page's controls, except those of the Share dialog."""
        found = [*self.sidebar, *self.beside, *self.above, *self.below]
        if isinstance(self.live, Live) and self.live.action:
            found.append(self.live.action)
        return found

    def figure_name(self, page: str, settings: Any) -> str:
        """Return the name under which the page's figures are saved, without an ending."""
        shown = replace(settings, method=(self.only,)) if self.only else settings
        return stem(f"{page}-{shown.file_name}")


# The function `page` of screens/<name>/page.py. It takes the session and the visitor.
Describe = Callable[[Session[Any], str], Page]


def build(describe: Describe, session: Session[Any], visitor: str) -> Page:
    """Return a page, with the rule editor above its view if the view shows the user's rule."""
    page = describe(session, visitor)
    if isinstance(page.live, Live) and not all(method.built_in for method in page.live.methods):
        from .rule import rule_editor  # typesetting is slow to import, and few links need it

        return replace(page, above=[*page.above, rule_editor(session)])
    return page


def files_of_experiment(session: Session[Experiment], visitor: str) -> Callable[[], list[Control]]:
    """Return `Page.files` for a page that offers an experiment's histories, script and so on."""

    def files() -> list[Control]:
        from .experiment_files import experiment_files  # only the Share dialog needs the exporters

        return experiment_files(session.settings, visitor)

    return files


def page_data(page: str, visitor: str) -> dict[str, Any]:
    """Return what every live view needs to know about its page and its visitor."""
    return {
        "page": page,
        "visitor": visitor,
        "foresee": not budget().shared,
        "terms": TERMS,
        "mostPins": MOST_PINS,
        "tour": True,
    }
