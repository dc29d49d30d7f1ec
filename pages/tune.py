"""Map the cost of FGBK, or of your rule, over its parameters."""

import streamlit as st

from kaczmarz_ui.screens.tune.settings import tuned
from kaczmarz_ui.state.settings import DRAWS, MAP
from kaczmarz_ui.widgets import controls, picker
from kaczmarz_ui.widgets.address import open_experiment
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.methods import own_rule_toggle
from kaczmarz_ui.widgets.rule import rule_editor
from kaczmarz_ui.widgets.share import share_button

session = open_experiment()
choice = tuned(session.settings)


def open_in_explore() -> None:
    """Go to Explore with the chosen cell."""
    session.change(method=tuple(dict.fromkeys((choice.name, *session.settings.method))))
    session.destination = "explore"


with st.sidebar:
    picker.matrix_picker(session)
    own_rule_toggle(session)
    controls.setting(session, DRAWS)
    picker.data_settings(session)
    picker.more_settings(session)
    st.caption("Click a cell to see its curve.")

rule_editor(session.settings, session.change)
live("tune", [choice.method], switches=[MAP], action=("Open in Explore", open_in_explore))
share_button(session, only=choice.name)
