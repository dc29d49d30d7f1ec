"""Search the SuiteSparse collection."""

import streamlit as st

from kaczmarz_core import InputError
from kaczmarz_core.base.tables import brief
from kaczmarz_core.matrices import cached_files, catalogue

from ...forms.picker import choose_matrix
from ...state.limits import budget
from ...state.session import Session
from ...state.settings import Experiment
from ...state.visitors import visitor
from ...text import plain
from ...widgets.actions import deferred

SIZES = (10**3, 10**4, 10**5, 10**6, 10**7, float("inf"))


def search(session: Session[Experiment]) -> None:
    """Show the filters, the entries that pass them, and a button to load one."""
    known = _catalogue()
    if known is None:
        return
    text = st.text_input("Name", placeholder="such as crew", help="Part of a name or group.")
    left, middle, right = st.columns(3)
    choices = {
        "Group": (left, {entry.group for entry in known.entries}, "Who gave the matrix."),
        "Kind": (middle, {entry.kind for entry in known.entries}, "The field that it comes from."),
    }
    group, kind = (
        column.selectbox(label, sorted(options, key=str.lower), None, placeholder="Any", help=help_)
        for label, (column, options, help_) in choices.items()
    )
    most = right.selectbox(
        "Nonzeros",
        SIZES,
        index=len(SIZES) - 1,
        format_func=lambda size: "Any" if size == SIZES[-1] else f"≤ {brief(size)}",
        help="Up to about a million follow a slider.",
    )
    found = known.search(text, group, kind, most)
    if not found:
        st.info("No matrix matches. Shorten the name or clear a filter.")
        return
    entry = st.selectbox(
        f"{len(found):,} matching",
        found,
        format_func=lambda e: f"{e.full_name} ({e.rows:,} × {e.columns:,})",
        help="Choose one to see its facts before you download it.",
    )
    where = "in the cache" if cached_files(entry.full_name) else "not yet downloaded"
    facts = f"{entry.nonzeros:,} nonzeros, {entry.field}; {entry.kind}; {where}."
    st.markdown(plain(f"{entry.rows:,} × {entry.columns:,}, {facts}"))
    try:
        budget().matrices.check(entry.full_name, entry.size)
    except InputError as error:
        st.warning(plain(str(error)))
        return
    st.button(
        "Load",
        type="primary",
        on_click=deferred(lambda: choose_matrix(session, visitor(), entry.full_name)),
    )
    st.caption("The SuiteSparse Matrix Collection: Davis and Hu, ACM TOMS 38(1), 2011.")


def _catalogue() -> catalogue.Catalogue | None:
    """Return the cached catalogue, or try the network: once, and then only when asked to."""
    if known := catalogue.cached():
        return known
    if "catalogue failure" not in st.session_state:
        try:
            with st.spinner("Downloading the catalogue"):
                return catalogue.refresh()
        except InputError as error:
            st.session_state["catalogue failure"] = str(error)
    st.warning(plain(st.session_state["catalogue failure"]))
    st.button("Try again", on_click=lambda: st.session_state.pop("catalogue failure", None))
    return None
