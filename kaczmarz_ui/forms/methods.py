"""The controls that choose methods, and the cards that describe the chosen ones."""

from dataclasses import replace
from functools import partial
from typing import Any

import kaczmarz_core as kc
from kaczmarz_core.methods import CUSTOM, FAMILIES, Method

from ..state.session import Session
from ..text import plain
from .controls import Checklist, Control, Fold, Note, Toggle

NOTATION = (
    r"The residual is $r = b - Ax$, and $a_i$ is row $i$ of $A$. The squared distance from $x$ to "
    r"the solutions of equation $i$ is $d_i = |r_i|^2/\|a_i\|_2^2$. "
    r"The error is $\text{RSE} = \|x - x_*\|^2/\|x_0 - x_*\|^2$. Unless the figure names another "
    r"$x$, $x_*$ is the least-squares solution nearest to $x_0$, which is $A^+b$ if $x_0 = 0$."
)


def method_picker(session: Session[Any], most: int = 50, *, own: bool = True) -> list[Control]:
    """Return a list of all the methods by family, and with `own` a switch for the user's rule.

    If more than `most` methods are chosen, the one that was chosen first is dropped.
    """
    settings, methods = session.settings, kc.METHODS
    groups = {
        family: {name: f"{methods[name].label}: {methods[name].title}" for name in names}
        for family, names in FAMILIES.items()
    }
    chosen = ", ".join(method.label for method in settings.chosen) or "none"

    def ticked(tick: tuple[str, bool]) -> None:
        _switch(session, most, *tick)

    menu = Checklist("Methods", "", settings.method, ticked, groups, chosen, name="method")
    return [menu, own_rule_toggle(session, most)] if own else [menu]


def own_rule_toggle(session: Session[Any], most: int = 50) -> Toggle:
    """Return the switch for the user's rule."""
    on, changed = CUSTOM in session.settings.method, partial(_switch, session, most, CUSTOM)
    about = "Write a formula that chooses the rows, and compare it with the other methods."
    return Toggle("Your rule", about, on, changed, name="own rule")


def _switch(session: Session[Any], most: int, name: str, on: bool) -> None:
    def edited(settings: Any) -> Any:
        chosen = [other for other in settings.method if other != name]
        if on:
            chosen.append(name)
        if on and name == CUSTOM and hasattr(settings, "inspect"):
            settings = replace(settings, inspect=CUSTOM)
        return replace(settings, method=tuple(chosen[-most:]))

    session.edit(edited)


def method_cards(methods: list[Method]) -> Fold:
    """Return each method's rule, step and source, folded away."""
    notes = [Note(NOTATION, "markdown")]
    for method in methods:
        about = f"**{method.label}**: {plain(method.title)} ({method.source})"
        notes += [Note(about, "markdown"), Note(method.formula, "latex")]
    return Fold("How these methods choose rows and move", notes)
