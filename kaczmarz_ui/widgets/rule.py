"""The box in which a rule is written, typeset beside it."""

from collections.abc import Callable

import streamlit as st

from kaczmarz_core.methods import CUSTOM, LONGEST_FORMULA, FormulaError

from ..state.choices import formula
from ..state.inputs import MOVE_HELP, MOVES, RULE_HELP, STARTS
from ..state.sliders import Sliders
from ..text import plain
from .form import bound

DRAFT = "draft of a rule"


def rule_editor(settings: Sliders, change: Callable[..., None]) -> None:
    """Show the rule, if it is in use. A mistake is marked, and the last good rule stays."""
    with st.container():  # it keeps its place, so that what follows is not made anew
        if CUSTOM in settings.method:
            _editor(settings, change)


def _editor(settings: Sliders, change: Callable[..., None]) -> None:
    text, meant, fault = st.session_state.get(DRAFT, ("", "", None))
    if meant != settings.rule:
        text, fault = settings.rule, None

    def take(new: str) -> None:
        try:
            change(rule=(rule := formula(new)))
            st.session_state[DRAFT] = new, rule, None
        except FormulaError as error:
            st.session_state[DRAFT] = new, settings.rule, error

    with st.container(key="rule"):
        writing, stepping, typeset = st.columns([5, 2, 5], vertical_alignment="center")
    with writing:
        st.text_input(
            "Your rule", max_chars=LONGEST_FORMULA, help=RULE_HELP, **bound("rule", text, take)
        )
    with stepping:
        moved = bound("move", settings.move, lambda move: change(move=move), MOVES)
        st.selectbox("Step", format_func=MOVES.__getitem__, help=MOVE_HELP, **moved)
    if fault:
        typeset.code(fault.marked, language=None)
        st.error(plain(f"{fault.reason} The last good rule is still on show."))
    else:
        typeset.latex(settings.choice(CUSTOM).method.rule.formula)
    start = next((name for name, rule in STARTS.items() if rule == text), None)
    st.sidebar.selectbox(
        "Start your rule from",
        placeholder="A built-in rule",
        help="Writes a known rule into the box, for you to change.",
        **bound("start", start, lambda name: take(STARTS.get(name, text)), STARTS),
    )
