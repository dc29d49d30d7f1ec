"""The live component: sliders, figures, player and summary, drawn by static/live.js."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import streamlit as st

from kaczmarz_core.methods import Method

from ..glossary import TERMS
from ..state.choices import SLIDERS
from ..state.limits import budget
from ..state.links import Link
from ..state.settings import MOST_PINS, Switch
from ..state.visitors import visitor
from . import navigation
from .actions import flag
from .component import mount


def _ladder(*stretches: tuple[float, float, float]) -> list[float]:
    """Return the positions of a slider, from stretches (first, last, spacing)."""
    values = (np.arange(first, last + gap / 2, gap) for first, last, gap in stretches)
    return sorted({round(float(value), 6) for stretch in values for value in stretch})


# Small η gets most of its slider's length. Round values also let visitors share their runs.
STOPS = {
    "eta": _ladder((0.001, 0.01, 0.001), (0.01, 0.1, 0.005), (0.1, 0.5, 0.01), (0.5, 1, 0.025)),
    "p": _ladder((1, 4, 0.1), (4, 10, 0.5)),
    "omega": _ladder((0.05, 1.95, 0.05)),
    "theta": _ladder((0, 1, 0.05)),
    "size": _ladder((1, 20, 1), (20, 100, 5), (100, 500, 50)),
    "q": _ladder((0.05, 1, 0.05)),
    "shrink": _ladder((0, 2, 0.1), (2, 10, 0.5), (10, 30, 2)),
}


def live(
    view: str,
    methods: Sequence[Method],
    *,
    sliders: Sequence[str] | None = None,
    switches: Sequence[Switch] = (),
    player: bool = False,
    inspect: bool = False,
    rerun_for: Sequence[str] = (),
    action: tuple[str, Callable[[], None]] | None = None,
    variant: str = "",
    aside: Link | None = None,
    intro: str = "",
    lesson: dict[str, Any] | None = None,
) -> None:
    """Show a view of the settings in the address bar.

    Args:
        view: Its name in `replies.VIEWS`.
        methods: Those on show. Their parameters get sliders, besides η and p.
        sliders: The only parameters to give sliders, if not those.
        switches: Choices to put above the figure.
        player: Whether there are play and step controls.
        inspect: Whether those include a choice of the method to look into.
        rerun_for: Settings that the browser changes and that Streamlit's widgets must follow.
        action: The label of a button, and what it does.
        variant: Words that tell this use of the view from others, for its state and its style.
        aside: Settings to start from instead. The address holds the changes to them, as `changed`.
        intro: A line that says what is going on. A newcomer is offered the tour beside it.
        lesson: How far the lesson round it has got, for a class that follows.
    """
    labels = {method.name: method.label for method in methods}
    used = {name for method in methods for name in method.parameters}
    if sliders is None:
        sliders = [name for name in SLIDERS if name in used | {"eta", "p"}]
    key = f"live {view} {variant}"
    data = {
        "page": navigation.current(),
        "view": view,
        "variant": variant,
        "visitor": visitor(),
        "link": aside and str(aside),
        "rerunFor": list(rerun_for),
        "foresee": not budget().shared,
        "save": st.session_state.pop("save figures", None),
        "terms": TERMS,
        "intro": intro,
        "lesson": lesson,
        "sliders": [slider_spec(name, name in used) for name in sliders],
        "switches": [vars(switch) for switch in switches],
        "player": player,
        "inspect": labels if inspect else {},
        "mostPins": MOST_PINS,
        "action": action[0] if action else None,
    }
    # A press is remembered, because the rerun that brings it may be cut short.
    pressed = f"{key} pressed"
    mount("live", key, data, on_action_change=flag(pressed))
    if action and st.session_state.pop(pressed, False):
        action[1]()
        st.rerun()


def slider_spec(name: str, used: bool = True) -> dict[str, Any]:
    """Describe a slider to static/inputs.js."""
    parameter = SLIDERS[name]
    high = parameter.high if np.isfinite(parameter.high) else None
    return vars(parameter) | {
        "high": high,
        "range": parameter.range,
        "stops": STOPS[name],
        "used": used,
    }
