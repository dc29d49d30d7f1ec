"""Theory: the controls round the figures, and the tabs below them."""

import kaczmarz_core as kc

from ...forms import picker
from ...forms.controls import Tabs
from ...forms.page import Live, Page
from ...state.session import Session
from ...state.settings import Experiment
from . import tabs


def page(session: Session[Experiment], visitor: str) -> Page:
    """Describe the page."""
    text = Tabs(
        {
            "The bound": tabs.bound_and_proof(),
            "A note on Theorem 2.1": tabs.counterexample(),
            "Formulas beside the source": tabs.formulas_and_source(session),
        }
    )
    live = Live("theory", [kc.METHODS["fgbk"]], player=True)
    return Page(picker.matrix_picker(session, visitor), live, below=[text], only="fgbk")
