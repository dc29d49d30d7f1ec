"""Streamlit widgets for the settings that do not have to follow a drag."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

import kaczmarz_core as kc
from kaczmarz_core.matrices.names import FAMILIES, MATRIX_SEED, Recipe
from kaczmarz_core.parameters import Parameter

from . import settings as known
from . import sources, uploads
from .session import Session
from .settings import Experiment
from .text import scientific
from .visitors import visitor

PRESETS = ("bibd_16_8", "bibd_17_8")
NOTATION = (
    r"With $r = b - Ax$, row $a_i$ is at squared distance $d_i = |r_i|^2/\|a_i\|_2^2$ from $x$. "
    r"The error is $\text{RSE} = \|x - x_*\|^2/\|x_0 - x_*\|^2$, where $x_* = A^+b$."
)


def bound(name: str, value: object, changed: Callable[[Any], None]) -> dict[str, Any]:
    """Return the arguments that make a widget show `value` and report changes."""
    key = f"widget:{name}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: changed(st.session_state[key])}


def number(
    parameter: Parameter, value: float, changed: Callable[[float], None], step: float = 0.01
) -> None:
    """Show a box for a number."""
    kind = int if parameter.integer else float
    label = parameter.symbol if len(parameter.symbol) == 1 else parameter.symbol.capitalize()
    st.number_input(
        label,
        min_value=kind(parameter.low),
        max_value=kind(parameter.high),
        step=1 if parameter.integer else step,
        format="%d" if parameter.integer else "%g",
        help=parameter.help,
        **bound(f"{label}:{parameter.high}", kind(value), changed),
    )


def setting(session: Session[Any], parameter: Parameter, step: float = 0.01) -> None:
    """Show a box for the numeric setting that has the parameter's name."""
    name = parameter.name
    value = getattr(session.settings, name)
    number(parameter, value, lambda new: session.read({name: [str(new)]}), step)


def choice(
    session: Session[Any], name: str, label: str, options: dict[str, str], help_: str
) -> None:
    """Show radio buttons for the setting of that name."""
    current = getattr(session.settings, name)
    arguments = bound(name, current, lambda value: session.change(**{name: value}))
    st.radio(label, options, format_func=options.__getitem__, help=help_, **arguments)


def matrix_picker(session: Session[Experiment]) -> None:
    """Show the choice of matrix, what it teaches, and its numbers."""
    current = session.settings.matrix
    recipe = sources.recipe_of(current)
    families = {name: family.title for name, family in FAMILIES.items() if name != "bibd"}
    titles = uploads.titles(visitor()) | families
    shown = recipe.family.name if recipe and recipe.family.name in families else current
    st.selectbox(
        "Matrix",
        list(dict.fromkeys([*PRESETS, *families, *sources.FEATURED, *titles, shown])),
        format_func=lambda name: titles.get(name, name),
        help="The matrix A. Names with a slash are downloaded once. Matrices has more.",
        **bound("matrix", shown, session.choose_matrix),
    )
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


def method_picker(session: Session[Any], most: int | None = None) -> None:
    """Show the choice of methods."""
    st.multiselect(
        "Methods",
        list(kc.METHODS),
        format_func=lambda name: kc.METHODS[name].label,
        max_selections=most,
        help="The methods to compare. Their rules and steps are under the figure.",
        **bound(
            "methods",
            list(session.settings.method),
            lambda names: session.change(method=tuple(names)),
        ),
    )


def more_settings(session: Session[Experiment], *first: Parameter) -> None:
    """Show the rarely needed settings, folded away."""
    with st.expander("More settings"):
        for parameter in (*first, known.NOISE, known.SEED):
            setting(session, parameter)
        recipe = sources.recipe_of(session.settings.matrix)
        if recipe and MATRIX_SEED in recipe.family.parameters:
            _matrix_number(session, recipe, len(recipe.values) - 1)
        tol = session.settings.tol
        st.selectbox(
            "Tolerance",
            sorted({tol, *(float(f"1e-{power}") for power in range(2, 22, 2))}, reverse=True),
            format_func=scientific,
            help=known.TOL.help,
            **bound("tol", tol, lambda value: session.change(tol=value)),
        )
        setting(session, known.MAX_ITER)


def method_cards(names: tuple[str, ...]) -> None:
    """Show each method's rule, step and source, folded away."""
    with st.expander("How these methods choose rows and move"):
        st.markdown(NOTATION)
        for method in map(kc.METHODS.__getitem__, names):
            st.markdown(f"**{method.label}**: {method.title} ({method.source})")
            st.latex(method.formula)
