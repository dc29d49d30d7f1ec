"""Kaczmarz's method in three figures, for someone who has never met it."""

from collections.abc import Callable

import streamlit as st

from kaczmarz_ui.forms.page import Live
from kaczmarz_ui.glossary import explain
from kaczmarz_ui.screens.tour.stops import STOPS, Tour
from kaczmarz_ui.widgets import navigation
from kaczmarz_ui.widgets.actions import deferred
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live

session = open_session(Tour)
place = session.settings.stop
stop = STOPS[place - 1]


def go_to(to: int) -> Callable[[], None]:
    """Return a callback that goes to a stop."""
    return deferred(lambda: session.change(stop=to, changed=()))


telling, moving = st.columns([5, 2], gap="medium")
telling.markdown(f"**{place} of {len(STOPS)}: {stop.title}.** {stop.text}", help=explain(stop.text))
with moving.container(horizontal=True, vertical_alignment="center"):
    st.button("Back", on_click=go_to(place - 1), disabled=place == 1)
    if place < len(STOPS):
        st.button("Next", on_click=go_to(place + 1), type="primary")
    else:
        navigation.link("lessons", "**On to the lessons**")
    navigation.link("explore", "Leave the tour")

figure = Live(
    stop.view,
    stop.settings.chosen,
    sliders=stop.sliders,
    player=stop.view == "geometry",
    prepared=stop.settings,
    variant=f"lesson tour{place}",
)
live(figure)
