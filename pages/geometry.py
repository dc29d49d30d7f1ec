"""Equations as lines in the plane: drag them, and watch each step being made."""

from dataclasses import replace

import streamlit as st

from kaczmarz_ui.screens.geometry.settings import MEETING, MOST_LINES, PRESETS, Geometry
from kaczmarz_ui.state import board
from kaczmarz_ui.state.settings import REPEATS, SEED
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.methods import method_cards, method_picker
from kaczmarz_ui.widgets.rule import rule_editor
from kaczmarz_ui.widgets.share import share_button

session = open_session(Geometry)
plane = session.settings


def take_preset(name: str | None) -> None:
    """Replace the lines."""
    if name:
        session.change(line=PRESETS[name], meet=MEETING, system=(), step=0)


def line_controls() -> None:
    """Show what adds, removes and ties lines."""
    with st.container(horizontal=True):
        st.button(
            "Add a line",
            help="Adds an equation in the widest gap.",
            disabled=len(plane.line) >= MOST_LINES,
            on_click=lambda: session.edit(Geometry.with_new_line),
        )
        st.button(
            "Remove",
            help="Removes the last equation.",
            disabled=len(plane.line) <= 1,
            on_click=lambda: session.edit(lambda s: replace(s, line=s.line[:-1])),
        )
    st.toggle(
        "Lines meet in a point",
        help="Keeps the system consistent while you drag.",
        **controls.bound("tied", plane.tied, lambda on: session.edit(lambda s: s.with_ties(on))),
    )


with st.sidebar:
    shown = None if plane.system else plane.line
    st.selectbox(
        "Preset",
        placeholder="Your own lines",
        help="An arrangement of lines to start from.",
        **controls.bound(
            "preset", next((n for n in PRESETS if PRESETS[n] == shown), None), take_preset, PRESETS
        ),
    )
    if plane.system:
        st.code(board.written(plane.system), language=None)
    else:
        line_controls()
    method_picker(session, most=2)
    with st.expander("More settings"):
        controls.setting(session, REPEATS)
        controls.setting(session, SEED)

rule_editor(plane, session.change)
live("geometry", plane.chosen, player=True, inspect=True, rerun_for=("line",))
method_cards(plane.chosen)
share_button(session)
