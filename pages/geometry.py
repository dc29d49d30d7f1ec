"""Equations as lines in the plane: drag them, and watch each step being made."""

from dataclasses import replace

import streamlit as st

from kaczmarz_ui.screens.geometry.settings import MEETING, MOST_LINES, PRESETS, Geometry
from kaczmarz_ui.state.settings import SEED
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.methods import method_cards, method_picker
from kaczmarz_ui.widgets.share import share_button

session = open_session(Geometry)
plane = session.settings


def take_preset(name: str | None) -> None:
    """Replace the lines."""
    if name:
        session.change(line=PRESETS[name], meet=MEETING, step=0)


with st.sidebar:
    preset = next((name for name, lines in PRESETS.items() if lines == plane.line), None)
    st.selectbox(
        "Preset",
        placeholder="Your own lines",
        help="An arrangement of lines to start from.",
        **controls.bound("preset", preset, take_preset, PRESETS),
    )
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
    method_picker(session, most=2)
    with st.expander("More settings"):
        controls.setting(session, SEED)

live("geometry", plane.method, player=True, inspect=True, rerun_for=("line",))
method_cards(plane.method)
share_button(session)
