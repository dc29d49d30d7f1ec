"""The script that Streamlit runs for every visit.

It must not have a `pages` folder beside it: Streamlit would then run a page without this script
whenever a deep link is a new server's first request.
"""

import streamlit as st

from kaczmarz_ui.paths import STATIC
from kaczmarz_ui.state import seats
from kaczmarz_ui.state.lecturer import is_lecturer
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets import actions, navigation
from kaczmarz_ui.widgets.presenter import presenter

current = navigation.menu()
st.set_page_config(f"{current.title} · Kaczmarz Lab", STATIC / "icon.svg", layout="wide")
st.logo(STATIC / "logo.svg", size="large", icon_image=STATIC / "icon.svg")
st.html(STATIC / "page.css")
if is_lecturer():
    presenter()
elif not seats.admit(visitor()):
    st.warning(seats.FULL)
    st.fragment(lambda: seats.admit(visitor()) and st.rerun(), run_every="30s")()
    st.stop()
actions.perform()
current.run()
# With a timed fragment, the browser reruns the page when it reconnects. After a restart the new
# session is then in place before the first click, which it would otherwise miss.
st.fragment(lambda: None, run_every="1d")()
