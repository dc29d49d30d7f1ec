"""Recompute the paper's tables and plots, and show its published values beside ours."""

from kaczmarz_ui.screens.paper.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
