"""Short lessons that make up a class: predict, experiment, explain. static/lessons/ plays them."""

from kaczmarz_ui.screens.lessons.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
