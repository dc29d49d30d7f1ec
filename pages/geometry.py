"""Equations as lines, or as planes in space: move them, and watch each step being made."""

from kaczmarz_ui.screens.geometry.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
