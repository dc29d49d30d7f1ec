"""The live component, which static/live/live.js draws, and a page round it."""

from typing import Any

import streamlit as st

from ..forms.page import Live, page_data
from ..state.visitors import visitor
from . import navigation
from .actions import flag
from .component import mount


def live(view: Live) -> None:
    """Show a live view."""
    key = f"live {view.view} {view.variant}"
    # A press is remembered, because the rerun that brings it may be cut short.
    pressed = f"{key} pressed"
    mount("live", key, own_data() | view.data(), on_action_change=flag(pressed))
    if view.action and st.session_state.pop(pressed, False):
        view.action.pressed()
        st.rerun()


def own_data() -> dict[str, Any]:
    """Return what a live view needs to know of this session."""
    session = {"save": st.session_state.pop("save figures", None), "tour": True}
    return page_data(navigation.current(), visitor()) | session
