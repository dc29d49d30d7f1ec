"""Kaczmarz's method in a few slides, for someone who has never met it."""

from kaczmarz_ui.screens.tour.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
