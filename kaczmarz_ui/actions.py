"""Callbacks that are never lost.

Streamlit abandons a rerun for a newer one at any use of `st`, even inside a callback, and does not
call that callback again. One that only joins a list cannot be cut short.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress

import streamlit as st

Action = Callable[[], object]


def surely(action: Action) -> Callable[[], None]:
    """Return a callback that has `action` done at the start of a rerun."""
    queue = _queue()
    return lambda: queue.append(action)


def flag(name: str, value: object = True) -> Callable[[], None]:
    """Return a callback that sets a value of the session's state."""
    return surely(lambda: st.session_state.update({name: value}))


def perform() -> None:
    """Do what is waiting. An action that is cut short is done again in the next rerun."""
    queue = _queue()
    for action in list(queue):
        action()
        with suppress(ValueError):  # an abandoned rerun may still have finished it
            queue.remove(action)


def _queue() -> deque[Action]:
    return st.session_state.setdefault("actions", deque())
