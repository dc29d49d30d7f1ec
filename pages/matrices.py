"""Take a matrix from the SuiteSparse collection or from your own files, and inspect it."""

from kaczmarz_ui.screens.matrices.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
