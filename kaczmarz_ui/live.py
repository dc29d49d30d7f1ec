"""The live component: sliders, figures, player and summary, drawn by static/live.js."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import streamlit as st

import kaczmarz_core as kc

from .limits import budget
from .paths import STATIC
from .reports import Mailbox
from .server import prefix
from .session import Session
from .settings import MOST_PINS, SLIDERS, Switch
from .visitors import visitor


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
}


def live(
    view: str,
    session: Session[Any],
    methods: Iterable[str],
    *,
    sliders: Sequence[str] | None = None,
    switches: Sequence[Switch] = (),
    player: bool = False,
    inspect: bool = False,
    also: Sequence[str] = (),
    action: tuple[str, Callable[[], None]] | None = None,
    variant: str = "",
) -> None:
    """Show a view.

    Args:
        view: Its name in `server.VIEWS`.
        session: The settings. The browser reports its changes once the hand rests.
        methods: Those on show. Their parameters get sliders, besides η and p.
        sliders: The only parameters to give sliders, if not those.
        switches: Choices to put above the figure.
        player: Whether there are play and step controls.
        inspect: Whether those include a choice of the method to look into.
        also: Further settings that the browser changes. The page is run again when it does.
        action: The label of a button, and what it does.
        variant: Words that tell this use of the view from others, for its state and its style.
    """
    settings, labels = session.settings, {name: kc.METHODS[name].label for name in methods}
    used = {name for method in labels for name in kc.METHODS[method].parameters}
    if sliders is None:
        sliders = [name for name in SLIDERS if name in used | {"eta", "p"}]
    owned = {*SLIDERS, "step", "pin", "inspect", *also, *(switch.name for switch in switches)}
    owned &= {setting.name for setting in fields(settings)}
    key = f"live {view} {variant}"

    mailbox = st.session_state.get(f"{key} mailbox") or Mailbox(session, owned)
    st.session_state[f"{key} mailbox"], mailbox.owned = mailbox, owned

    data = {
        "prefix": prefix(),
        "view": view,
        "variant": variant,
        "visitor": visitor(),
        "link": str(settings),
        "revision": session.revision,
        "mailbox": mailbox.token,
        "owned": sorted(owned),
        "rerunFor": list(also),
        "foresee": not budget().shared,
        "save": [format_, time.time()]
        if (format_ := st.session_state.pop("save figures", None))
        else None,
        "sliders": [_slider(name, name in used) for name in sliders],
        "switches": [vars(switch) for switch in switches],
        "player": player,
        "inspect": labels if inspect else {},
        "mostPins": MOST_PINS,
        "action": action[0] if action else None,
    }
    loader = (STATIC / "loader.js").read_text(encoding="utf-8")
    component = st.components.v2.component("kaczmarz_live", js=loader, isolate_styles=False)
    result = component(
        key=key,
        data=data,
        on_action_change=lambda: mailbox.take(str(st.session_state[key].get("action"))),
    )
    if action and result.get("action"):
        action[1]()


def _slider(name: str, used: bool) -> dict[str, Any]:
    parameter = SLIDERS[name]
    high = parameter.high if np.isfinite(parameter.high) else None
    return vars(parameter) | {
        "high": high,
        "range": parameter.range,
        "stops": STOPS[name],
        "used": used,
    }
