"""Equations as lines, or as planes in space: move them, and watch each step being made."""

from kaczmarz_ui.screens.geometry.page import page
from kaczmarz_ui.screens.geometry.settings import Geometry
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import show_page
from kaczmarz_ui.widgets.share import share_button

session = open_session(Geometry)
show_page(session, page(session, visitor()))
share_button(session)
