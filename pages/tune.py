"""Map FGBK's cost over η and p, and find the best η for each p."""

import streamlit as st

from kaczmarz_ui.state.settings import DRAWS, MAPS, Switch
from kaczmarz_ui.widgets import controls, picker
from kaczmarz_ui.widgets.address import open_experiment
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.share import share_button

session = open_experiment()


def open_in_explore() -> None:
    """Go to Explore with the chosen cell."""
    session.change(method=tuple(dict.fromkeys(("fgbk", *session.settings.method))))
    session.destination = "explore"


with st.sidebar:
    picker.matrix_picker(session)
    controls.setting(session, DRAWS)
    picker.data_settings(session)
    picker.more_settings(session)
    st.caption("Click a cell to see its curve.")

quantity = Switch("map", "Map", "What the cells show. Bright is small.", MAPS)
live("tune", ["fgbk"], switches=[quantity], action=("Open in Explore", open_in_explore))
share_button(session)
