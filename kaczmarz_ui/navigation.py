"""The list of pages."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from .paths import SITE

HOME = "explore"
# No icons: Streamlit would fetch each one from the network, to show in the browser's tab.
NAMES = ("explore", "geometry", "tune", "tomography", "theory", "paper", "matrices", "lessons")


def page(name: str) -> StreamlitPage:
    """Return the page whose script is pages/<name>.py."""
    return st.Page(SITE / "pages" / f"{name}.py", title=name.capitalize(), default=name == HOME)
