"""Compare real runs with the convergence bounds, and show the proof and each method's code."""

from kaczmarz_ui.screens.theory.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
