"""The bounds against real runs, their proof, and each method beside its source."""

import streamlit as st

import kaczmarz_core as kc
from kaczmarz_ui.forms import picker
from kaczmarz_ui.forms.page import Live
from kaczmarz_ui.screens.theory import panels as theory
from kaczmarz_ui.state.settings import Experiment
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.form import show
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.share import share_button

session = open_session(Experiment)

with st.sidebar:
    show(*picker.matrix_picker(session, visitor()))

live(Live("theory", [kc.METHODS["fgbk"]], player=True))

bound, note, source = st.tabs(["The bound", "A note on Theorem 2.1", "Formulas beside the source"])
with bound:
    theory.bound_and_proof()
with note:
    theory.counterexample()
with source:
    theory.formulas_and_source()
share_button(session, only="fgbk")
