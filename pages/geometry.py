"""Equations as lines in the plane: drag them, and watch each step being made."""

from dataclasses import replace

import streamlit as st

from kaczmarz_ui import controls
from kaczmarz_ui.live import live
from kaczmarz_ui.panels.share import share_button
from kaczmarz_ui.session import open_session
from kaczmarz_ui.settings import SEED
from kaczmarz_ui.setups.plane import MEETING, MOST_LINES, PRESETS, Plane

session = open_session(Plane)
plane = session.settings


def take_preset(name: str) -> None:
    """Replace the lines."""
    session.restore(replace(session.settings, line=PRESETS[name], meet=MEETING, step=0))


with st.sidebar:
    preset = next((name for name, lines in PRESETS.items() if lines == plane.line), None)
    st.selectbox(
        "Preset",
        PRESETS,
        placeholder="Your own lines",
        help="An arrangement of lines to start from.",
        **controls.bound("preset", preset, take_preset),
    )
    with st.container(horizontal=True):
        st.button(
            "Add a line",
            help="Adds an equation in the widest gap.",
            disabled=len(plane.line) >= MOST_LINES,
            on_click=lambda: session.restore(session.settings.with_new_line()),
        )
        st.button(
            "Remove",
            help="Removes the last equation.",
            disabled=len(plane.line) <= 1,
            on_click=lambda: session.restore(replace(session.settings, line=plane.line[:-1])),
        )
    st.toggle(
        "Lines meet in a point",
        help="Keeps the system consistent while you drag.",
        **controls.bound("tied", plane.tied, lambda on: session.restore(plane.with_ties(on))),
    )
    controls.method_picker(session, most=2)
    with st.expander("More settings"):
        controls.setting(session, SEED)

live("geometry", session, plane.method, player=True, inspect=True, also=("line", "meet", "start"))
controls.method_cards(plane.method)
share_button(session)
