"""Pick a matrix and methods, drag η and p, and watch the errors and block sizes."""

import streamlit as st

from kaczmarz_ui.state.settings import REPEATS, SCALE, X_AXIS, Y_AXIS
from kaczmarz_ui.widgets import picker
from kaczmarz_ui.widgets.address import open_experiment
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.methods import method_cards, method_picker
from kaczmarz_ui.widgets.rule import rule_editor
from kaczmarz_ui.widgets.share import experiment_files, share_button

INTRO = "Solving Ax = b: each step picks some equations, and projects x towards them."

session = open_experiment()
methods = session.settings.chosen

with st.sidebar:
    picker.matrix_picker(session)
    method_picker(session)
    picker.data_settings(session)
    picker.more_settings(session, REPEATS)

rule_editor(session.settings, session.change)
live("explore", methods, switches=[Y_AXIS, X_AXIS, SCALE], player=True, inspect=True, intro=INTRO)
method_cards(methods)
share_button(session, files=experiment_files)
