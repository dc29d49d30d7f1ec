"""Why anyone cares: a CT picture emerges from its rays, and noise decides when to stop."""

from kaczmarz_ui.screens.tomography.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(page)
