"""Run several methods on many matrices, and show a table and a performance profile."""

from kaczmarz_ui.screens.compare.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
