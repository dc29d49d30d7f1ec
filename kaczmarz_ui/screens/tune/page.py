"""Tune: the controls round the map."""

from ...forms import picker
from ...forms.controls import Button, Note, setting
from ...forms.methods import own_rule_toggle
from ...forms.page import Live, Page
from ...state.session import Session
from ...state.settings import DRAWS, Experiment
from .settings import SWITCHES, tuned


def page(session: Session[Experiment], visitor: str) -> Page:
    """Describe the page."""
    choice = tuned(session.settings)

    def open_in_explore() -> None:
        session.change(method=tuple(dict.fromkeys((choice.name, *session.settings.method))))
        session.destination = "explore"

    sidebar = [
        *picker.matrix_picker(session, visitor),
        own_rule_toggle(session),
        setting(session, DRAWS),
        picker.data_settings(session),
        picker.damping_and_bounds(session),
        picker.more_settings(session),
        Note("Click a cell of the map to see its curve.", "caption"),
    ]
    action = Button("Open in Explore", open_in_explore, name="open in explore")
    live = Live("tune", [choice.method], switches=SWITCHES, action=action)
    return Page(sidebar, live, only=choice.name)
