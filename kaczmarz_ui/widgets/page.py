"""Draw the description of a page with Streamlit. Every script in pages/ calls `show_page`."""

from typing import Any

import streamlit as st

from ..forms.page import Describe, Live, Page, build, page_data
from ..state.lecturer import is_lecturer
from ..state.pages import PAGES
from ..state.session import Session
from ..state.visitors import visitor
from . import address, navigation
from .actions import deferred, flag
from .component import mount
from .form import show, wait_for
from .share import SAVE_FIGURES, share_button, share_dialog

WIDTHS = (2, 3)  # of a page's column `beside`, and of its main part


def show_page(describe: Describe) -> None:
    """Draw the open page, as the function `page` of its screens/<name>/page.py describes it."""
    session = address.hear(PAGES[navigation.current()].settings)
    notices = st.container()
    with notices, st.spinner("Working on it"):
        page = build(describe, session, visitor())
    address.answer(session, notices)
    if isinstance(page.live, Live):
        _show_with_view(session, page, page.live)
    else:
        ask_to_share = deferred(lambda: address.ask(session))
        data = _data() | {"lecturer": is_lecturer()}
        mount("lessons", navigation.current(), data, on_share_change=ask_to_share)
        share_dialog(session, page)


def _show_with_view(session: Session[Any], page: Page, view: Live) -> None:
    with st.sidebar:
        waiting = show(*page.sidebar)
    if page.beside:
        left, main = st.columns(WIDTHS, gap="medium")
        with left:
            waiting += show(*page.beside)
    else:
        main = st.container()
    with main:
        with st.container():  # it is always there, so that the view keeps its place on the page
            waiting += show(*page.above)
        _show_view(view)
    waiting += show(*page.below)
    share_button(session)
    share_dialog(session, page)
    wait_for(waiting)


def _show_view(view: Live) -> None:
    key = f"live {view.view}"
    # A press is remembered, because Streamlit may abandon the rerun that brings it.
    pressed = f"{key} pressed"
    mount("live", key, _data() | view.data(), on_action_change=flag(pressed))
    if view.action and st.session_state.pop(pressed, False):
        view.action.pressed()
        st.rerun()


def _data() -> dict[str, Any]:
    """Return what a live view needs to know about this session."""
    save = st.session_state.pop(SAVE_FIGURES, None)
    return page_data(navigation.current(), visitor()) | {"save": save}
