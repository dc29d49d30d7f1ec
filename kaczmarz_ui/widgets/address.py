"""Keep the session in step with the address bar. static/app/address.js is the other half."""

from time import time
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ..state.notices import MOST_NOTICES
from ..state.pages import PAGES
from ..state.session import L, Session
from ..state.visitors import visitor
from ..text import plain
from . import navigation
from .component import mount, wait_for_typed_text

ASKING = "address asked for"


def hear(kind: type[L]) -> Session[L]:
    """Return the visitor's session, brought up to date with the address that the browser sent."""
    name, page, state = kind.__name__, navigation.current(), st.session_state
    if name not in state:
        query = urlencode({key: st.query_params.get_all(key) for key in st.query_params}, True)
        first = Session(kind())
        first.follow(query)
        state.update({name: first, f"{name} began": query})
    session: Session[L] = state[name]
    told = state.get("address", {}).get("told") or {}
    if told.get("token") == session.token and told["number"] > session.heard:
        session.follow(told["link"], told["revision"])
        session.heard = told["number"]
    session.require_upload(visitor())
    if session.destination == page:
        session.destination = None
    return session


def answer(session: Session[L], notices: DeltaGenerator) -> None:
    """Tell the browser which address the session has, and show the session's notices."""
    name, page, state = type(session.settings).__name__, navigation.current(), st.session_state
    data = {
        "kind": name,
        "page": page,
        "pages": list(PAGES),
        "began": state[f"{name} began"],
        "link": str(session.settings),
        "asking": state.get(ASKING) == (session.token, session.heard),
        "time": time(),  # Streamlit calls the script in the browser only if its data changed
        **{key: getattr(session, key) for key in ("token", "heard", "revision", "destination")},
    }
    mount("address", "address", data, on_told_change=lambda: None)
    wait_for_typed_text()
    for notice in session.notices[:MOST_NOTICES]:
        notices.warning(plain(notice))


def ask(session: Session[L]) -> None:
    """Ask the browser to send its address, even if the address has not changed."""
    st.session_state[ASKING] = session.token, session.heard


def answered(session: Session[L]) -> bool:
    """Say whether this is the rerun that brings the address that was asked for."""
    if st.session_state.get(ASKING) == (session.token, session.heard):
        return False
    return bool(st.session_state.pop(ASKING, ("",))[0] == session.token)
