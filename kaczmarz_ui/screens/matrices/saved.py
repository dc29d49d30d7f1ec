"""Open a saved experiment."""

import streamlit as st

from kaczmarz_core import InputError

from ...export import saved
from ...state.limits import MB, budget
from ...state.session import Session
from ...state.settings import Experiment
from ...state.visitors import visitor
from ...text import plain
from ...widgets.actions import flag


def open_saved(session: Session[Experiment]) -> None:
    """Show an uploader. A file that opens leads to Explore; one that does not changes nothing."""
    file = st.file_uploader(
        "Open a saved experiment",
        help="A .kaczmarz file, from Share and export on Explore.",
        max_upload_size=budget().matrices.file_bytes // MB,
        on_change=flag("saved file is new"),
    )
    if file is None:
        return
    try:
        settings = saved.restore(file.getvalue(), visitor())
    except InputError as error:
        st.error(plain(str(error)))
        return
    if st.session_state.pop("saved file is new", False):
        session.edit(lambda _: settings)
        session.destination = "explore"
        st.rerun()
