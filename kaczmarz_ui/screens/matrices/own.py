"""Upload, paste or type a matrix, and say what was read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from kaczmarz_core import InputError
from kaczmarz_core.base import as_vector
from kaczmarz_core.matrices import readers

from ...state import uploads
from ...state.limits import budget
from ...state.session import Session
from ...state.settings import Experiment
from ...state.visitors import visitor
from ...text import plain
from ...widgets.actions import flag
from ...widgets.picker import choose_matrix
from .preview import typeset

T = TypeVar("T")

B_FROM = {
    "none": "None, or with the matrix",
    "column": "The last column",
    "own": "Its own file or text",
}
FORMATS = "Matrix Market, MATLAB, Octave, Rutherford–Boeing, NumPy, Excel, JSON, CSV or text."


@dataclass(frozen=True)
class Given:
    """A file or some text, and what tells it from any other."""

    data: Callable[[], bytes]
    name: str
    identity: str


def own_matrix(session: Session[Experiment], preview: DeltaGenerator) -> None:
    """Show the inputs. A matrix becomes the current one, and is typeset, only if it reads well."""
    given = _ask_for("A", "[2 1; 1 3]", FORMATS)
    b_from = st.selectbox(
        "Right-hand side b",
        B_FROM,
        format_func=B_FROM.__getitem__,
        help="Without one, b = Ax for a Gaussian x.",
    )
    given_b = _ask_for("b", "4 7", "One row or one column.") if b_from == "own" else None
    if given is None:
        st.session_state.update(entered=None, adopted=None)
        return
    st.session_state["entered"] = entered = (given.identity, b_from, given_b and given_b.identity)
    try:
        loaded = _read("A", given, readers.read)
        if loaded is None:
            return
        if b_from == "column":
            loaded = readers.split_last_column(loaded)
        if given_b:
            if (b := _read("b", given_b, readers.read_vector)) is None:
                return
            loaded = replace(loaded, b=as_vector(b, "b", loaded.A.shape[0], "row"))
    except InputError as error:
        st.error(plain(str(error)))
        return
    m, n = loaded.A.shape
    report = [f"Read {m:,} × {n:,}{' and b' * (loaded.b is not None)}: {loaded.format}."]
    st.success("  \n".join(map(plain, [*report, *loaded.notes])))

    reading = (entered, st.session_state["answers A"], given_b and st.session_state["answers b"])
    if st.session_state.get("adopted") != reading:
        source = uploads.Source(given.name or "Typed matrix", loaded.A, loaded.b)
        choose_matrix(session, name := uploads.keep(visitor(), source))
        st.session_state.update({"adopted": reading, "adopted as": name, "dealt with": entered})
        st.rerun()
    if st.session_state["adopted as"] != session.settings.matrix:
        st.button("Use this matrix", on_click=flag("adopted", None))
        return
    with preview.container(horizontal=True, vertical_alignment="center", key="preview"):
        for formula in typeset(loaded.A, loaded.b):
            st.latex(formula, width="content")


def solve(session: Session[Experiment]) -> None:
    """Go to Explore; but first say so, once, if what was entered has not become the matrix."""
    if st.session_state["entered"] in (None, st.session_state.get("dealt with")):
        session.destination = "explore"
    else:
        st.session_state["dealt with"] = st.session_state["entered"]
        session.warn("What you entered has not been read, so the matrix has not changed.")


def _ask_for(what: str, example: str, formats: str) -> Given | None:
    """Show an uploader and a text box. Whichever was used last counts."""
    latest = f"latest {what}"
    file = st.file_uploader(
        f"Upload {what}",
        help=formats,
        max_upload_size=budget().matrices.file_bytes >> 20,
        on_change=flag(latest, "file"),
    )
    text = st.text_area(
        f"Or paste or type {what}",
        placeholder=example,
        height=140 if what == "A" else 68,
        help="Rows of numbers, equations, LaTeX, or what MATLAB, Octave, R or Python printed.",
        on_change=flag(latest, "text"),
    )
    if file and (st.session_state.get(latest) == "file" or not text.strip()):
        return Given(file.getvalue, file.name, file.file_id)
    return Given(text.encode, "", text) if text.strip() else None


def _read(what: str, given: Given, read: Callable[..., T]) -> T | None:
    """Read, asking about each ambiguity in turn. Return None while a question is open."""
    identity, outcomes = st.session_state.get(f"read {what}", (None, {}))
    if identity != given.identity:
        outcomes = {}
    st.session_state[f"read {what}"] = given.identity, outcomes
    answers: dict[str, str] = {}
    while True:
        key = st.session_state[f"answers {what}"] = tuple(answers.items())
        if key not in outcomes:
            try:
                with st.spinner("Reading"):
                    outcomes[key] = read(
                        given.data(), given.name, limits=budget().matrices, **answers
                    )
            except InputError as error:
                outcomes[key] = error.with_traceback(None)
        outcome = outcomes[key]
        if isinstance(outcome, readers.Loaded) and readers.MAY_BE_TRIPLETS in outcome.notes:
            answers["layout"] = st.radio(
                "Each line of these three columns holds",
                readers.CHOICES["layout"],
                format_func=readers.CHOICES["layout"].__getitem__,
                help="A sparse matrix is often saved as a list of its entries.",
                key=f"{what} offer {hash(given.identity)}",
            )
            continue
        if not isinstance(outcome, InputError):
            return outcome
        if not isinstance(outcome, readers.AmbiguousError) or outcome.option in answers:
            raise outcome
        answer = st.radio(
            plain(str(outcome)),
            outcome.choices,
            index=None,
            format_func=lambda value, labels=outcome.choices: plain(labels[value]),  # type: ignore[misc]
            key=f"{what} {outcome.option} {hash(given.identity)}",
        )
        if answer is None:
            return None
        answers[outcome.option] = answer
