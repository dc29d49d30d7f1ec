"""The list of pages."""

import streamlit as st

from ..paths import SITE

HOME = "explore"
GROUPS = {
    "": (HOME,),
    "Start here": ("tour", "geometry", "lessons"),
    "Experiment": ("tune", "compare", "tomography", "matrices"),
    "The paper": ("theory", "paper"),
}
NAMES = tuple(name for names in GROUPS.values() for name in names)


def menu() -> st.Page:
    """Show the pages, and return the one that is open. Its script is pages/<name>.py."""
    # No icons: Streamlit would fetch each one from the network, to show in the browser's tab.
    pages = {
        group: [
            st.Page(SITE / "pages" / f"{name}.py", title=name.capitalize(), default=name == HOME)
            for name in names
        ]
        for group, names in GROUPS.items()
    }
    chosen = st.navigation(pages, position="top")
    st.session_state["page"] = chosen.url_path or HOME
    return chosen


def link(name: str, label: str) -> None:
    """Show a link to a page."""
    st.page_link(SITE / "pages" / f"{name}.py", label=label)


def current() -> str:
    """Return the name of the page that is open."""
    return str(st.session_state["page"])
