"""The dialog Share and export: the link, its QR code, the figures, and the page's own files."""

from time import monotonic
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ..export.qr import qr_code
from ..forms.page import Page
from ..state import network, uploads
from ..state.pages import HOME, PAGES
from ..state.published import take_home
from ..state.session import Session
from . import address, navigation
from .actions import deferred
from .authoring import save_as_lesson
from .form import show

QR_PIXELS = 400
SAVE_FIGURES = "save figures"  # in the session state, it asks the live view to save its figures


def share_button(session: Session[Any]) -> None:
    """Put a button in the sidebar. It asks the browser for the address that is to be shared."""
    about = "Get a link, a QR code, the figures and files."
    st.sidebar.button(
        "Share and export", help=about, on_click=deferred(lambda: address.ask(session))
    )


def share_dialog(session: Session[Any], page: Page) -> None:
    """Open the dialog, if the browser has just answered `address.ask`."""
    if address.answered(session):
        _dialog(session, page)


@st.dialog("Share and export", width="large")
def _dialog(session: Session[Any], page: Page) -> None:
    name, settings = navigation.current(), session.settings
    if home := take_home(name, str(settings)):
        code, rest = st.columns([2, 3], gap="medium")
        with rest:
            st.markdown("**To take home.** This link opens the site, which needs no server.")
            _link_and_code(home, code)
        st.divider()
    code, rest = st.columns([2, 3], gap="medium")
    path = "" if name == HOME else name
    with rest:
        link = f"{_root()}{path}?{settings}"
        _link_and_code(link, code)
        names_upload = uploads.NAME.search(link)
        if names_upload:
            st.caption("This link names your upload, so it works only in this browser.")
        elif network.is_local(link):
            st.caption(
                "This link works only on this computer. "
                "To share it with a class, run `kaczmarz-lab --classroom`."
            )
        _figure_buttons(page.figure_name(name, settings))
        show(*page.files())
        if PAGES[name].in_lessons and not names_upload:
            save_as_lesson(f"/{path}?{settings}")


def _figure_buttons(file_name: str) -> None:
    about = "Saves the figures that are on screen, together on one slide."
    with st.container(horizontal=True):
        for format_ in ("svg", "png"):
            if st.button(f"Figures as {format_.upper()}", help=about):
                st.session_state[SAVE_FIGURES] = format_, file_name, monotonic()
                st.rerun()


def app_roots() -> list[str]:
    """Return the addresses at which other people may reach the app, the most likely one first."""
    own = str(st.context.url).removesuffix(f"/{navigation.current()}").rstrip("/") + "/"
    listening = st.get_option("server.address") in {None, "", "0.0.0.0", "::"}
    return network.for_others(own, listening=listening)


def _root() -> str:
    """Return the app's address. If there are several, let the user choose."""
    roots = app_roots()
    if len(roots) == 1:
        return roots[0]
    about = (
        "If students cannot open the link, try another address. "
        "To give an address yourself, start the app with `--address`."
    )
    return st.selectbox("Address", roots, help=about, key="root", persist_state="session")


def _link_and_code(link: str, code: DeltaGenerator) -> None:
    if image := qr_code(link):
        code.image(image, width=QR_PIXELS)
    else:
        code.info("This link is too long for a QR code. Use fewer digits, or fewer pins.")
    st.code(link, language=None, wrap_lines=True)
