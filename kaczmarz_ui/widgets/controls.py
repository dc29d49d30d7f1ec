"""Streamlit widgets for the settings that do not have to follow a drag."""

import secrets
from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from kaczmarz_core.base import Parameter

from ..state.session import Session
from .actions import Watch, watches


def bound(
    name: str, value: Any, changed: Callable[[Any], None], options: Iterable[Any] | None = None
) -> dict[str, Any]:
    """Return the arguments that make a widget show `value` and report changes.

    A value that comes from elsewhere gets a new widget. If the old one were set to it, a message
    already on its way from the browser would look like a change back.
    """
    old = watches().get(name)
    key = old.key if old and old.value == value else f"widget {secrets.token_hex(4)}"
    watches()[name] = Watch(key, value, changed)
    arguments: dict[str, Any] = {"key": key}
    if options is None:
        return arguments | {"value": value}
    listed = arguments["options"] = list(options)
    if isinstance(value, list):
        return arguments | {"default": value}
    return arguments | {"index": listed.index(value) if value in listed else None}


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
    arguments = bound(name, current, lambda value: session.change(**{name: value}), options)
    st.radio(label, format_func=options.__getitem__, help=help_, **arguments)
