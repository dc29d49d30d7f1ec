"""Map the cost of FGBK, or of your rule, over its parameters."""

from kaczmarz_ui.screens.tune.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
