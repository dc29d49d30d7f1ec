"""The box in which a small system is typed."""

import streamlit as st

from kaczmarz_core import InputError

from ..state import board
from ..state.session import Session
from ..state.settings import Experiment
from ..text import plain
from .controls import bound

DRAFT = "draft of a system"


def blackboard(session: Session[Experiment]) -> None:
    """Show the system of the link as text. A mistake leaves both the text and the system."""
    rows = session.settings.system
    text, meant, fault = st.session_state.get(DRAFT, ("", (), ""))
    if meant != rows:
        text, fault = board.written(rows), ""

    def changed(new: str) -> None:
        fault = ""
        try:
            session.change(system=board.typed(new))
        except InputError as error:
            fault = f"{error} The figures still show the last good system."
        st.session_state[DRAFT] = new, session.settings.system, fault

    st.text_area(
        "The rows of A, each with its b",
        height="content",
        max_chars=5000,
        help="Numbers or fractions, or equations such as 2x - y = 5. The link carries them.",
        **bound(DRAFT, text, changed),
    )
    if fault:
        st.error(plain(fault))
