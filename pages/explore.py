"""Pick a matrix and methods, drag η and p, and watch the errors and block sizes."""

from dataclasses import replace

from kaczmarz_ui.forms.page import files_of_experiment
from kaczmarz_ui.screens.explore.page import page
from kaczmarz_ui.widgets.page import show_page

show_page(lambda s, visitor: replace(page(s, visitor), files=files_of_experiment(s, visitor)))
