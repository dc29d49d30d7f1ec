"""The Explore page's controls."""

from ...forms import picker
from ...forms.controls import setting, toggle
from ...forms.methods import method_cards, method_picker
from ...forms.page import Live, Page, files_of_experiment
from ...state.session import Session
from ...state.settings import REPEATS, Experiment
from .settings import SWITCHES

INTRO = "Solving Ax = b: each step picks some equations, and projects x towards them."
MODES = (
    "Splits the inspected method's error into parts along the right singular vectors of A, to show "
    "which parts shrink slowly."
)


def page(session: Session[Experiment], visitor: str) -> Page:
    """Describe the page."""
    methods = session.settings.chosen
    split = toggle(session, "modes", "Error by singular direction", MODES)
    sidebar = [
        *picker.matrix_picker(session, visitor),
        *method_picker(session),
        picker.data_settings(session),
        picker.damping_and_bounds(session),
        picker.more_settings(session, split, setting(session, REPEATS)),
    ]
    live = Live("explore", methods, switches=SWITCHES, player=True, inspect=True, intro=INTRO)
    files = files_of_experiment(session, visitor)
    return Page(sidebar, live, below=[method_cards(methods)], files=files)
