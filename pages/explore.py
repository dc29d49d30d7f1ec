"""Pick a matrix and methods, drag η and p, and watch the errors and block sizes."""

import streamlit as st

from kaczmarz_ui import controls, picker
from kaczmarz_ui.address import open_experiment
from kaczmarz_ui.live import live
from kaczmarz_ui.panels.share import share_button
from kaczmarz_ui.settings import REPEATS, X_AXIS, Y_AXIS

session = open_experiment()
methods = session.settings.method

with st.sidebar:
    picker.matrix_picker(session)
    controls.method_picker(session)
    picker.more_settings(session, REPEATS)

live("explore", methods, switches=[Y_AXIS, X_AXIS], player=True, inspect=True)
controls.method_cards(methods)
share_button(session, files=True)
