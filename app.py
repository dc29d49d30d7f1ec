"""Kaczmarz Lab. Start it with `kaczmarz-lab` or `streamlit run app.py`."""

import streamlit as st

from kaczmarz_ui import server

app = st.App(server.ROUTER, routes=server.routes(), middleware=server.MIDDLEWARE)
