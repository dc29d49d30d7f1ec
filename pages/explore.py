"""Pick a matrix and methods, drag η and p, and watch the errors and block sizes."""

from kaczmarz_ui.screens.explore.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
