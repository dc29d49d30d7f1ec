"""The baseline for dragging: Explore's figure behind `st.slider` and `st.plotly_chart`."""

import streamlit as st

from kaczmarz_ui.compute.frames import FrameRequest, answer
from kaczmarz_ui.screens.explore import view as explore

st.set_page_config(layout="wide")
eta = st.slider("η", 0.01, 1.0, 0.15, 0.01)
while not (frame := answer(explore.frame, FrameRequest(f"eta={eta}")))["done"]:
    pass
figure = {part: frame["figures"]["curves"][part] for part in ("data", "layout")}
figure["layout"]["height"] = 452
st.plotly_chart(figure, theme=None, key="curves")
