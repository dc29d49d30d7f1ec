"""The app's menu of pages."""

import streamlit as st

from ..paths import SITE
from ..state.pages import HOME, PageEntry, groups


def menu() -> st.Page:
    """Show the menu, and return the page that is open."""
    pages = {group: list(map(_page, entries)) for group, entries in groups().items()}
    chosen = st.navigation(pages, position="top")
    st.session_state["page"] = chosen.url_path or HOME
    return chosen


def _page(entry: PageEntry) -> st.Page:
    # It has no icon, because Streamlit would fetch the icon from the network for the browser's tab.
    script = SITE / "pages" / f"{entry.name}.py"
    return st.Page(script, title=entry.title, default=entry.name == HOME)


def current() -> str:
    """Return the name of the page that is open."""
    return str(st.session_state["page"])
