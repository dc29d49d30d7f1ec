"""Take a matrix from the SuiteSparse collection or from your own files, and inspect it."""

import streamlit as st

from kaczmarz_ui.screens.matrices.collection import search
from kaczmarz_ui.screens.matrices.own import own_matrix, solve
from kaczmarz_ui.screens.matrices.saved import open_saved
from kaczmarz_ui.widgets import picker
from kaczmarz_ui.widgets.address import open_experiment
from kaczmarz_ui.widgets.live import live

session = open_experiment()

with st.sidebar:
    picker.matrix_picker(session)

sources, picture = st.columns([2, 3], gap="medium")
with sources:
    collection, own, saved = st.tabs(["SuiteSparse", "Your own", "Saved experiment"])
preview = picture.container()
with own:  # before the button, whose press may come with the text that was just typed
    own_matrix(session, preview)
with saved:
    open_saved(session)
with picture:
    live("matrices", [], sliders=[], action=("Solve it in Explore", lambda: solve(session)))
with collection:  # last, because it may wait for the network
    search(session)
