"""What a page shows: a live view, with controls round it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from kaczmarz_core.methods import Method

from ..glossary import TERMS
from ..state.inputs import controls
from ..state.limits import budget
from ..state.links import Link
from ..state.settings import MOST_PINS, Switch
from .controls import Button, Control


@dataclass(frozen=True)
class Live:
    """A view of the settings in the address bar: sliders, figures, player and summary.

    Attributes:
        view: Its name in `screens.views`.
        methods: Those on show. Their parameters get sliders, besides η and p.
        sliders: The only parameters to give sliders, if not those.
        switches: Choices to put above the figure.
        player: Whether there are play and step controls.
        inspect: Whether those include a choice of the method to look into.
        rerun_for: Settings that the browser changes and that the page's controls must follow.
        action: A button to put beside the switches.
        variant: Words that tell this use of the view from others, for its state and its style.
        prepared: Settings to start from instead. The address holds changes to them, as `changed`.
        intro: A line that says what is going on.
    """

    view: str
    methods: Sequence[Method]
    sliders: Sequence[str] | None = None
    switches: Sequence[Switch] = ()
    player: bool = False
    inspect: bool = False
    rerun_for: Sequence[str] = ()
    action: Button | None = None
    variant: str = ""
    prepared: Link | None = None
    intro: str = ""

    def data(self) -> dict[str, Any]:
        """Describe it to static/live/live.js."""
        return {
            "view": self.view,
            "variant": self.variant,
            "link": self.prepared and str(self.prepared),
            "rerunFor": list(self.rerun_for),
            "intro": self.intro,
            "action": self.action and self.action.label,
        } | controls(
            self.methods, self.sliders, self.switches, player=self.player, inspect=self.inspect
        )


@dataclass(frozen=True)
class Page:
    """A page of both the app and the site. If a rule of one's own is in use, it gets its box."""

    sidebar: Sequence[Control]
    live: Live
    above: Sequence[Control] = ()
    below: Sequence[Control] = ()


def page_data(page: str, visitor: str) -> dict[str, Any]:
    """Return what any live view needs to know of its page and its visitor."""
    return {
        "page": page,
        "visitor": visitor,
        "foresee": not budget().shared,
        "terms": TERMS,
        "mostPins": MOST_PINS,
    }
