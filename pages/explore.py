"""Pick a matrix and methods, drag η and p, and watch the errors and block sizes."""

import streamlit as st

from kaczmarz_ui import controls
from kaczmarz_ui.live import Switch, live
from kaczmarz_ui.session import open_experiment
from kaczmarz_ui.settings import REPEATS, X_AXES, Y_AXES

session = open_experiment()
methods = session.settings.method

with st.sidebar:
    controls.matrix_picker(session)
    controls.method_picker(session)
    controls.more_settings(session, REPEATS)

axes = (
    Switch("y", "Show", "The squared error relative to the first, or ‖b − Ax‖/‖b‖.", Y_AXES),
    Switch("x", "against", "Steps differ in cost: work counts flops, time is measured.", X_AXES),
)
live("explore", session, methods, switches=axes, player=True, inspect=True)
controls.method_cards(methods)
