"""The list of pages."""

import streamlit as st

from ..paths import SITE

HOME = "explore"
# No icons: Streamlit would fetch each one from the network, to show in the browser's tab.
NAMES = (HOME, "geometry", "tune", "tomography", "theory", "paper", "matrices", "lessons")


def menu() -> st.Page:
    """Show the pages, and return the one that is open. Its script is pages/<name>.py."""
    pages = [
        st.Page(SITE / "pages" / f"{name}.py", title=name.capitalize(), default=name == HOME)
        for name in NAMES
    ]
    chosen = st.navigation(pages, position="top")
    st.session_state["page"] = chosen.url_path or HOME
    return chosen


def current() -> str:
    """Return the name of the page that is open."""
    return str(st.session_state["page"])
