"""A visitor's settings, kept across pages and in step with the URL."""

from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import streamlit as st

from kaczmarz_core import InputError

from . import uploads
from .links import Link, Query
from .settings import Experiment
from .text import plain
from .visitors import visitor

L = TypeVar("L", bound=Link)


@dataclass
class Session(Generic[L]):
    """The settings, and what to tell the visitor about them."""

    settings: L
    # Counts changes that the live component must take over: it did not make them itself.
    revision: int = 0
    notices: list[str] = field(default_factory=list)
    in_url: Query = field(default_factory=dict)

    def change(self, **values: Any) -> None:
        """Set values that are known to be good."""
        self.settings, self.notices = replace(self.settings, **values), []

    def read(self, query: Query) -> None:
        """Set values from text. Bad ones are left as they were, with a notice."""
        self.settings, self.notices = self.settings.updated(query)

    def choose_matrix(self, name: str) -> None:
        """Go over to another matrix, and back to a random right-hand side."""
        self.read({"matrix": [name], "b": ["random"]})

    def restore(self, settings: L) -> None:
        """Replace all the settings, the sliders' included."""
        self.settings, self.notices = settings, []
        self.revision += 1


def session_of(kind: type[L]) -> Session[L]:
    """Return the visitor's settings of one kind."""
    session: Session[L] = st.session_state.setdefault(kind.__name__, Session(kind()))
    return session


def open_experiment() -> Session[Experiment]:
    """Begin a page that shows the visitor's experiment."""
    return open_session(Experiment, upload_key="matrix")


def open_session(kind: type[L], upload_key: str | None = None) -> Session[L]:
    """Begin a page: follow the URL if the visitor has changed it, write it, and show notices.

    `upload_key` is the setting that may name an upload, which has to be the visitor's own.
    """
    session = session_of(kind)
    query = {name: st.query_params.get_all(name) for name in st.query_params}
    if query and query != session.in_url:
        settings, notices = kind().updated(query)
        if settings != session.settings:  # else the live component has written the URL itself
            session.restore(settings)
        session.notices += [f"Part of the link was ignored. {text}" for text in notices]
    if upload_key and uploads.NAME.fullmatch(name := getattr(session.settings, upload_key)):
        try:
            uploads.find(visitor(), name)
        except InputError as error:
            session.change(**{upload_key: getattr(kind(), upload_key)})
            session.notices = [str(error)]
    session.in_url = session.settings.query()
    if query != session.in_url:
        st.query_params.from_dict(session.in_url)
    with st.container():
        for notice in session.notices[:3]:
            st.warning(plain(notice))
    return session
