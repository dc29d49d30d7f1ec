"""Take it away: the link, its QR code, the figures, and whatever files the page offers."""

from collections.abc import Callable
from dataclasses import replace
from time import monotonic
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ..export.qr import qr_code
from ..state import network
from ..state.pages import HOME
from ..state.published import take_home
from ..state.session import Session
from ..state.sliders import Sliders
from ..text import stem
from . import address, navigation
from .actions import deferred
from .authoring import save_as_lesson

Files = Callable[[Any], None]  # offers the downloads of some settings

QR_PIXELS = 400
SAVE_FIGURES = "save figures"  # in the session state, it asks the live view to save its figures


def share_button(session: Session[Any], *, files: Files | None = None, only: str = "") -> None:
    """Put a button in the sidebar that opens the dialog. A page may show `only` one method."""
    about = "A link, a QR code, figures and files."
    st.sidebar.button(
        "Share and export", help=about, on_click=deferred(lambda: address.ask(session))
    )
    share_dialog(session, files=files, only=only)


def share_dialog(session: Session[Any], *, files: Files | None = None, only: str = "") -> None:
    """Open the dialog, once the browser has answered `address.ask`."""
    if address.answered(session):
        _dialog(session, files, only)


@st.dialog("Share and export", width="large")
def _dialog(session: Session[Any], files: Files | None, only: str) -> None:
    if home := take_home(navigation.current(), str(session.settings)):
        code, rest = st.columns([2, 3], gap="medium")
        with rest:
            st.markdown("**To take home.** This link opens the site, which needs no server.")
            _link_and_code(home, code)
        st.divider()
    code, rest = st.columns([2, 3], gap="medium")
    path = "" if navigation.current() == HOME else navigation.current()
    with rest:
        link = f"{_root()}{path}?{session.settings}"
        _link_and_code(link, code)
        if "=upload_" in link:
            st.caption("The link names your upload, so it works in this browser only.")
        elif network.is_local(link):
            st.caption("This works on this computer. For a class, run `kaczmarz-lab --classroom`.")
        with st.container(horizontal=True):
            for format_ in ("svg", "png"):
                if st.button(f"Figures as {format_.upper()}", help="As on screen, on one slide."):
                    shown = session.settings
                    if only:
                        shown = replace(shown, method=(only,))
                    name = stem(f"{navigation.current()}-{shown.file_name}")
                    st.session_state[SAVE_FIGURES] = format_, name, monotonic()
                    st.rerun()
        if files:
            files(session.settings)
        if isinstance(session.settings, Sliders) and "=upload_" not in link:
            save_as_lesson(f"/{path}?{session.settings}")


def app_roots() -> list[str]:
    """Return where the app may be for others, the likeliest first."""
    own = str(st.context.url).removesuffix(f"/{navigation.current()}").rstrip("/") + "/"
    listening = st.get_option("server.address") in {None, "", "0.0.0.0", "::"}
    return network.for_others(own, listening=listening)


def _root() -> str:
    """If there is a choice of address, offer it."""
    roots = app_roots()
    if len(roots) == 1:
        return roots[0]
    about = "If students cannot open the link, try another. `--address` names your own."
    return st.selectbox("Address", roots, help=about, key="root", persist_state="session")


def _link_and_code(link: str, code: DeltaGenerator) -> None:
    if image := qr_code(link):
        code.image(image, width=QR_PIXELS)
    else:
        code.info("This link is too long for a QR code. Use fewer digits, or fewer pins.")
    st.code(link, language=None, wrap_lines=True)
