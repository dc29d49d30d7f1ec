"""The script that Streamlit runs for every visit.

It must not have a `pages` folder beside it: Streamlit would then run a page without this script
whenever a deep link is a new server's first request.
"""

import streamlit as st

from kaczmarz_ui import navigation
from kaczmarz_ui.paths import STATIC

current = st.navigation([navigation.page(name) for name in navigation.NAMES], position="top")
st.set_page_config(f"{current.title} · Kaczmarz Lab", STATIC / "icon.svg", layout="wide")
st.logo(STATIC / "logo.svg", size="large", icon_image=STATIC / "icon.svg")
st.html(STATIC / "page.css")
current.run()
