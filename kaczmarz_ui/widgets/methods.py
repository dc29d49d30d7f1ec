"""The choice of methods, and what they are."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import kaczmarz_core as kc
from kaczmarz_core.methods import CUSTOM, FAMILIES, Method

from ..state.session import Session
from ..text import plain
from .controls import bound

NOTATION = (
    r"With $r = b - Ax$, row $a_i$ is at squared distance $d_i = |r_i|^2/\|a_i\|_2^2$ from $x$. "
    r"The error is $\text{RSE} = \|x - x_*\|^2/\|x_0 - x_*\|^2$, where $x_*$ is $A^+b$ unless "
    r"the figure names the true $x$."
)
COLUMN_OF_FAMILY = (0, 0, 1, 1, 2, 1, 2)


def method_picker(session: Session[Any], most: int = 50, *, own: bool = True) -> None:
    """Show the chosen methods, and all by family on request. Beyond `most`, the oldest goes.

    With `own`, the user's rule is on offer too.
    """
    chosen = session.settings.method
    label = (
        f"Methods: **{', '.join(method.label for method in session.settings.chosen) or 'none'}**"
    )
    menu = st.popover(label, width="stretch", key="methods", on_change="rerun")
    if own:
        own_rule_toggle(session, most)
    if not menu.open:
        return
    columns = menu.container(key="families").columns(3)
    for place, (family, names) in zip(COLUMN_OF_FAMILY, FAMILIES.items(), strict=True):
        with columns[place].container(gap=None):
            st.markdown(f"**{family}**")
            for name in names:
                method, changed = kc.METHODS[name], partial(_switch, session, most, name)
                text = f"{method.label}: {method.title}"
                st.checkbox(text, **bound(f"method {name}", name in chosen, changed))


def own_rule_toggle(session: Session[Any], most: int = 50) -> None:
    """Show the switch for the user's rule."""
    on, changed = CUSTOM in session.settings.method, partial(_switch, session, most, CUSTOM)
    about = "Write your own choice of rows as a formula, and race it."
    st.toggle("Your rule", help=about, **bound("own", on, changed))


def _switch(session: Session[Any], most: int, name: str, on: bool) -> None:
    def edited(settings: Any) -> Any:
        others = [other for other in settings.method if other != name]
        if on and name == CUSTOM and hasattr(settings, "inspect"):
            settings = replace(settings, inspect=CUSTOM)
        return replace(settings, method=tuple([*others, *[name] * on][-most:]))

    session.edit(edited)


def method_cards(methods: list[Method]) -> None:
    """Show each method's rule, step and source, folded away."""
    with st.expander("How these methods choose rows and move"):
        st.markdown(NOTATION)
        for method in methods:
            st.markdown(f"**{method.label}**: {plain(method.title)} ({method.source})")
            st.latex(method.formula)
