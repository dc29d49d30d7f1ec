"""Take a matrix from the SuiteSparse collection or from your own files, and inspect it."""

import streamlit as st

from kaczmarz_ui import controls, navigation
from kaczmarz_ui.live import live
from kaczmarz_ui.panels.collection import search
from kaczmarz_ui.panels.own import own_matrix
from kaczmarz_ui.panels.saved import open_saved
from kaczmarz_ui.session import open_experiment

session = open_experiment()

with st.sidebar:
    controls.matrix_picker(session)

sources, picture = st.columns([2, 3], gap="medium")
with picture:
    solve = ("Solve it in Explore", lambda: st.switch_page(navigation.page("explore")))
    live("matrix", session, [], sliders=[], action=solve)
with sources:
    collection, own, saved = st.tabs(["SuiteSparse", "Your own", "Saved experiment"])
    with own:
        own_matrix(session)
    with saved:
        open_saved(session)
    with collection:  # last, because it may wait for the network
        search(session)
