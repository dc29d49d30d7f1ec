"""Kaczmarz Lab. Start it with `kaczmarz-lab` or `streamlit run app.py`."""

import streamlit as st

from kaczmarz_ui.serving import server

app = st.App(
    server.ROUTER, routes=server.routes(), middleware=server.MIDDLEWARE, lifespan=server.lifespan
)
