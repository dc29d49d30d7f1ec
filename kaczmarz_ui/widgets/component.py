"""Mount a part of static/ in the page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ..paths import STATIC


def mount(part: str, key: str, data: dict[str, Any], **callbacks: Callable[[], None]) -> None:
    """Give `data` to the part of that name in static/parts.js, now and on every rerun."""
    loader = (STATIC / "loader.js").read_text(encoding="utf-8")
    component = st.components.v2.component("kaczmarz", js=loader, isolate_styles=False)
    component(key=key, data=data | {"part": part}, **callbacks)  # type: ignore[arg-type]
