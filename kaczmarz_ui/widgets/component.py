"""Mount a part of static/ in the page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ..paths import STATIC


def mount(part: str, key: str, data: dict[str, Any], **callbacks: Callable[[], None]) -> None:
    """Give `data` to the part of that name in static/app/parts.js, now and on every rerun."""
    loader = (STATIC / "app/loader.js").read_text(encoding="utf-8")
    component = st.components.v2.component("kaczmarz", js=loader, isolate_styles=False)
    component(key=key, data=data | {"part": part}, **callbacks)  # type: ignore[arg-type]


def wait_for_typed_text() -> None:
    """Make each button wait until text typed just before the press has reached the server."""
    script = (STATIC / "app/typed.js").read_text("utf-8")
    unseen = ".st-key-typed { display: none; }"
    st.components.v2.component("typed", js=script, css=unseen, isolate_styles=False)(key="typed")
