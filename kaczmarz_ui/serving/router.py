"""The script that Streamlit runs for every visit.

Do not put a `pages` folder beside this script. If a link to a page were then the first request to a
new server, Streamlit would run that page without running this script.
"""

import streamlit as st

from kaczmarz_ui.paths import STATIC
from kaczmarz_ui.state import seats
from kaczmarz_ui.state.lecturer import WRONG_KEY, has_wrong_key, is_lecturer
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets import actions, navigation
from kaczmarz_ui.widgets.presenter import presenter

current = navigation.menu()
st.set_page_config(f"{current.title} · Kaczmarz Lab", STATIC / "app/icon.svg", layout="wide")
st.logo(STATIC / "app/logo.svg", size="large", icon_image=STATIC / "app/icon.svg")
st.html(STATIC / "app/page.css")
if has_wrong_key(st.context.cookies) and "told_of_key" not in st.session_state:
    st.session_state.told_of_key = True
    st.toast(WRONG_KEY, duration="infinite")
if is_lecturer():
    presenter()
elif not seats.admit(visitor()):
    st.warning(seats.FULL)
    st.fragment(lambda: seats.admit(visitor()) and st.rerun(), run_every="30s")()
    st.stop()
actions.perform()
current.run()
# If a page has a timed fragment, the browser reruns the page whenever it reconnects. So after the
# server restarts, there is a new session before the user's first click, and that click is not lost.
st.fragment(lambda: None, run_every="1d")()
