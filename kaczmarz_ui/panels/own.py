"""Upload, paste or type a matrix, and say what was read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import streamlit as st

from kaczmarz_core import InputError
from kaczmarz_core.inputs import as_vector
from kaczmarz_core.matrices import readers

from .. import uploads
from ..limits import budget
from ..session import Session
from ..settings import Experiment
from ..text import plain
from ..visitors import visitor

T = TypeVar("T")

B_FROM = {
    "none": "None, or with the matrix",
    "column": "The last column",
    "own": "Its own file or text",
}
FORMATS = "Matrix Market, MATLAB, Rutherford–Boeing, NumPy, CSV, text or Excel, also compressed."


@dataclass(frozen=True)
class Given:
    """A file or some text, and what tells it from any other."""

    data: Callable[[], bytes]
    name: str
    identity: str


def own_matrix(session: Session[Experiment]) -> None:
    """Show the inputs. A matrix becomes the current one only if it reads well."""
    given = _ask_for("A", "[2 1; 1 3]", FORMATS)
    b_from = st.selectbox(
        "Right-hand side b",
        B_FROM,
        format_func=B_FROM.__getitem__,
        help="Without one, b = Ax for a Gaussian x.",
    )
    given_b = _ask_for("b", "4 7", "One row or one column.") if b_from == "own" else None
    if given is None:
        return
    try:
        loaded = _read("A", given, readers.read)
        if loaded is None:
            return
        if b_from == "column":
            loaded = readers.split_last_column(loaded)
        if given_b and (b := _read("b", given_b, readers.read_vector)) is not None:
            loaded = replace(loaded, b=as_vector(b, "b", loaded.A.shape[0], "row"))
    except InputError as error:
        st.error(plain(str(error)))
        return
    m, n = loaded.A.shape
    report = [f"Read {m:,} × {n:,}{' and b' * (loaded.b is not None)}: {loaded.format}."]
    st.success("  \n".join(map(plain, [*report, *loaded.notes])))

    readings = (_identity("A"), b_from, given_b and _identity("b"))
    if st.session_state.get("adopted") != readings:
        st.session_state["adopted"] = readings
        source = uploads.Source(given.name or "Typed matrix", loaded.A, loaded.b)
        session.choose_matrix(uploads.keep(visitor(), source))
        if b_from != "none" and loaded.b is not None:
            session.change(b="given")
        st.rerun()


def _ask_for(what: str, example: str, formats: str) -> Given | None:
    """Show an uploader and a text box. Whichever was used last counts."""
    latest = f"latest {what}"
    file = st.file_uploader(
        f"Upload {what}",
        help=formats,
        max_upload_size=budget().matrices.file_bytes >> 20,
        on_change=lambda: st.session_state.update({latest: "file"}),
    )
    text = st.text_area(
        f"Or paste or type {what}",
        placeholder=example,
        height=68,
        help="Rows on lines or between semicolons. Fractions such as 1/3 are fine.",
        on_change=lambda: st.session_state.update({latest: "text"}),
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


def _identity(what: str) -> Any:
    return st.session_state[f"read {what}"][0], st.session_state[f"answers {what}"]
