"""Explore: the controls round the figure."""

from ...forms import picker
from ...forms.controls import setting, toggle
from ...forms.methods import method_cards, method_picker
from ...forms.page import Live, Page
from ...state.session import Session
from ...state.settings import REPEATS, SCALE, X_AXIS, Y_AXIS, Experiment

INTRO = "Solving Ax = b: each step picks some equations, and projects x towards them."
MODES = "Splits the error of the inspected method along the right singular vectors of A."


def page(session: Session[Experiment], visitor: str) -> Page:
    """Describe the page."""
    methods, switches = session.settings.chosen, [Y_AXIS, X_AXIS, SCALE]
    split = toggle(session, "modes", "Error by singular direction", MODES)
    sidebar = [
        *picker.matrix_picker(session, visitor),
        *method_picker(session),
        picker.data_settings(session),
        picker.damping_and_bounds(session),
        picker.more_settings(session, split, setting(session, REPEATS)),
    ]
    live = Live("explore", methods, switches=switches, player=True, inspect=True, intro=INTRO)
    return Page(sidebar, live, below=[method_cards(methods)])
