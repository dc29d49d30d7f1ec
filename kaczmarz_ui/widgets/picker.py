"""The choice of matrix, and the settings of the problem made from it."""

from dataclasses import replace
from functools import partial
from time import sleep
from typing import Any

import streamlit as st

from kaczmarz_core import InputError
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import FAMILIES, MATRIX_SEED, Recipe, number_text

from ..compute.bench import Bench
from ..compute.frames import Ask
from ..compute.store import PendingError
from ..state import board, sources, uploads
from ..state import settings as known
from ..state.session import Session
from ..state.settings import Experiment
from ..state.visitors import visitor
from ..text import plain, scientific
from .actions import surely
from .blackboard import blackboard
from .controls import bound, choice, number, setting

PRESETS = {"bibd_16_8": "bibd_16_8", "bibd_17_8": "bibd_17_8", "gaussian_40000_50": "Tall Gaussian"}
TOLERANCES = [float(f"1e-{power}") for power in range(2, 22, 2)]
TYPED = "typed"
WANTED = "wanted from the collection"


def matrix_picker(session: Session[Experiment]) -> None:
    """Show the choice of matrix, what it teaches, and its numbers."""
    current = TYPED if session.settings.system else session.settings.matrix
    recipe = None if current == TYPED else sources.recipe_of(current)
    families = {name: family.title for name, family in FAMILIES.items() if name != "bibd"}
    # A select box tells its options apart by their labels alone.
    labels = uploads.labels(visitor()) | families | PRESETS | {TYPED: "Type a system"}
    as_family = recipe and recipe.family.name in families and current not in PRESETS
    shown = recipe.family.name if recipe and as_family else current
    options = dict.fromkeys([*PRESETS, TYPED, *families, *sources.FEATURED, *labels, shown])
    st.selectbox(
        "Matrix",
        format_func=lambda name: labels.get(name, name),
        help="The matrix A. Names with a slash are downloaded once. Matrices has more.",
        **bound("matrix", shown, lambda name: choose_matrix(session, name), options),
    )
    if WANTED in st.session_state:
        _download(session, st.session_state[WANTED])
    if current == TYPED:
        blackboard(session)
        return
    if recipe:
        _recipe(session, recipe)
        return
    if current in sources.FEATURED:
        st.caption(sources.FEATURED[current])
    st.toggle(
        "Use its own b",
        help="Takes the right-hand side that came with the matrix, if one did, instead of b = Ax.",
        **bound(
            "b",
            session.settings.b == "given",
            lambda on: session.change(b="given" if on else "random"),
        ),
    )


def choose_matrix(session: Session[Experiment], name: str) -> None:
    """Go over to a matrix, and to the b of an upload. A download must succeed first."""
    st.session_state.pop(WANTED, None)
    if "/" in name:
        st.session_state[WANTED] = name
    elif name == TYPED:
        session.change(system=board.EXAMPLE, matrix=Experiment.matrix, b="random", step=0)
    else:
        b = "given" if uploads.has_b(visitor(), name) else "random"
        session.read({"matrix": [name], "b": [b], "system": [""]})


def _download(session: Session[Experiment], name: str) -> None:
    """Wait for a matrix of the collection. The current one stays on show meanwhile."""
    bar = st.progress(0.0, plain(f"Loading {name}"))
    st.button("Cancel", on_click=surely(lambda: st.session_state.pop(WANTED, None)))
    while True:
        try:
            _ = Bench(Experiment(matrix=name), Ask("")).stock
            session.change(matrix=name, b="random", system=())
            break
        except PendingError as pending:
            bar.progress(pending.fraction or 0.0, plain(pending.stage))
            sleep(0.1)
        except InputError as error:
            session.warn(str(error))
            break
    st.session_state.pop(WANTED, None)
    st.rerun()


def _recipe(session: Session[Experiment], recipe: Recipe) -> None:
    st.caption(recipe.family.lesson)
    shown = [place for place, p in enumerate(recipe.family.parameters) if p is not MATRIX_SEED]
    for place, column in zip(shown, [*st.columns(2), st.container()], strict=False):
        with column:
            _matrix_number(session, recipe, place)


def _matrix_number(session: Session[Experiment], recipe: Recipe, place: int) -> None:
    def changed(value: float) -> None:
        values = (*recipe.values[:place], value, *recipe.values[place + 1 :])
        session.read({"matrix": [replace(recipe, values=values).name]})

    parameter = recipe.family.parameters[place]
    number(parameter, recipe.values[place], changed, step=parameter.default / 2)


def data_settings(session: Session[Any]) -> None:
    """Show how b is made and what the error is measured against, folded away."""

    def changed(name: str, value: float) -> None:
        # Wrong data and a sparse x are about finding the true x, so the error goes over to it.
        began = value and not getattr(session.settings, name)
        session.read({name: [str(value)], **({"against": ["x_true"]} if began else {})})

    with st.expander("Noise, wrong data, sparse x"):
        setting(session, known.NOISE)
        for p in (known.CORRUPT, known.NONZEROS):
            number(p, getattr(session.settings, p.name), partial(changed, p.name), step=0.05)
        about = (
            "A⁺b is the least-squares solution of least norm; the true x is the one that made b."
        )
        choice(session, "against", "Error against", known.AGAINST, about)


def more_settings(session: Session[Any], *first: Parameter) -> None:
    """Show the rarely needed settings, folded away."""
    with st.expander("More settings"):
        for parameter in (*first, known.SEED):
            setting(session, parameter)
        s = session.settings
        recipe = sources.recipe_of(s.matrix) if isinstance(s, Experiment) and not s.system else None
        if recipe and MATRIX_SEED in recipe.family.parameters:
            _matrix_number(session, recipe, len(recipe.values) - 1)
        tol = session.settings.tol
        options = sorted({tol, *TOLERANCES}, reverse=True)
        st.selectbox(
            "Tolerance",
            format_func=_tolerance_label,
            help=known.TOL.help,
            **bound("tol", tol, lambda value: session.change(tol=value), options),
        )
        setting(session, known.MAX_ITER)


def _tolerance_label(tol: float) -> str:
    return scientific(tol) if tol in TOLERANCES else number_text(tol)
