"""React to widgets without losing a change.

Streamlit may abandon a rerun for a newer one at any use of `st`, even inside a callback, and it may
then never call that callback again. So callbacks here do no work. A button's callback only adds an
action to a queue, and a changed value is found by comparing it with the value before.
"""

import secrets
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

Action = Callable[[], object]


@dataclass
class Watch:
    """A widget, its value as last seen, and what to do with a new one."""

    key: str
    value: Any
    changed: Callable[[Any], None]
    labels: dict[Any, Any]  # of its options, if it has any
    part: str = ""  # for a component, the name of the state value that is watched

    def present_value(self) -> Any:
        """Return the value that the browser last sent, or the old one if the widget is gone."""
        if self.key not in st.session_state:
            return self.value
        state = st.session_state[self.key]
        return state.get(self.part) if self.part else state


def watches() -> dict[str, Watch]:
    """Return the visitor's watched widgets, by name."""
    return st.session_state.setdefault("watches", {})


def bound(
    name: str, value: Any, changed: Callable[[Any], None], options: Iterable[Any] | None = None
) -> dict[str, Any]:
    """Return the arguments that make a widget show `value` and report each change to `changed`.

    If the value was changed by something other than the widget, a new widget replaces the old one.
    Otherwise a message that is already on its way from the browser would look like a change back.
    The widget is also replaced when the label of one of its `options` changes, because the browser
    names its choice by the old label.
    """
    old, labels = watches().get(name), dict(options) if isinstance(options, Mapping) else {}
    if old and old.value == value and all(old.labels.get(o, t) == t for o, t in labels.items()):
        key = old.key
    else:
        key = f"widget {secrets.token_hex(4)}"
    watches()[name] = Watch(key, value, changed, labels)
    arguments: dict[str, Any] = {"key": key}
    if options is None:
        return arguments | {"value": value}
    listed = arguments["options"] = list(options)
    if isinstance(value, list):
        return arguments | {"default": value}
    return arguments | {"index": listed.index(value) if value in listed else None}


def deferred(action: Action) -> Callable[[], None]:
    """Return a callback that queues `action`, to be done at the start of a rerun."""
    queue = _queue()
    return lambda: queue.append(action)


def flag(name: str, value: object = True) -> Callable[[], None]:
    """Return a callback that sets a value of the session's state."""
    return deferred(lambda: st.session_state.update({name: value}))


def perform() -> None:
    """Handle changed values and queued actions. If this is interrupted, the next rerun goes on."""
    for watch in list(watches().values()):
        if (value := watch.present_value()) != watch.value:
            watch.changed(value)
            watch.value = value
    queue = _queue()
    for action in list(queue):
        action()
        with suppress(ValueError):  # an abandoned rerun may have removed it already
            queue.remove(action)


def _queue() -> list[Action]:
    return st.session_state.setdefault("actions", [])
